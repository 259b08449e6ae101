//! Decompresses gzip as the `gzip` tool does.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

/// Reads one gzip member after another. Unlike flate2's `MultiGzDecoder` it ignores what follows
/// the last, such as the zeros that macOS's tar pads a pipe with.
pub(super) struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Members<R> {
    pub(super) fn new(reader: R) -> Self {
        Self(Some(GzDecoder::new(reader)))
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let another = member.get_mut().fill_buf()?.starts_with(&[0x1f]);
            self.0 =
                self.0.take().filter(|_| another).map(|done| GzDecoder::new(done.into_inner()));
        }
        Ok(0)
    }
}
