//! Holds the contents of an entry's files between reading and writing them.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::SpooledTempFile;

use super::fault::Stop;

/// Most entries fit in this, and so need no file.
const MEMORY_BYTES: usize = 4 << 20;

/// Where one file's content lies in the spool.
#[derive(Clone, Copy)]
pub(super) struct Content {
    start: u64,
    pub(super) size: u64,
}

/// Contents one after another, in memory or in a file without a name.
pub(super) struct Spool {
    bytes: SpooledTempFile,
    end: u64,
    buffer: Vec<u8>,
}

impl Spool {
    pub(super) fn new(folder: &Path) -> Self {
        let bytes = tempfile::spooled_tempfile_in(MEMORY_BYTES, folder);
        Self { bytes, end: 0, buffer: vec![0; 64 << 10] }
    }

    /// Stores all that `reader` yields. `io::copy` would not tell whose side failed.
    pub(super) fn append(&mut self, mut reader: impl Read) -> Result<Content, Stop> {
        let start = self.end;
        loop {
            let count = match reader.read(&mut self.buffer) {
                Ok(0) => return Ok(Content { start, size: self.end - start }),
                Ok(count) => count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(Stop::reading(error)),
            };
            self.bytes.write_all(&self.buffer[..count]).map_err(Stop::Write)?;
            self.end += count as u64;
        }
    }

    /// Reads a content back. Nothing may be appended afterwards.
    pub(super) fn open(&mut self, content: Content) -> io::Result<impl Read> {
        self.bytes.seek(SeekFrom::Start(content.start))?;
        Ok((&mut self.bytes).take(content.size))
    }
}
