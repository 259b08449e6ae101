//! Exclusive use of a core, among all shiai processes of a host.
//!
//! A slot locks a core's file for one job at a time. More slots than cores therefore wait their
//! turn instead of sharing.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use nix::sched::{CpuSet, sched_getaffinity, sched_setaffinity};
use nix::unistd::Pid;

use crate::Error;
use crate::core_lock::{Lock, Locks};
use crate::error::{Failure, Step};

const THIS_THREAD: Pid = Pid::from_raw(0);

/// The cores that this process may run on.
#[derive(Clone, Debug)]
pub struct Cores {
    /// One hardware thread of each physical core, then their siblings.
    order: Vec<usize>,
    physical: usize,
    locks: Locks,
}

impl Cores {
    pub fn detect() -> Result<Self, Error> {
        let allowed = sched_getaffinity(THIS_THREAD).step("read the CPU affinity")?;
        let (mut order, mut siblings, mut seen) = (Vec::new(), Vec::new(), Vec::new());
        for cpu in (0..CpuSet::count()).filter(|&cpu| allowed.is_set(cpu) == Ok(true)) {
            let list = format!("/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list");
            let physical = fs::read_to_string(list).unwrap_or_else(|_| cpu.to_string());
            if seen.contains(&physical) {
                siblings.push(cpu);
            } else {
                order.push(cpu);
                seen.push(physical);
            }
        }
        order.extend(siblings);
        let shared = Path::new("/run/lock");
        let open_to_all = shared.metadata().is_ok_and(|m| m.permissions().mode() & 0o002 != 0);
        let usual = if open_to_all { shared } else { Path::new("/tmp") };
        let locks = std::env::var_os("SHIAI_LOCK_DIR").map_or_else(|| usual.into(), PathBuf::from);
        Ok(Self { order, physical: seen.len(), locks: Locks::new(locks)? })
    }

    /// The numbers of all the cores, sibling threads included.
    pub fn all(&self) -> &[usize] {
        &self.order
    }

    /// One slot for each physical core, but no more than a CPU quota pays for.
    pub fn default_slots(&self) -> usize {
        self.physical.min(std::thread::available_parallelism().map_or(1, usize::from))
    }

    /// Waits for a free core and pins this thread to it, or gives up once `cancelled` says so.
    /// Slot number `slot` gets the same core each time if it can.
    pub fn take(&self, slot: usize, cancelled: impl Fn() -> bool) -> Result<Option<Core>, Error> {
        const PAUSE: Duration = Duration::from_millis(2);
        // Whoever waits holds the turnstile, so a slot that has just let go cannot jump the queue.
        // Patience is bounded, as the holder may be stopped or may be waiting for other cores.
        let turnstile = self.locks.open("turnstile")?;
        for _ in 0..10 {
            if turnstile.try_lock().is_ok() {
                break;
            }
            std::thread::sleep(PAUSE);
        }
        let preferred = self.order[slot % self.order.len()];
        while !cancelled() {
            for &number in [&preferred].into_iter().chain(&self.order) {
                if let Some(lock) = self.locks.try_take(number)? {
                    let before = sched_getaffinity(THIS_THREAD).step("read the CPU affinity")?;
                    pin(number)?;
                    return Ok(Some(Core { number, before, _lock: lock }));
                }
            }
            std::thread::sleep(PAUSE);
            // Losing this race only costs the place in the queue.
            let _ = turnstile.try_lock();
        }
        Ok(None)
    }
}

pub(crate) fn pin(core: usize) -> Result<(), Failure> {
    let mut only = CpuSet::new();
    only.set(core).and_then(|()| sched_setaffinity(THIS_THREAD, &only)).step("move to a core")
}

/// A core that the thread which took it has to itself.
pub struct Core {
    number: usize,
    before: CpuSet,
    _lock: Lock,
}

impl Core {
    pub fn number(&self) -> usize {
        self.number
    }
}

impl Drop for Core {
    fn drop(&mut self) {
        // If this fails, the next take pins anew.
        let _ = sched_setaffinity(THIS_THREAD, &self.before);
    }
}
