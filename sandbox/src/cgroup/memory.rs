//! A group's memory limit, and the kernel's word on whether it was passed.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

use cgroups_rs::fs::Controller;
use cgroups_rs::fs::memory::MemController;

use super::group::{counter, open};
use crate::Error;
use crate::error::{Failure, Step};

/// The most that may still be charged to a group that is used again with this limit. The kernel frees
/// a little only after a while, and the next program then has that much more.
fn tolerable_residue(limit: u64) -> u64 {
    (limit / 64).min(4 << 20)
}

pub(crate) struct Memory {
    dir: PathBuf,
    v2: bool,
    limit: File,
    usage: File,
    events: File,
    /// The highest usage, on v1.
    peak: Option<File>,
    /// What was charged when this sandbox came, which is not its doing.
    residue: u64,
}

impl Memory {
    pub(super) fn create(controller: &MemController, v2: bool) -> Result<Self, Failure> {
        controller.create().step("create a memory cgroup")?;
        let dir = controller.path().to_owned();
        // Swap would be a way round the limit, and a source of delays. On v2 this sets
        // memory.swap.max, which a kernel without swap accounting lacks.
        if !v2 || dir.join("memory.swap.max").exists() {
            controller.set_swappiness(0).step("forbid swapping")?;
        }
        let [limit, usage, events] = match v2 {
            true => ["memory.max", "memory.current", "memory.events"],
            false => ["memory.limit_in_bytes", "memory.usage_in_bytes", "memory.oom_control"],
        };
        Ok(Self {
            limit: open(&dir.join(limit), true)?,
            usage: open(&dir.join(usage), false)?,
            events: open(&dir.join(events), false)?,
            peak: (!v2).then(|| open(&dir.join("memory.max_usage_in_bytes"), true)).transpose()?,
            residue: 0,
            dir,
            v2,
        })
    }

    /// Makes it as good as new, without a limit, and tells whether that was possible.
    pub(super) fn renew(&mut self, next_limit: u64) -> Result<bool, Failure> {
        self.residue = counter(&self.usage, "").step("read the memory in use")?;
        // These counters cannot be reset.
        if self.residue > tolerable_residue(next_limit)
            || self.event("oom_kill ")? > 0
            || self.v2 && self.event("oom ")? > 0
        {
            return Ok(false);
        }
        if let Some(peak) = &self.peak {
            peak.write_all_at(b"0", 0).step("reset the peak of memory")?;
        }
        self.set_limit(if self.v2 { "max" } else { "-1" }).map(|()| true)
    }

    pub(crate) fn limit(&self, bytes: u64) -> Result<(), Failure> {
        self.set_limit(&bytes.saturating_add(self.residue).min(i64::MAX as u64).to_string())
    }

    fn set_limit(&self, text: &str) -> Result<(), Failure> {
        self.limit.write_all_at(text.as_bytes(), 0).step("limit memory")
    }

    fn event(&self, key: &str) -> Result<u64, Failure> {
        counter(&self.events, key).step_at("read the memory events of", &self.dir)
    }

    /// Whether the kernel has killed a process of this group for passing the group's limit.
    pub(crate) fn was_passed(&self) -> Result<bool, Error> {
        if self.event("oom_kill ")? == 0 {
            return Ok(false);
        }
        let read = |file: &str| {
            let path = self.dir.join(file);
            counter(&open(&path, false)?, "").step_at("read", &path)
        };
        let at_limit = if self.v2 {
            self.event("oom ")? > 0
        } else {
            // The counter of failed charges is not kept by every kernel, so the peak must tell.
            let limit = read("memory.limit_in_bytes")?;
            read("memory.max_usage_in_bytes")? >= limit - limit / 16
        };
        if at_limit { Ok(true) } else { Err(Error::HostOutOfMemory) }
    }
}
