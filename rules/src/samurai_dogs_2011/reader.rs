//! Finds one line in a program's output.

use super::Order;
use crate::{BadReply, Reading, ReplyReader};

/// The rules let a line be of any length. This bound, which leaves out the LF, stops a flood.
const MAX_BYTES: usize = 64 * 1024;

#[derive(Default)]
pub(super) struct Reader {
    line: Vec<u8>,
}

impl Reader {
    fn reply(&self) -> String {
        Order::from_line(&self.line).letter().into()
    }
}

impl ReplyReader for Reader {
    fn feed(&mut self, bytes: &[u8]) -> Result<Reading, BadReply> {
        let room = MAX_BYTES - self.line.len();
        let end = bytes.iter().take(room + 1).position(|&byte| byte == b'\n');
        let piece = &bytes[..end.unwrap_or(bytes.len())];
        if piece.len() > room {
            return Err(BadReply(format!("the line is longer than {} KiB", MAX_BYTES / 1024)));
        }
        self.line.extend_from_slice(piece);
        Ok(end.map_or(Reading::More, |end| Reading::Done { used: end + 1, reply: self.reply() }))
    }

    fn end(&mut self) -> Result<Option<String>, BadReply> {
        Ok((!self.line.is_empty()).then(|| self.reply()))
    }
}
