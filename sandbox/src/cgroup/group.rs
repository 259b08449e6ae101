//! The cgroup of one sandbox.
//!
//! `cgroups-rs` creates groups and sets limits. It neither confirms a freeze nor reads v2's OOM
//! counters, so those go to the files directly, which stay open because every turn uses them.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use cgroups_rs::fs::cpu::CpuController;
use cgroups_rs::fs::cpuset::CpuSetController;
use cgroups_rs::fs::memory::MemController;
use cgroups_rs::fs::pid::PidController;
use cgroups_rs::fs::{Controller, MaxValue};

use super::{Cgroups, Place, TOP_WEIGHT, remove, wait_until};
use crate::Error;
use crate::error::{Failure, Step};

pub(crate) struct Group {
    folders: Folders,
    freeze: File,
    events: File,
    cpu_stat: File,
}

/// The group's folder in each hierarchy, removed on drop.
struct Folders {
    cgroups: Arc<Cgroups>,
    name: String,
    unified: PathBuf,
}

impl Folders {
    fn v1(&self) -> impl Iterator<Item = PathBuf> {
        self.cgroups.layout.v1_dirs().into_iter().map(|dir| dir.join(&self.name))
    }

    fn controller<C>(&self, place: &Place, new: fn(PathBuf, PathBuf, bool) -> C) -> C {
        new(place.dir.join(&self.name), place.dir.clone(), place.v2)
    }
}

impl Drop for Folders {
    fn drop(&mut self) {
        remove(&self.unified);
        self.v1().for_each(|dir| remove(&dir));
    }
}

impl Group {
    /// `outranks` gives the group a hundred times the CPU weight of ordinary work.
    pub(crate) fn create(
        cgroups: &Arc<Cgroups>,
        core: usize,
        processes: u32,
        outranks: bool,
    ) -> Result<Self, Error> {
        let layout = &cgroups.layout;
        let name = format!("{}.{}", cgroups.name, cgroups.next.fetch_add(1, Ordering::Relaxed));
        let folders =
            Folders { cgroups: cgroups.clone(), unified: layout.unified.join(&name), name };
        let dir = &folders.unified;
        fs::create_dir(dir).step_at("create the cgroup", dir)?;
        if let Some(place) = &layout.memory {
            folders
                .controller(place, MemController::new)
                .create()
                .step("create a memory cgroup")?;
        }
        if let Some(place) = &layout.pids {
            let pids = folders.controller(place, PidController::new);
            let and_init = MaxValue::Value(i64::from(processes) + 1);
            pids.create().and_then(|()| pids.set_pid_max(and_init)).step("limit processes")?;
        }
        if let Some(place) = &layout.cpuset {
            let cpuset = folders.controller(place, CpuSetController::new);
            cpuset
                .create()
                .and_then(|()| cpuset.set_cpus(&core.to_string()))
                .step("set the core")?;
        }
        if let Some(place) = &layout.cpu {
            let cpu = folders.controller(place, CpuController::new);
            let weight = if outranks { TOP_WEIGHT } else { 100 };
            let weight = if place.v2 { weight } else { weight * 1024 / 100 };
            cpu.create().and_then(|()| cpu.set_shares(weight)).step("set the CPU weight")?;
        }
        Ok(Self {
            freeze: open(&dir.join("cgroup.freeze"), true)?,
            events: open(&dir.join("cgroup.events"), false)?,
            cpu_stat: open(&dir.join("cpu.stat"), false)?,
            folders,
        })
    }

    pub(crate) fn dir(&self) -> &Path {
        &self.folders.unified
    }

    /// What a new process needs to get in: the v2 folder, then each v1 `tasks` file.
    pub(crate) fn doors(&self) -> Result<Vec<File>, Failure> {
        let tasks = self.folders.v1().map(|dir| open(&dir.join("tasks"), true));
        [open(self.dir(), false)].into_iter().chain(tasks).collect()
    }

    fn memory(&self) -> &Place {
        self.folders.cgroups.layout.memory.as_ref().expect("claimed with a memory controller")
    }

    /// Limits memory in use. Swap would be a way round the limit, and a source of delays.
    pub(crate) fn limit_memory(&self, bytes: u64) -> Result<(), Failure> {
        let memory = self.folders.controller(self.memory(), MemController::new);
        let bytes = i64::try_from(bytes).unwrap_or(i64::MAX);
        memory.set_limit(bytes).step("limit memory")?;
        // On v2 this sets memory.swap.max, which a kernel without swap accounting lacks.
        if !self.memory().v2 || memory.path().join("memory.swap.max").exists() {
            memory.set_swappiness(0).step("forbid swapping")?;
        }
        Ok(())
    }

    /// Whether the kernel has killed a process of this group for passing the group's limit.
    pub(crate) fn out_of_memory(&self) -> Result<bool, Error> {
        let dir = self.memory().dir.join(&self.folders.name);
        let read = |file: &str, key: &str| {
            let path = dir.join(file);
            counter(&open(&path, false)?, key).step_at("read", &path)
        };
        let (kills, at_limit) = if self.memory().v2 {
            (read("memory.events", "oom_kill ")?, read("memory.events", "oom ")? > 0)
        } else {
            // The counter of failed charges is not kept by every kernel, so the peak must tell.
            let limit = read("memory.limit_in_bytes", "")?;
            let at_limit = read("memory.max_usage_in_bytes", "")? >= limit - limit / 16;
            (read("memory.oom_control", "oom_kill ")?, at_limit)
        };
        if kills > 0 && !at_limit { Err(Error::HostOutOfMemory) } else { Ok(kills > 0) }
    }

    /// Returns once no process of the group can run.
    pub(crate) fn freeze(&self) -> Result<(), Failure> {
        self.freeze.write_all_at(b"1", 0).step("freeze a sandbox")?;
        wait_until(|| Ok(counter(&self.events, "frozen ")? == 1)).step("confirm a freeze")
    }

    pub(crate) fn thaw(&self) -> Result<(), Failure> {
        self.freeze.write_all_at(b"0", 0).step("thaw a sandbox")
    }

    /// Kills every process, frozen or not, without waiting.
    pub(crate) fn kill(&self) -> Result<(), Failure> {
        fs::write(self.dir().join("cgroup.kill"), "1").step("kill a sandbox")
    }

    pub(crate) fn wait_until_empty(&self) -> Result<(), Failure> {
        wait_until(|| Ok(counter(&self.events, "populated ")? == 0)).step("confirm a kill")
    }

    pub(crate) fn cpu_time(&self) -> Result<Duration, Failure> {
        counter(&self.cpu_stat, "usage_usec ").map(Duration::from_micros).step("read CPU time")
    }
}

fn open(path: &Path, write: bool) -> Result<File, Failure> {
    OpenOptions::new().read(!write).write(write).open(path).step_at("open", path)
}

/// The number that ends the first line starting with `key`.
pub(crate) fn counter(file: &File, key: &str) -> io::Result<u64> {
    let mut buffer = [0; 512];
    let length = file.read_at(&mut buffer, 0)?;
    let text = std::str::from_utf8(&buffer[..length]).unwrap_or_default();
    let line = text.lines().find(|line| line.starts_with(key));
    let number = line.and_then(|line| line.rsplit([' ', '=']).next()?.parse().ok());
    number.ok_or_else(|| io::Error::other(format!("it has no counter {key:?}")))
}
