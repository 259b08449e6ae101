//! Finds one token in a program's output, and gives the code of the plan that it means.

use super::{Plan, Role};
use crate::{BadReply, Reading, ReplyReader};

/// White space and long tokens are harmless by the rules. This bound stops a flood of them.
const MAX_BYTES: usize = 64 * 1024;

#[derive(Clone, Copy)]
enum Token {
    NotBegun,
    Sign(i64),
    /// `magnitude` saturates, so a huge number never wraps round to a valid plan.
    Integer {
        sign: i64,
        magnitude: i64,
    },
    Malformed,
}

impl Token {
    fn then(self, byte: u8) -> Self {
        let (sign, magnitude) = match (self, byte) {
            (Self::NotBegun, b'+') => return Self::Sign(1),
            (Self::NotBegun, b'-') => return Self::Sign(-1),
            (Self::NotBegun, b'0'..=b'9') => (1, 0),
            (Self::Sign(sign), b'0'..=b'9') => (sign, 0),
            (Self::Integer { sign, magnitude }, b'0'..=b'9') => (sign, magnitude),
            _ => return Self::Malformed,
        };
        let magnitude = magnitude.saturating_mul(10).saturating_add((byte - b'0').into());
        Self::Integer { sign, magnitude }
    }
}

pub(super) struct Reader {
    role: Role,
    token: Token,
    taken: usize,
}

impl Reader {
    pub fn new(role: Role) -> Self {
        Self { role, token: Token::NotBegun, taken: 0 }
    }

    /// The reply if the token ends here.
    fn reply(&self) -> Option<String> {
        let plan = match self.token {
            Token::NotBegun => return None,
            Token::Integer { sign, magnitude } => Plan::from_code(sign * magnitude, self.role),
            Token::Sign(_) | Token::Malformed => Plan::Stay,
        };
        Some(plan.code().to_string())
    }
}

impl ReplyReader for Reader {
    fn feed(&mut self, bytes: &[u8]) -> Result<Reading, BadReply> {
        for (used, &byte) in bytes.iter().enumerate() {
            // Not `is_ascii_whitespace`, which leaves out the vertical tab.
            if !matches!(byte, b' ' | b'\t'..=b'\r') {
                self.token = self.token.then(byte);
            } else if let Some(reply) = self.reply() {
                return Ok(Reading::Done { used, reply });
            }
            self.taken += 1;
            if self.taken > MAX_BYTES {
                let limit = MAX_BYTES / 1024;
                return Err(BadReply(format!(
                    "the reply is over {limit} KiB with the white space before it"
                )));
            }
        }
        Ok(Reading::More)
    }

    fn end(&mut self) -> Result<Option<String>, BadReply> {
        Ok(self.reply())
    }
}
