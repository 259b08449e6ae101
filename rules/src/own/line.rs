//! Reads one line of UTF-8.

use crate::{BadReply, Reading, ReplyReader};

/// Its reply has no line end, which may be LF or CRLF.
pub struct LineReader {
    line: Vec<u8>,
    max_bytes: usize,
}

impl LineReader {
    pub fn new(max_bytes: usize) -> Self {
        Self { line: Vec::new(), max_bytes }
    }

    fn finish(&mut self) -> Result<String, BadReply> {
        self.line.pop_if(|last| *last == b'\r');
        String::from_utf8(std::mem::take(&mut self.line))
            .map_err(|_| BadReply("the line is not UTF-8".into()))
    }
}

impl ReplyReader for LineReader {
    fn feed(&mut self, bytes: &[u8]) -> Result<Reading, BadReply> {
        let end = bytes.iter().position(|&byte| byte == b'\n');
        let part = &bytes[..end.unwrap_or(bytes.len())];
        if self.line.len() + part.len() > self.max_bytes {
            return Err(BadReply(format!("the line is longer than {} bytes", self.max_bytes)));
        }
        self.line.extend(part);
        end.map_or(Ok(Reading::More), |end| {
            Ok(Reading::Done { used: end + 1, reply: self.finish()? })
        })
    }

    fn end(&mut self) -> Result<Option<String>, BadReply> {
        (!self.line.is_empty()).then(|| self.finish()).transpose()
    }
}
