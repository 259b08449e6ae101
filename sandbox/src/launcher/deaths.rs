//! News of ended children, for a process that waits for something else too.

use std::os::fd::{AsFd, BorrowedFd};

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{SigSet, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

use crate::error::{Failure, Step};

/// In a forked process it tells of that process's own children.
pub(super) struct Deaths(SignalFd);

impl Deaths {
    pub(super) fn watch() -> Result<Self, Failure> {
        let signals = SigSet::from(Signal::SIGCHLD);
        let watch =
            || SignalFd::with_flags(&signals, SfdFlags::SFD_CLOEXEC | SfdFlags::SFD_NONBLOCK);
        signals.thread_set_mask().and_then(|()| watch()).map(Self).step("watch for ended processes")
    }

    /// Waits for a death or for `other` to be readable, and tells whether `other` is.
    pub(super) fn wait_with(&self, other: BorrowedFd) -> bool {
        let mut fds = [self.0.as_fd(), other].map(|fd| PollFd::new(fd, PollFlags::POLLIN));
        // After a failure or a false alarm the caller finds no dead child, and comes back.
        let _ = (poll(&mut fds, PollTimeout::NONE), self.0.read_signal());
        fds[1].any() == Some(true)
    }
}
