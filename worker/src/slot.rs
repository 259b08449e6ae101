//! Does one job at a time, on a core of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use shiai_rules::{Exchange, Play, Record, ReplayError};
use shiai_sandbox::{Command, Launcher, Purpose, Sandbox, Spec};
use shiai_tournament::{Fixture, Hash, Limits};

use crate::cache::Cache;
use crate::{Compiled, HostFault, Site, compile, referee};

/// Calls a job off from another thread.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(crate) fn check(&self) -> Result<(), HostFault> {
        if self.0.load(Ordering::Relaxed) { Err(HostFault::Cancelled) } else { Ok(()) }
    }
}

/// Its jobs block the calling thread, and need their blobs to be in the site's cache.
pub struct Slot {
    site: Site,
    number: usize,
    launcher: Option<Launcher>,
}

impl Slot {
    pub fn new(site: &Site, number: usize) -> Self {
        Self { site: site.clone(), number, launcher: None }
    }

    pub fn play(
        &mut self,
        fixture: &Fixture,
        limits: &Limits,
        cancel: &Cancel,
    ) -> Result<Record, HostFault> {
        self.on_core(limits, cancel, |stage| referee::play(stage, fixture))
    }

    /// [`shiai_rules::retrace`] for an organiser's own game, whose referee is `built`.
    pub fn retrace(
        &mut self,
        built: Hash,
        record: &Record,
        limits: &Limits,
        cancel: &Cancel,
        visit: &mut dyn FnMut(Exchange, &dyn Play),
    ) -> Result<Result<(), ReplayError>, HostFault> {
        self.on_core(limits, cancel, |stage| referee::retrace(stage, built, record, visit))
    }

    /// Runs the bundle's `compile.sh`, and puts the outcome into the cache.
    pub fn build(
        &mut self,
        bundle: Hash,
        limits: &Limits,
        cancel: &Cancel,
    ) -> Result<Compiled, HostFault> {
        self.on_core(limits, cancel, |stage| compile::build(stage, bundle))
    }

    pub(crate) fn on_core<T>(
        &mut self,
        limits: &Limits,
        cancel: &Cancel,
        job: impl FnOnce(&mut Stage) -> Result<T, HostFault>,
    ) -> Result<T, HostFault> {
        // Started before the thread is pinned, so that it may later move to any core.
        let mut launcher = self.launcher.take().map_or_else(|| self.site.host.launcher(), Ok)?;
        let core = self.site.cores.take(self.number, || cancel.check().is_err())?;
        let core = core.ok_or(HostFault::Cancelled)?;
        let cache = &self.site.cache;
        let outcome =
            job(&mut Stage { launcher: &mut launcher, core: core.number(), cache, limits, cancel });
        // The launcher may be what broke, and a new one is cheap.
        if !matches!(outcome, Err(HostFault::Sandbox(_))) {
            self.launcher = Some(launcher);
        }
        outcome
    }
}

/// What a job has to work with while it holds its core.
pub(crate) struct Stage<'a> {
    launcher: &'a mut Launcher,
    core: usize,
    pub(crate) cache: &'a Cache,
    pub(crate) limits: &'a Limits,
    pub(crate) cancel: &'a Cancel,
}

impl Stage<'_> {
    pub(crate) fn spawn(
        &mut self,
        purpose: Purpose,
        command: Command,
        files: Option<Hash>,
        mut env: Vec<(String, String)>,
    ) -> Result<Sandbox, HostFault> {
        let Limits { memory_mib, build_memory_mib, processes, disk_mib, .. } = *self.limits;
        let mib = if matches!(purpose, Purpose::Build(_)) { build_memory_mib } else { memory_mib };
        // A JVM cannot see the cgroup, and would size its heap by the host's memory.
        let java = format!("-XX:MaxRAM={mib}m -XX:MaxRAMPercentage=70");
        env.push(("JAVA_TOOL_OPTIONS".into(), java));
        // Else the order of a set changes from run to run, and with it a program's replies.
        env.extend(["PYTHONHASHSEED", "PERL_HASH_SEED"].map(|name| (name.into(), "0".into())));
        let files = files.map(|hash| self.cache.open(hash)).transpose();
        let files = files.map_err(HostFault::io("open a cached program"))?;
        let [memory, disk] = [mib, disk_mib].map(|mib| u64::from(mib) << 20);
        let limits = shiai_sandbox::Limits { memory, processes, disk };
        Ok(self.launcher.spawn(Spec { command, files, env, limits, core: self.core, purpose })?)
    }
}
