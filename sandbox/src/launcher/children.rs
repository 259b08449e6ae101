//! What init does while its program runs: it reaps, and lets the calls for IP sockets go on.

use std::fs::File;
use std::io::Write;
use std::os::fd::AsFd;

use nix::errno::Errno;
use nix::unistd::Pid;

use super::deaths::Deaths;
use super::networks::{HeldCalls, Network};
use crate::Exit;
use crate::error::Failure;

/// The ways out of the cgroup that is frozen, and back into it.
///
/// Each freeze and thaw wakes every thread in there. So init sleeps outside, under the same limits,
/// and comes back for good before it does anything.
pub(super) struct Porch {
    pub(super) out: File,
    pub(super) back: File,
}

impl Porch {
    fn sleep_in<T>(mut self, sleep: impl FnOnce() -> T) -> T {
        // Older kernels refuse, which only costs time.
        let is_out = self.out.write_all(b"0").is_ok();
        let outcome = sleep();
        let _ = is_out.then(|| self.back.write_all(b"0"));
        outcome
    }
}

pub(super) struct Children<'a> {
    pub(super) deaths: &'a Deaths,
    /// Init answers these itself, so that their cost counts as the program's own.
    pub(super) calls: Option<(HeldCalls, &'a Network)>,
    pub(super) porch: Option<Porch>,
}

impl Children<'_> {
    /// Reaps until `wanted` has ended, or until none is left.
    pub(super) fn reap(&mut self, wanted: Option<Pid>) -> Result<Option<Exit>, Failure> {
        let flags = libc::__WALL | if self.calls.is_some() { libc::WNOHANG } else { 0 };
        loop {
            let mut status = 0;
            // nix's wrapper fails on a death by a real-time signal, and loses the status.
            // SAFETY: `status` outlives the call.
            match unsafe { libc::waitpid(-1, &raw mut status, flags) } {
                -1 if Errno::last() != Errno::EINTR => return Ok(None),
                0 => self.wait()?,
                child if Some(Pid::from_raw(child)) != wanted => {}
                _ if libc::WIFSIGNALED(status) => {
                    return Ok(Some(Exit::Signal(libc::WTERMSIG(status))));
                }
                _ => return Ok(Some(Exit::Status(libc::WEXITSTATUS(status)))),
            }
        }
    }

    fn wait(&mut self) -> Result<(), Failure> {
        let Some((calls, network)) = &self.calls else { return Ok(()) };
        let sleep = || self.deaths.wait_with(calls.as_fd());
        if self.porch.take().map_or_else(sleep, |porch| porch.sleep_in(sleep)) {
            network.spoil()?;
            calls.release();
        }
        Ok(())
    }
}
