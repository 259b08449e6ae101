//! The rank of a referee's thread.

use std::cell::Cell;
use std::io;
use std::time::{Duration, Instant};

use nix::sched::sched_yield;

/// Giving way takes this long only if other work has used the chance.
const SLOW: Duration = Duration::from_micros(200);

thread_local! {
    /// How much more time this thread may lose by giving way. Zero unless it is real-time.
    static ALLOWANCE: Cell<Duration> = const { Cell::new(Duration::ZERO) };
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
        if real_time {
            ALLOWANCE.set(Duration::from_millis(10));
        } else {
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
        ALLOWANCE.set(Duration::ZERO);
        schedule(libc::SCHED_OTHER, 0, 0);
    }
}

/// Lets the other threads of this core run for a moment, if that is quicker than sleeping, and tells
/// whether that got the work `done`. Call it only while no clock is running: a real-time thread must
/// step down meanwhile.
pub(crate) fn give_way(done: impl Fn() -> io::Result<bool>) -> io::Result<bool> {
    if ALLOWANCE.get().is_zero() {
        return Ok(false);
    }
    let start = Instant::now();
    let step_to = |policy: i32, sched_priority| {
        let (policy, rank) =
            (policy | libc::SCHED_RESET_ON_FORK, libc::sched_param { sched_priority });
        // SAFETY: the kernel only reads `rank`, which outlives the call.
        nix::Error::result(unsafe { libc::sched_setscheduler(0, policy, &raw const rank) })
    };
    step_to(libc::SCHED_OTHER, 0)?;
    // Stepping down is mostly enough, but the scheduler may come back to this thread too soon.
    let later = (0..4).map(|_| sched_yield().map_err(Into::into).and_then(|()| done()));
    let outcome = [done()].into_iter().chain(later).find(|look| !matches!(look, Ok(false)));
    step_to(libc::SCHED_FIFO, 1)?;
    let lost = start.elapsed();
    if lost > SLOW {
        ALLOWANCE.set(ALLOWANCE.get().saturating_sub(lost));
    }
    outcome.unwrap_or(Ok(false))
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
