//! Wakes the referee in time, and now and then too early.
//!
//! A wait with a timeout sets the core's timer twice, which in a virtual machine costs more than the
//! rest of a short turn. So this one is left running from turn to turn.

use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use nix::sys::timerfd::{ClockId, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags};

use crate::HostFault;

pub(super) struct Alarm {
    timer: TimerFd,
    set_for: Instant,
}

impl Alarm {
    pub(super) fn new() -> Result<Self, HostFault> {
        let timer = TimerFd::new(ClockId::CLOCK_MONOTONIC, TimerFlags::TFD_CLOEXEC);
        let timer = timer.map_err(|error| HostFault::Io("create a timer", error.into()))?;
        Ok(Self { timer, set_for: Instant::now() })
    }

    /// A descriptor that becomes readable at `latest`, or before.
    pub(super) fn ring_by(&mut self, latest: Instant) -> Result<BorrowedFd<'_>, HostFault> {
        let now = Instant::now();
        if self.set_for <= now || latest < self.set_for {
            // Zero would switch it off.
            let wait = latest.saturating_duration_since(now).max(Duration::from_nanos(1));
            let set = self.timer.set(Expiration::OneShot(wait.into()), TimerSetTimeFlags::empty());
            set.map_err(|error| HostFault::Io("set a timer", error.into()))?;
            self.set_for = latest;
        }
        Ok(self.timer.as_fd())
    }
}

#[cfg(test)]
mod tests {
    use nix::poll::{PollFd, PollFlags};

    use super::*;
    use crate::referee::pipes;

    const HOUR: Duration = Duration::from_secs(3600);

    #[test]
    fn it_rings_for_an_earlier_or_past_moment_and_not_again_for_one_that_is_over() {
        let mut alarm = Alarm::new().unwrap();
        let mut rings = |latest, patience| {
            let mut fds = [PollFd::new(alarm.ring_by(latest).unwrap(), PollFlags::POLLIN)];
            pipes::wait(&mut fds, Some(patience)).unwrap()
        };
        let (start, patience) = (Instant::now(), Duration::from_secs(60));
        for latest in [start + Duration::from_millis(20), start] {
            assert!(!rings(start + HOUR, Duration::ZERO));
            assert!(rings(latest, patience) && Instant::now() >= latest);
        }
    }
}
