//! One process's means of running programs.

use std::sync::Arc;

use nix::sys::resource::{Resource, getrlimit, setrlimit};

use crate::cgroup::Cgroups;
use crate::view::Root;
use crate::{Command, Error, Launcher, Limits, Purpose, Spec, View};

/// Shared by all slots. Its cgroups are removed when the last clone and sandbox are gone.
#[derive(Clone)]
pub struct Host {
    pub(crate) isolation: Option<Arc<Isolation>>,
}

pub(crate) struct Isolation {
    pub(crate) cgroups: Arc<Cgroups>,
    pub(crate) root: Root,
    pub(crate) own_root: Option<Root>,
}

/// Which of the optional cgroup controls a host has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Controls {
    /// Memory and process limits are on cgroup v1.
    pub hybrid: bool,
    /// Seats can be given a greater CPU weight than other work.
    pub cpu: bool,
    /// A cpuset backs up the affinity mask that seccomp locks.
    pub cpuset: bool,
}

impl Host {
    /// Sweeps up after dead processes, and proves with an empty sandbox that isolation works.
    pub fn isolated(view: &View) -> Result<Self, Error> {
        // A seat takes up to 17 descriptors, so the usual 1,024 would do for only ten slots. A slot
        // that runs short says so.
        let _ = getrlimit(Resource::RLIMIT_NOFILE)
            .and_then(|(_, hard)| setrlimit(Resource::RLIMIT_NOFILE, hard, hard));
        let (root, own_root) = (view.root()?, view.own_root()?);
        let isolation = Isolation { cgroups: Cgroups::shared()?, root, own_root };
        let host = Self { isolation: Some(Arc::new(isolation)) };
        let trial = Spec {
            command: Command::Script("unused".into()),
            files: None,
            env: Vec::new(),
            limits: Limits { memory: 64 << 20, processes: 4, disk: 1 << 20 },
            core: nix::sched::sched_getcpu().unwrap_or(0),
            purpose: Purpose::Load,
        };
        host.launcher()?.spawn(trial)?;
        Ok(host)
    }

    /// Runs programs as plain processes of this user, in a temporary folder and with no limits.
    pub fn unprotected() -> Self {
        Self { isolation: None }
    }

    /// `None` on an unprotected host.
    pub fn controls(&self) -> Option<Controls> {
        self.isolation.as_ref().map(|isolation| isolation.cgroups.controls())
    }

    pub fn launcher(&self) -> Result<Launcher, Error> {
        Launcher::start(self)
    }
}
