//! Takes in a journal that was begun elsewhere, a page at a time.
//!
//! Until its last page the journal is marked as importing, and nothing of it is played. So one that
//! breaks off does no harm, and the next import of the same plan replaces it.

use std::collections::BTreeSet;

use shiai_proto::v1::SubmitReply;
use shiai_tournament::Event;
use tonic::Status;

use super::Engine;
use super::ledger::Ledger;

/// Events that are known to fit, each with its packed record or log.
pub(crate) type Page = Vec<(Event, Vec<u8>)>;

impl Engine<'_> {
    /// Returns `false` if the tournament is there already. `importer` is a number of the caller's own.
    pub(crate) fn begin_import(&mut self, first: Event, importer: u64) -> Result<bool, Status> {
        let mut ledger = Ledger::create(first, true).map_err(Status::invalid_argument)?;
        let name = ledger.name().to_owned();
        if let Some(there) = self.ledgers.get(&name) {
            there.require_plan(ledger.state.plan())?;
            if !there.is_importing() {
                return Ok(false);
            }
            self.deleted.push(name.clone());
        }
        ledger.importer = Some(importer);
        self.ledgers.insert(name, ledger);
        Ok(true)
    }

    fn importing(&mut self, name: &str, importer: u64) -> Result<&mut Ledger, Status> {
        let ledger = self.ledgers.get_mut(name).filter(|ledger| ledger.importer == Some(importer));
        ledger.ok_or_else(|| Status::aborted("the import was interrupted; give the command again"))
    }

    pub(crate) fn import(&mut self, name: &str, importer: u64, page: Page) -> Result<(), Status> {
        let ledger = self.importing(name, importer)?;
        page.into_iter().for_each(|(event, record)| ledger.adopt(event, record));
        Ok(())
    }

    /// Leaves nothing of an import that was refused.
    pub(crate) fn drop_import(&mut self, name: &str, importer: u64) {
        if self.importing(name, importer).is_ok() {
            self.ledgers.remove(name);
            self.deleted.push(name.into());
        }
    }

    pub(crate) fn end_import(
        &mut self,
        name: &str,
        importer: u64,
        play: bool,
    ) -> Result<SubmitReply, Status> {
        let ledger = self.importing(name, importer)?;
        ledger.importer = None;
        ledger.append(Event::Imported);
        if !play && !ledger.is_over() {
            ledger.append(Event::Paused { reason: shiai_proto::state::ON_REQUEST.into() });
        }
        ledger.restate(&BTreeSet::new());
        tracing::info!(tournament = name, "imported");
        Ok(SubmitReply { resumed: false, progress: Some(self.progress(name)?) })
    }
}
