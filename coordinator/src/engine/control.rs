//! What an organiser can do to a tournament.

use std::collections::btree_map::Entry;

use shiai_proto::v1::to_worker::Message;
use shiai_proto::v1::{Progress, SubmitReply};
use shiai_tournament::{Event, Plan, Tournament};
use tonic::Status;

use super::Engine;
use super::ledger::Ledger;
use crate::Error;
use crate::store::Turnover;

/// How many differences between two plans are listed.
const CHANGES_SHOWN: usize = 20;

/// A journal's length with the events that it is known to have lost, so that no loss counts twice.
pub(crate) fn extent(tournament: &Tournament) -> u64 {
    tournament.events() + tournament.lost_events()
}

/// How an organiser has stopped a tournament.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Halt {
    Paused,
    Cancelled,
}

impl Halt {
    pub(crate) fn of(tournament: &Tournament) -> Option<Self> {
        let paused = tournament.paused() == Some(shiai_proto::state::ON_REQUEST);
        if tournament.cancelled() { Some(Self::Cancelled) } else { paused.then_some(Self::Paused) }
    }
}

impl Ledger {
    pub(super) fn require_plan(&self, plan: &Plan) -> Result<(), Status> {
        let name = self.name();
        let mut changes = self.state.plan().changes(plan);
        if changes.len() > CHANGES_SHOWN {
            let more = changes.split_off(CHANGES_SHOWN).len();
            changes.push(format!("{more} more"));
        }
        if !changes.is_empty() {
            return Err(Status::already_exists(format!(
                "the tournament {name:?} was begun with something else, and is left as it is\n  changed: {}",
                changes.join("\n  changed: ")
            )));
        }
        Ok(())
    }
}

impl Engine<'_> {
    pub(crate) fn submit(&mut self, plan: Plan) -> Result<SubmitReply, Status> {
        let name = plan.name.clone();
        let Some(ledger) = self.ledgers.get(&name) else {
            let ledger = Ledger::create(Event::created(plan), false);
            self.ledgers.insert(name.clone(), ledger.map_err(Status::invalid_argument)?);
            tracing::info!(tournament = name, "submitted");
            return Ok(SubmitReply { resumed: false, progress: Some(self.progress(&name)?) });
        };
        ledger.require_plan(&plan)?;
        let stays = ledger.state.finished() || Halt::of(&ledger.state) == Some(Halt::Paused);
        let progress = if stays { self.progress(&name) } else { self.resume(&name) };
        Ok(SubmitReply { resumed: true, progress: Some(progress?) })
    }

    /// Makes up for a store that has come back with less than the [`extent`] it once had.
    pub(crate) fn recover(
        &mut self,
        plan: Plan,
        imported: bool,
        reached: u64,
        halt: Option<Halt>,
    ) -> Result<(), Error> {
        let name = plan.name.clone();
        let (found, ledger) = match self.ledgers.entry(name.clone()) {
            Entry::Vacant(entry) => (
                0,
                entry.insert(Ledger::create(Event::created(plan), imported).map_err(Error::Fatal)?),
            ),
            Entry::Occupied(entry) if *entry.get().state.plan() == plan => {
                (extent(&entry.get().state), entry.into_mut())
            }
            Entry::Occupied(_) => {
                tracing::warn!(tournament = name, "the store has another tournament in its place");
                return Ok(());
            }
        };
        if let Some(lost_events @ 1..) = reached.checked_sub(found) {
            tracing::warn!(
                tournament = name,
                "the journal has come back shorter by {lost_events} events; \
                 the lost games are played again"
            );
            ledger.append(Event::Recovered { lost_events });
            // Either is refused only by a tournament that is over, which is as good.
            match halt {
                Some(Halt::Paused) => _ = self.pause(&name),
                Some(Halt::Cancelled) => _ = self.cancel(&name),
                None => {}
            }
        }
        Ok(())
    }

    fn unfinished(&mut self, name: &str) -> Result<&mut Ledger, Status> {
        let ledger = self.ledger_mut(name)?;
        if !ledger.is_over() {
            return Ok(ledger);
        }
        let how = if ledger.state.finished() { "has finished" } else { "was cancelled" };
        Err(Status::failed_precondition(format!("the tournament {:?} {how}", ledger.name())))
    }

    pub(crate) fn pause(&mut self, name: &str) -> Result<Progress, Status> {
        let ledger = self.unfinished(name)?;
        if ledger.state.paused().is_none() {
            ledger.append(Event::Paused { reason: shiai_proto::state::ON_REQUEST.into() });
        }
        self.progress(name)
    }

    pub(crate) fn resume(&mut self, name: &str) -> Result<Progress, Status> {
        let ledger = self.unfinished(name)?;
        if ledger.state.paused().is_some() && !ledger.is_importing() {
            ledger.append(Event::Resumed);
        }
        self.progress(name)
    }

    pub(crate) fn cancel(&mut self, name: &str) -> Result<Progress, Status> {
        if !self.ledger(name)?.state.cancelled() {
            let ledger = self.unfinished(name)?;
            ledger.append(Event::Cancelled);
            ledger.importer = None;
            ledger.queue.places.clear();
            for job in ledger.state.open_jobs().collect::<Vec<_>>() {
                ledger.note(job, Turnover::Leaves);
            }
            let name = ledger.name().to_owned();
            for worker in self.workers.values_mut() {
                for ticket in
                    worker.held.extract_if(.., |held| held.tournament == name).collect::<Vec<_>>()
                {
                    self.outbox.send(worker, Message::Settled(ticket));
                }
            }
        }
        self.progress(name)
    }

    pub(crate) fn delete(&mut self, name: &str) -> Result<Progress, Status> {
        let progress = self.progress(name)?;
        if !self.ledger(name)?.is_over() {
            return Err(Status::failed_precondition(format!(
                "the tournament {:?} has not finished\n  help: cancel it first",
                progress.name
            )));
        }
        self.ledgers.remove(&progress.name);
        self.deleted.push(progress.name.clone());
        Ok(progress)
    }
}
