//! The cgroup of one sandbox at a time. It has the limits and counters, and its one child is frozen.
//!
//! `cgroups-rs` creates groups and sets the limits that last. It neither confirms a freeze nor reads
//! v2's OOM counters, so those go to the files directly, which stay open because they are used often.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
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

use super::memory::Memory;
use super::{Cgroups, FREEZER, Place, TOP_WEIGHT, remove, wait_until};
use crate::error::{Failure, Step};
use crate::precedence::give_way;

/// What a group gives its sandbox, apart from memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Terms {
    pub(crate) core: usize,
    pub(crate) processes: u32,
    /// It has a hundred times the CPU weight of ordinary work.
    pub(crate) outranks: bool,
}

pub(crate) struct Group {
    pub(crate) memory: Memory,
    terms: Terms,
    /// What init needs to get about: the child's folder, the `cgroup.threads` of the group and of the
    /// child, and each v1 `tasks` file.
    doors: Vec<File>,
    freeze: File,
    events: File,
    cpu_stat: File,
    /// What earlier sandboxes have used.
    cpu_before: Duration,
    folders: Folders,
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

    fn apply(&self, Terms { core, processes, outranks }: Terms) -> Result<(), Failure> {
        let layout = &self.cgroups.layout;
        if let Some(place) = &layout.pids {
            let pids = self.controller(place, PidController::new);
            let and_init = MaxValue::Value(i64::from(processes) + 1);
            pids.create().and_then(|()| pids.set_pid_max(and_init)).step("limit processes")?;
        }
        if let Some(place) = &layout.cpuset {
            let cpuset = self.controller(place, CpuSetController::new);
            cpuset
                .create()
                .and_then(|()| cpuset.set_cpus(&core.to_string()))
                .step("set the core")?;
        }
        if let Some(place) = &layout.cpu {
            let cpu = self.controller(place, CpuController::new);
            let weight = if outranks { TOP_WEIGHT } else { 100 };
            let weight = if place.v2 { weight } else { weight * 1024 / 100 };
            cpu.create().and_then(|()| cpu.set_shares(weight)).step("set the CPU weight")?;
        }
        Ok(())
    }
}

impl Drop for Folders {
    fn drop(&mut self) {
        remove(&self.unified);
        self.v1().for_each(|dir| remove(&dir));
    }
}

impl Group {
    pub(crate) fn create(cgroups: &Arc<Cgroups>, terms: Terms) -> Result<Self, Failure> {
        let layout = &cgroups.layout;
        let name = format!("{}.{}", cgroups.name, cgroups.next.fetch_add(1, Ordering::Relaxed));
        let folders =
            Folders { cgroups: cgroups.clone(), unified: layout.unified.join(&name), name };
        let dir = &folders.unified;
        fs::create_dir(dir).step_at("create the cgroup", dir)?;
        let freezer = dir.join(FREEZER);
        // A thread moves cheaply only within a threaded subtree.
        fs::create_dir(&freezer)
            .and_then(|()| fs::write(freezer.join("cgroup.type"), "threaded"))
            .step_at("create the cgroup", &freezer)?;
        // The group's own pressure data will do. Kernels before 6.1 lack the switch.
        let _ = fs::write(freezer.join("cgroup.pressure"), "0");
        let place = layout.memory.as_ref().expect("claimed with a memory controller");
        let memory = Memory::create(&folders.controller(place, MemController::new), place.v2)?;
        folders.apply(terms)?;
        let lists = [dir, &freezer].map(|dir| dir.join("cgroup.threads")).into_iter();
        let lists = lists.chain(folders.v1().map(|dir| dir.join("tasks")));
        let doors = [open(&freezer, false)].into_iter().chain(lists.map(|list| open(&list, true)));
        Ok(Self {
            memory,
            terms,
            doors: doors.collect::<Result<_, _>>()?,
            freeze: open(&freezer.join("cgroup.freeze"), true)?,
            events: open(&freezer.join("cgroup.events"), false)?,
            cpu_stat: open(&dir.join("cpu.stat"), false)?,
            cpu_before: Duration::ZERO,
            folders,
        })
    }

    /// Readies an empty group for another sandbox. `None` if the last one has left a trace in it.
    pub(crate) fn renew(mut self, terms: Terms, memory: u64) -> Result<Option<Self>, Failure> {
        if !self.memory.renew(memory)? {
            return Ok(None);
        }
        if std::mem::replace(&mut self.terms, terms) != terms {
            self.folders.apply(terms)?;
        }
        self.cpu_before += self.cpu_time()?;
        self.thaw().map(|()| Some(self))
    }

    pub(crate) fn dir(&self) -> &Path {
        &self.folders.unified
    }

    /// The ids of the program's threads, and of init unless it is asleep outside.
    pub(crate) fn threads(&self) -> String {
        fs::read_to_string(self.dir().join(FREEZER).join("cgroup.threads")).unwrap_or_default()
    }

    pub(crate) fn doors(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.doors.iter().map(AsFd::as_fd)
    }

    pub(crate) fn begin_freezing(&self) -> Result<(), Failure> {
        self.freeze.write_all_at(b"1", 0).step("freeze a sandbox")
    }

    /// Returns once no thread of the program can run.
    pub(crate) fn freeze(&self) -> Result<(), Failure> {
        self.begin_freezing()?;
        // Each thread freezes itself, and needs this core for that.
        let frozen = || Ok(counter(&self.events, "frozen ")? == 1);
        let confirmed =
            give_way(frozen).and_then(|done| if done { Ok(()) } else { wait_until(frozen) });
        confirmed.step("confirm a freeze")
    }

    pub(crate) fn thaw(&self) -> Result<(), Failure> {
        self.freeze.write_all_at(b"0", 0).step("thaw a sandbox")
    }

    /// Kills every process, frozen or not. Some kernels then kill whatever is cloned into the
    /// group, so this is its end.
    pub(crate) fn destroy(self) -> Result<(), Failure> {
        fs::write(self.dir().join("cgroup.kill"), "1").step("kill a sandbox")
    }

    pub(crate) fn cpu_time(&self) -> Result<Duration, Failure> {
        let total = counter(&self.cpu_stat, "usage_usec ").step("read CPU time")?;
        Ok(Duration::from_micros(total).saturating_sub(self.cpu_before))
    }
}

pub(super) fn open(path: &Path, write: bool) -> Result<File, Failure> {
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
