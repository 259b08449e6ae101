//! Reading and writing pipes that never block.

use std::io::{ErrorKind, PipeReader, PipeWriter, Read, Write};
use std::time::Duration;

use nix::errno::Errno;
use nix::poll::{PollFd, ppoll};

use crate::HostFault;
use crate::excerpt::Excerpt;

/// What a pipe holds, unless its program enlarges it.
pub(crate) const CHUNK_BYTES: usize = 64 << 10;

/// Returns whether any of `fds` became ready.
pub(crate) fn wait(fds: &mut [PollFd], patience: Option<Duration>) -> Result<bool, HostFault> {
    match ppoll(fds, patience.map(Into::into), None) {
        Ok(ready) => Ok(ready > 0),
        Err(Errno::EINTR) => Ok(false),
        Err(error) => Err(HostFault::Io("wait for a program", error.into())),
    }
}

/// What has arrived, which may be nothing, or `None` at the end of the stream.
pub(crate) fn read<'a>(
    mut pipe: &PipeReader,
    buffer: &'a mut [u8],
) -> Result<Option<&'a [u8]>, HostFault> {
    match pipe.read(buffer) {
        Ok(0) => Ok(None),
        Ok(length) => Ok(Some(&buffer[..length])),
        Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(Some(&[])),
        Err(error) => Err(HostFault::Io("read from a program", error)),
    }
}

/// Takes what a dead program has left in a pipe. Without a sandbox a writer may live on, so the
/// amount is bounded.
pub(crate) fn drain(
    pipe: &PipeReader,
    buffer: &mut [u8],
    into: &mut Excerpt,
) -> Result<(), HostFault> {
    for _ in 0..32 {
        match read(pipe, buffer)? {
            None | Some([]) => break,
            Some(bytes) => into.push(bytes),
        }
    }
    Ok(())
}

/// Writes as much as fits, and removes it from `pending`. A program may well not read at all.
pub(crate) fn write(mut pipe: &PipeWriter, pending: &mut Vec<u8>) -> Result<(), HostFault> {
    match pipe.write(pending) {
        Ok(length) => drop(pending.drain(..length)),
        Err(error) if error.kind() == ErrorKind::WouldBlock => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => pending.clear(),
        Err(error) => return Err(HostFault::Io("write to a program", error)),
    }
    Ok(())
}
