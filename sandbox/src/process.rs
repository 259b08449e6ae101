//! A handle on a process that, unlike its id, can never come to mean another.

use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, OwnedFd};
use std::time::Duration;

use nix::errno::Errno;

use crate::error::{Failure, Step};
use crate::launcher::is_readable_within;

pub(crate) struct Process(pub(crate) OwnedFd);

impl Process {
    pub(crate) fn this() -> Result<Self, Failure> {
        // SAFETY: pidfd_open takes no pointers.
        let fd = unsafe { libc::syscall(libc::SYS_pidfd_open, std::process::id(), 0) };
        let fd = Errno::result(fd).step("open a handle on a sandbox")?;
        // SAFETY: pidfd_open has just returned this descriptor, so nothing else owns it.
        Ok(Self(unsafe { OwnedFd::from_raw_fd(fd as i32) }))
    }

    pub(crate) fn kill(&self) -> Result<(), Failure> {
        let (fd, no_details) = (self.0.as_raw_fd(), std::ptr::null::<libc::siginfo_t>());
        // SAFETY: the only pointer may be null.
        let sent =
            unsafe { libc::syscall(libc::SYS_pidfd_send_signal, fd, libc::SIGKILL, no_details, 0) };
        match Errno::result(sent) {
            Err(Errno::ESRCH) => Ok(()),
            sent => sent.map(drop).step("kill a sandbox"),
        }
    }

    /// The first process of a PID namespace ends after all the others.
    pub(crate) fn wait(&self, patience: Duration) -> io::Result<()> {
        let ended = is_readable_within(self.as_fd(), patience)?;
        if ended { Ok(()) } else { Err(io::ErrorKind::TimedOut.into()) }
    }
}

impl AsFd for Process {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
