//! Checks records of an organiser's own game, by running its referee in the sandbox.

use shiai_archive::{Error, Visitor};
use shiai_rules::Record;
use shiai_tournament::{Hash, Limits};
use shiai_worker::{Cancel, HostFault, Slot};

use crate::arena::build_referee;
use crate::failure::Outcome;
use crate::flags::SandboxFlags;
use crate::scratch::Scratch;

pub struct Examiner {
    slot: Slot,
    built: Hash,
    limits: Limits,
    cancel: Cancel,
    _cache: Scratch,
}

impl Examiner {
    /// Builds the `referee`, whose bundle is in `cache`. This blocks.
    pub fn new(
        sandbox: &SandboxFlags,
        cache: Scratch,
        referee: Hash,
        limits: Limits,
        cancel: &Cancel,
    ) -> Outcome<Self> {
        let mut slot = Slot::new(&sandbox.site(false, cache.path(), Vec::new())?, 0);
        let built = build_referee(&mut slot, referee, &limits, cancel)?;
        Ok(Self { slot, built, limits, cancel: cancel.clone(), _cache: cache })
    }

    pub fn retrace(&mut self, record: &Record, visit: Visitor) -> Result<(), Error> {
        match self.slot.retrace(self.built, record, &self.limits, &self.cancel, visit) {
            Ok(outcome) => outcome.map_err(|error| Error::Wrong(error.to_string())),
            Err(HostFault::Cancelled) => Err(Error::Host("interrupted".into())),
            Err(fault @ HostFault::Referee { .. }) => Err(Error::Wrong(fault.to_string())),
            Err(fault) => Err(Error::Host(fault.to_string())),
        }
    }
}
