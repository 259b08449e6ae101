//! Keeps a launcher's empty cgroups, as making and removing one costs more than a program's start.

use std::sync::{Arc, mpsc};

use super::{Cgroups, Group, PATIENCE, Terms};
use crate::error::{Failure, Step};
use crate::process::Process;

pub(crate) struct Spares {
    cgroups: Arc<Cgroups>,
    give_back: mpsc::Sender<Group>,
    groups: mpsc::Receiver<Group>,
}

impl Spares {
    pub(crate) fn new(cgroups: &Arc<Cgroups>) -> Self {
        let (give_back, groups) = mpsc::channel();
        Self { cgroups: cgroups.clone(), give_back, groups }
    }

    /// A group without processes or a memory limit, whose counters show nothing. `memory` is the
    /// limit that it is going to get.
    pub(crate) fn take(&self, terms: Terms, memory: u64) -> Result<Tenancy, Failure> {
        // A new group will do for one that cannot be renewed, or will say what is wrong.
        let spare =
            self.groups.try_iter().find_map(|group| group.renew(terms, memory).ok().flatten());
        let group = spare.map_or_else(|| Group::create(&self.cgroups, terms), Ok)?;
        Ok(Tenancy { group: Some(group), init: None, give_back: self.give_back.clone() })
    }
}

/// One sandbox's use of a group. Dropping it ends the sandbox.
pub(crate) struct Tenancy {
    group: Option<Group>,
    /// `None` until the sandbox is set up.
    pub(crate) init: Option<Process>,
    give_back: mpsc::Sender<Group>,
}

impl Tenancy {
    pub(crate) fn group(&self) -> &Group {
        self.group.as_ref().expect("it is taken only on drop")
    }

    /// Init takes its whole namespace with it. Freezing keeps the rest from holding it up.
    pub(crate) fn kill(&self) -> Result<(), Failure> {
        self.group().begin_freezing()?;
        self.init.as_ref().map_or(Ok(()), Process::kill)
    }

    pub(crate) fn wait(&self) -> Result<(), Failure> {
        self.init.as_ref().map_or(Ok(()), |init| init.wait(PATIENCE)).step("confirm a kill")
    }
}

impl Drop for Tenancy {
    fn drop(&mut self) {
        let has_ended = |init: &Process| init.wait(std::time::Duration::ZERO).is_ok();
        let is_empty = self
            .init
            .as_ref()
            .is_some_and(|init| has_ended(init) || self.kill().and_then(|()| self.wait()).is_ok());
        let Some(group) = self.group.take() else { return };
        if is_empty {
            // If the launcher is gone, this removes the group.
            let _ = self.give_back.send(group);
        } else if let Err(failure) = group.destroy() {
            tracing::warn!(error = %crate::Error::from(failure), "a sandbox may be left running");
        }
    }
}
