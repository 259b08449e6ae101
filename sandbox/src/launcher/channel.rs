//! Messages with file descriptors between the worker, the launcher and each init.

use std::io::{self, IoSlice, IoSliceMut};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, OwnedFd, RawFd};
use std::path::PathBuf;
use std::time::Duration;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, ppoll};
use nix::sys::socket::{
    AddressFamily, ControlMessage, ControlMessageOwned, MsgFlags, SockFlag, SockType, recv,
    recvmsg, sendmsg, socketpair,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::error::Failure;
use crate::view::Root;
use crate::{Command, Exit};

/// The launcher's first message; `None` means no isolation.
pub(super) type Roots = Option<(Root, Option<Root>)>;

/// One sandbox to start. Its descriptors are init's channel, standard input, output and error, the
/// files and the build's output if it has them, and then the doors of its cgroup.
#[derive(Serialize, Deserialize)]
pub(super) struct Request {
    pub(super) command: Command,
    pub(super) env: Vec<(String, String)>,
    pub(super) core: usize,
    pub(super) disk: u64,
    pub(super) has_files: bool,
    pub(super) is_build: bool,
    /// Where to run without isolation.
    pub(super) plain_folder: Option<PathBuf>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Report {
    /// `files` is the memory that the program's folder takes. An isolated init adds its handle.
    Ready {
        pid: i32,
        files: u64,
    },
    BadFiles(String),
    Failed(Failure),
    Exited(Exit),
}

/// One end of a socket that keeps messages apart.
pub(crate) struct Channel(pub(super) OwnedFd);

impl Channel {
    pub(super) fn pair() -> io::Result<(Self, Self)> {
        let (a, b) =
            socketpair(AddressFamily::Unix, SockType::SeqPacket, None, SockFlag::SOCK_CLOEXEC)?;
        Ok((Self(a), Self(b)))
    }

    pub(crate) fn send(&self, message: &impl Serialize, fds: &[BorrowedFd]) -> io::Result<()> {
        let bytes = serde_json::to_vec(message)?;
        let fds: Vec<RawFd> = fds.iter().map(AsRawFd::as_raw_fd).collect();
        let (data, rights) = ([IoSlice::new(&bytes)], [ControlMessage::ScmRights(&fds)]);
        let socket = self.0.as_raw_fd();
        retry(|| sendmsg::<()>(socket, &data, &rights, MsgFlags::MSG_NOSIGNAL, None)).map(drop)
    }

    /// The next message, or `None` once the other end is closed.
    pub(crate) fn receive<T: DeserializeOwned>(&self) -> io::Result<Option<(T, Vec<OwnedFd>)>> {
        let socket = self.0.as_raw_fd();
        let length = match retry(|| recv(socket, &mut [], MsgFlags::MSG_PEEK | MsgFlags::MSG_TRUNC))
        {
            Ok(0) => return Ok(None),
            Err(error) if error.kind() == io::ErrorKind::ConnectionReset => return Ok(None),
            length => length?,
        };
        let mut bytes = vec![0; length];
        let mut space = nix::cmsg_space!([RawFd; 16]);
        let mut data = [IoSliceMut::new(&mut bytes)];
        let message =
            recvmsg::<()>(socket, &mut data, Some(&mut space), MsgFlags::MSG_CMSG_CLOEXEC)?;
        let mut fds = Vec::new();
        for control in message.cmsgs()? {
            if let ControlMessageOwned::ScmRights(received) = control {
                // SAFETY: the kernel has just made these descriptors, so nothing else owns them.
                fds.extend(received.into_iter().map(|fd| unsafe { OwnedFd::from_raw_fd(fd) }));
            }
        }
        Ok(Some((serde_json::from_slice(&bytes)?, fds)))
    }

    pub(crate) fn is_ready_within(&self, patience: Duration) -> io::Result<bool> {
        is_readable_within(self.as_fd(), patience)
    }
}

pub(crate) fn is_readable_within(fd: BorrowedFd, patience: Duration) -> io::Result<bool> {
    let mut fds = [PollFd::new(fd, PollFlags::POLLIN)];
    Ok(retry(|| ppoll(&mut fds, Some(patience.into()), None))? > 0)
}

impl AsFd for Channel {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

fn retry<T>(mut call: impl FnMut() -> nix::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(Errno::EINTR) => {}
            outcome => return Ok(outcome?),
        }
    }
}
