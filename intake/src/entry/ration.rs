//! Bounds what an archive library reads, and so what it can hold in memory.

use std::cell::Cell;
use std::io::{self, Read, Seek, SeekFrom};

/// How many bytes may still be read. It can be changed while a library owns the reader.
#[derive(Default)]
pub(super) struct Ration {
    left: Cell<u64>,
    overrun: Cell<bool>,
}

impl Ration {
    pub(super) fn allow(&self, bytes: u64) {
        self.left.set(bytes);
    }

    pub(super) fn left(&self) -> u64 {
        self.left.get()
    }

    /// Whether a read was refused. Libraries do not always pass the error on as it was.
    pub(super) fn is_overrun(&self) -> bool {
        self.overrun.get()
    }

    pub(super) fn apply<R>(&self, inner: R) -> Rationed<'_, R> {
        Rationed { inner, ration: self }
    }
}

pub(super) struct Rationed<'a, R> {
    inner: R,
    ration: &'a Ration,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        let Some(left) = self.ration.left().checked_sub(count as u64) else {
            self.ration.overrun.set(true);
            self.ration.allow(0);
            return Err(io::Error::other("the archive passes a limit"));
        };
        self.ration.allow(left);
        Ok(count)
    }
}

impl<R: Seek> Seek for Rationed<'_, R> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.inner.seek(position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.inner.stream_position()
    }
}
