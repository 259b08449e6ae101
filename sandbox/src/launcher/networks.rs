//! The network namespaces of a launcher's sandboxes.
//!
//! Making and ending one costs as much as the rest of a sandbox, so one that no program has used is
//! handed on. Only a socket can leave anything in it. A Unix socket leaves nothing once it is closed.
//! An IP socket leaves counters that a later program could read, so init notes each as it is made.

use std::fs::File;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};

use nix::errno::Errno;
use nix::sched::{CloneFlags, setns, unshare};
use nix::sys::eventfd::{EfdFlags, EventFd};

use crate::cgroup::counter;
use crate::error::{Failure, Step};

pub(super) struct Network {
    namespace: File,
    sockets: File,
    /// Readable once it must not be handed on.
    spoilt: EventFd,
}

impl Network {
    /// Moves the launcher into an unused one of the `spares`, or else into a new one.
    pub(super) fn enter(spares: &mut Vec<Self>) -> Result<Self, Failure> {
        if let Some(spare) = std::iter::from_fn(|| spares.pop()).find(Self::is_unused) {
            setns(&spare.namespace, CloneFlags::CLONE_NEWNET).step("enter a network namespace")?;
            return Ok(spare);
        }
        unshare(CloneFlags::CLONE_NEWNET)
            .step("create a network namespace")
            .map_err(Failure::needing_namespaces)?;
        let flags = EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK;
        Ok(Self {
            namespace: File::open("/proc/self/ns/net").step("keep a network namespace")?,
            sockets: File::open("/proc/self/net/sockstat").step("count sockets")?,
            spoilt: EventFd::from_flags(flags).step("create an event counter")?,
        })
    }

    /// A socket that was sent to itself outlives its process for a while.
    fn is_unused(&self) -> bool {
        self.spoilt.read() == Err(Errno::EAGAIN)
            && counter(&self.sockets, "sockets: used ").is_ok_and(|sockets| sockets == 0)
    }

    pub(super) fn spoil(&self) -> Result<(), Failure> {
        self.spoilt.write(1).map(drop).step("note the use of a network namespace")
    }
}

/// Where the seccomp filter holds up the calls that make an IP socket.
pub(super) struct HeldCalls(pub(super) OwnedFd);

impl HeldCalls {
    /// Lets a waiting call go on. A caller that was interrupted meanwhile calls again or is dead.
    pub(super) fn release(&self) {
        let listener = self.0.as_raw_fd();
        // SAFETY: seccomp_notif holds only integers, and the kernel wants them zero.
        let mut call: libc::seccomp_notif = unsafe { std::mem::zeroed() };
        // SAFETY: this request writes one seccomp_notif.
        if unsafe { libc::ioctl(listener, libc::SECCOMP_IOCTL_NOTIF_RECV, &raw mut call) } == 0 {
            let flags = libc::SECCOMP_USER_NOTIF_FLAG_CONTINUE as u32;
            let answer = libc::seccomp_notif_resp { id: call.id, val: 0, error: 0, flags };
            // SAFETY: this request reads one seccomp_notif_resp.
            unsafe { libc::ioctl(listener, libc::SECCOMP_IOCTL_NOTIF_SEND, &raw const answer) };
        }
    }
}

impl AsFd for HeldCalls {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
