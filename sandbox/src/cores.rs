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
        Ok(Self { order, physical: seen.len(), locks: Locks::new(locks) })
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

/// While this lives, the thread that took it runs as soon as it wakes, as far as the host allows.
pub struct Precedence {
    real_time: bool,
}

impl Precedence {
    pub fn take() -> Self {
        // Timers may otherwise fire 50 µs late, longer than a freeze takes.
        let _ = nix::sys::prctl::set_timerslack(1);
        let real_time = schedule(libc::SCHED_FIFO, 1, 0);
        if !real_time {
            // Since Linux 6.12 a short slice lets an ordinary thread preempt on waking.
            schedule(libc::SCHED_OTHER, 0, 100_000);
        }
        Self { real_time }
    }

    /// If so, no program can make this thread wake late.
    pub fn is_real_time(&self) -> bool {
        self.real_time
    }
}

impl Drop for Precedence {
    fn drop(&mut self) {
        schedule(libc::SCHED_OTHER, 0, 0);
    }
}

fn schedule(policy: i32, priority: u32, slice_ns: u64) -> bool {
    let attributes = libc::sched_attr {
        size: size_of::<libc::sched_attr>() as u32,
        sched_policy: policy as u32,
        sched_flags: libc::SCHED_FLAG_RESET_ON_FORK as u64,
        // SAFETY: getpriority takes no pointers, and cannot fail for the calling thread.
        sched_nice: unsafe { libc::getpriority(libc::PRIO_PROCESS, 0) },
        sched_priority: priority,
        sched_runtime: slice_ns,
        sched_deadline: 0,
        sched_period: 0,
    };
    // SAFETY: the kernel reads `size` bytes of `attributes`, which outlives the call.
    unsafe { libc::syscall(libc::SYS_sched_setattr, 0, &raw const attributes, 0) == 0 }
}
