//! This process's share of the cgroup hierarchies.
//!
//! Beneath the cgroup it was started in, a process makes an *owner* cgroup `shiai-ID` and keeps a
//! lock on its folder. Its sandboxes are the siblings `shiai-ID.N`, so that their CPU weight counts
//! against other work directly. A lock ends with its process, which tells leftovers from the living.

mod group;
mod layout;
mod memory;
mod spares;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant, SystemTime};

use nix::unistd::{AccessFlags, access};

use crate::error::Step;
use crate::{Controls, Error};
pub(crate) use group::{Group, Terms, counter};
pub(crate) use layout::{Layout, Place};
pub(crate) use spares::{Spares, Tenancy};

const PREFIX: &str = "shiai-";

/// The child of a sandbox's v2 cgroup.
const FREEZER: &str = "program";

/// The greatest weight of cgroup v2, where 100 is ordinary.
const TOP_WEIGHT: u64 = 10_000;

/// How long a freeze, a kill or a removal may take.
const PATIENCE: Duration = Duration::from_secs(30);

pub(crate) struct Cgroups {
    layout: Layout,
    name: String,
    next: AtomicU64,
    owners: Vec<(PathBuf, File)>,
    /// This process moved into its owner cgroup, and must move back to remove it.
    vacated: bool,
}

impl Cgroups {
    /// All hosts of a process have one claim, since on v2 a claim moves the whole process.
    pub(crate) fn shared() -> Result<Arc<Self>, Error> {
        static CLAIM: Mutex<Weak<Cgroups>> = Mutex::new(Weak::new());
        let mut claim = CLAIM.lock().unwrap_or_else(PoisonError::into_inner);
        let cgroups = claim.upgrade().map_or_else(|| Self::claim().map(Arc::new), Ok)?;
        *claim = Arc::downgrade(&cgroups);
        Ok(cgroups)
    }

    fn claim() -> Result<Self, Error> {
        let mut layout = Layout::discover()?;
        for (controller, place) in [("memory", &layout.memory), ("pids", &layout.pids)] {
            if place.is_none() {
                return Err(Error::NoController { controller, dir: layout.unified });
            }
        }
        for optional in [&mut layout.cpu, &mut layout.cpuset] {
            optional.take_if(|place| !is_writable(&place.dir));
        }
        let nonce = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().subsec_nanos();
        let mut cgroups = Self {
            name: format!("{PREFIX}{}-{nonce:x}", std::process::id()),
            next: AtomicU64::new(0),
            owners: Vec::new(),
            vacated: false,
            layout: layout.clone(),
        };
        // The v2 hierarchy comes first, since its sweep kills what still holds the others.
        for dir in [&*layout.unified].into_iter().chain(layout.v1_dirs()) {
            let owner = own(dir, &cgroups.name);
            cgroups
                .owners
                .push(owner.map_err(|cause| Error::NotDelegated { dir: dir.into(), cause })?);
        }
        if !cgroups.owners[0].0.join("cgroup.kill").exists() {
            return Err(Error::OldKernel);
        }
        cgroups.hand_down_controllers()?;
        Ok(cgroups)
    }

    fn hand_down_controllers(&mut self) -> Result<(), Error> {
        let owner = self.owners[0].0.clone();
        if self.layout.must_vacate() {
            if !self.layout.is_alone() {
                return Err(Error::SharedCgroup { dir: self.layout.unified.clone() });
            }
            fs::write(owner.join("cgroup.procs"), "0").step_at("move into", &owner)?;
            self.vacated = true;
        }
        self.switch_controllers('+').step_at("enable controllers in", &self.layout.unified)?;
        if self.vacated && self.layout.cpu.as_ref().is_some_and(|cpu| cpu.v2) {
            // The referees are in here, and must not lose the core to the seats that they time.
            fs::write(owner.join("cpu.weight"), TOP_WEIGHT.to_string())
                .step_at("set the CPU weight of", &owner)?;
        }
        Ok(())
    }

    fn switch_controllers(&self, sign: char) -> io::Result<()> {
        let control = self.layout.unified.join("cgroup.subtree_control");
        let mut on_v2 = self.layout.places().filter(|(_, place)| place.v2);
        on_v2.try_for_each(|(name, _)| fs::write(&control, format!("{sign}{name}")))
    }

    pub(crate) fn controls(&self) -> Controls {
        Controls {
            hybrid: !self.layout.v1_dirs().is_empty(),
            cpu: self.layout.cpu.is_some(),
            cpuset: self.layout.cpuset.is_some(),
        }
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }
}

impl Drop for Cgroups {
    fn drop(&mut self) {
        if self.vacated {
            let procs = self.layout.unified.join("cgroup.procs");
            if let Err(error) = self.switch_controllers('-').and_then(|()| fs::write(procs, "0")) {
                tracing::warn!(%error, "cannot move back out of the cgroup {}", self.name);
                return;
            }
        }
        self.owners.iter().for_each(|(owner, _lock)| remove(owner));
    }
}

pub(crate) fn is_writable(dir: &Path) -> bool {
    access(dir, AccessFlags::W_OK).is_ok()
}

/// Sweeps `dir`, then creates and locks the owner cgroup in it.
fn own(dir: &Path, name: &str) -> io::Result<(PathBuf, File)> {
    // Without this, another sweep could find the owner between its creation and its lock.
    let parent = File::open(dir)?;
    parent.lock()?;
    let owner = dir.join(name);
    fs::create_dir(&owner)?;
    let lock = File::open(&owner)?;
    lock.lock()?;
    for entry in fs::read_dir(dir)?.flatten() {
        let name = entry.file_name();
        if name.to_str().and_then(owner_of).is_some_and(|owner| is_dead(&dir.join(owner))) {
            tracing::info!(cgroup = %entry.path().display(), "sweeping up after a dead process");
            // Only v2 has this file, and there the processes are usually gone already.
            let _ = fs::write(entry.path().join("cgroup.kill"), "1");
            remove(&entry.path());
        }
    }
    Ok((owner, lock))
}

/// The owner's name, if `name` is one that shiai gives and not, say, `shiai-worker.service`.
fn owner_of(name: &str) -> Option<&str> {
    let (owner, number) = name.split_once('.').unwrap_or((name, "0"));
    let (pid, nonce) = owner.strip_prefix(PREFIX)?.split_once('-')?;
    let numbers = pid.parse::<u32>().is_ok() && number.parse::<u64>().is_ok();
    (numbers && u32::from_str_radix(nonce, 16).is_ok()).then_some(owner)
}

fn is_dead(owner: &Path) -> bool {
    match File::open(owner) {
        Ok(folder) => folder.try_lock().is_ok(),
        Err(error) => error.kind() == io::ErrorKind::NotFound,
    }
}

/// Removes a cgroup whose processes have been killed.
fn remove(dir: &Path) {
    let is_gone = |dir: &Path| match fs::remove_dir(dir) {
        Err(error) if error.kind() == io::ErrorKind::ResourceBusy => Ok(false),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => Ok(true),
    };
    let outcome = wait_until(|| Ok(is_gone(&dir.join(FREEZER))? && is_gone(dir)?));
    if let Err(error) = outcome {
        tracing::warn!(cgroup = %dir.display(), %error, "cannot remove a cgroup");
    }
}

/// Polls, because the kernel holds back a cgroup's notifications for up to 10 ms.
///
/// What is awaited usually needs this very core, so the pauses are real sleeps.
fn wait_until(mut done: impl FnMut() -> io::Result<bool>) -> io::Result<()> {
    let start = Instant::now();
    let mut pause = Duration::from_micros(15);
    while !done()? {
        if start.elapsed() > PATIENCE {
            return Err(io::ErrorKind::TimedOut.into());
        }
        std::thread::sleep(pause);
        pause = (pause * 3 / 2).min(Duration::from_millis(2));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::owner_of;

    #[test]
    fn only_names_that_shiai_gives_are_swept() {
        assert_eq!(owner_of("shiai-12-3f"), Some("shiai-12-3f"));
        assert_eq!(owner_of("shiai-12-3f.40"), Some("shiai-12-3f"));
        for foreign in ["shiai-worker.service", "shiai-12-3f.scope", "shiai-12", "cpu.stat"] {
            assert_eq!(owner_of(foreign), None, "{foreign}");
        }
    }
}
