//! Checks records of an organiser's own game, by running its referee in the sandbox.

use shiai_archive::{Error, Visitor};
use shiai_rules::Record;
use shiai_tournament::{Hash, Limits};
use shiai_worker::{Cancel, HostFault, Slot};

use crate::arena::build_referee;
use crate::failure::Outcome;
use crate::flags::SandboxFlags;
use crate::scratch::Scratch;
use crate::signals;

pub struct Examiner {
    slot: Slot,
    built: Hash,
    limits: Limits,
    cancel: Cancel,
    _cache: Scratch,
}

impl Examiner {
    /// Builds the `referee`, whose bundle is in `cache`, and runs `work` on a thread of its own.
    pub async fn run<T: Send + 'static>(
        sandbox: &SandboxFlags,
        cache: Scratch,
        referee: Hash,
        limits: Limits,
        work: impl FnOnce(&mut Examiner) -> Result<T, Error> + Send + 'static,
    ) -> Outcome<T> {
        let sandbox = sandbox.clone();
        signals::blocking(move |cancel| {
            let mut slot = Slot::new(&sandbox.site(false, cache.path(), Vec::new())?, 0);
            let built = build_referee(&mut slot, referee, &limits, cancel)?;
            let mut examiner = Self { slot, built, limits, cancel: cancel.clone(), _cache: cache };
            Ok(work(&mut examiner)?)
        })
        .await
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
