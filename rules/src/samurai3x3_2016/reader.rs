//! Finds one reply in a program's output, a byte at a time.

use crate::{BadReply, Reading, ReplyReader};

/// The rules' limit. It counts all before the white space that closes a reply.
pub(super) const MAX_LENGTH: usize = 100;

/// What a seat has been asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expect {
    /// One integer.
    Acknowledgement,
    /// One integer, and then more up to a 0.
    Order,
}

#[derive(Clone, Copy)]
enum State {
    Between,
    /// After this sign, before any digit.
    Sign(u8),
    /// The sign is kept apart, as the value may still be 0.
    Digits {
        sign: i32,
        value: i32,
    },
}

pub(super) struct Reader {
    expect: Expect,
    state: State,
    /// The canonical text so far.
    reply: String,
    length: usize,
}

impl Reader {
    pub fn new(expect: Expect) -> Self {
        Self { expect, state: State::Between, reply: String::new(), length: 0 }
    }

    /// Returns true if the byte closes the reply.
    fn take(&mut self, byte: u8) -> Result<bool, BadReply> {
        // Not `is_ascii_whitespace`, which leaves out the vertical tab.
        let white = matches!(byte, b' ' | b'\t'..=b'\r');
        self.state = match (self.state, byte) {
            (State::Between, b'0'..=b'9') | (State::Sign(b'+'), b'0'..=b'9') => digit(1, 0, byte)?,
            (State::Sign(_), b'0'..=b'9') => digit(-1, 0, byte)?,
            (State::Digits { sign, value }, b'0'..=b'9') => digit(sign, value, byte)?,
            (State::Between, b'+' | b'-') => State::Sign(byte),
            (State::Between, _) if white => State::Between,
            (State::Digits { value, .. }, _) if white => {
                if self.end_token(value) {
                    return Ok(true);
                }
                State::Between
            }
            (State::Between, _) => return Err(found(byte, "an integer should start")),
            (State::Sign(_), _) => return Err(found(byte, "a digit should follow a sign")),
            (State::Digits { .. }, _) => {
                return Err(found(byte, "white space should end an integer"));
            }
        };
        self.length += 1;
        if self.length > MAX_LENGTH { Err(too_long()) } else { Ok(false) }
    }

    /// Returns true if the token was the reply's last.
    fn end_token(&mut self, value: i32) -> bool {
        let weapon = self.reply.is_empty();
        let last = self.expect == Expect::Acknowledgement || (value == 0 && !weapon);
        self.reply += &value.to_string();
        if !last {
            self.reply.push(' ');
        }
        last
    }
}

impl ReplyReader for Reader {
    fn feed(&mut self, bytes: &[u8]) -> Result<Reading, BadReply> {
        for (index, &byte) in bytes.iter().enumerate() {
            if self.take(byte)? {
                return Ok(Reading::Done {
                    used: index + 1,
                    reply: std::mem::take(&mut self.reply),
                });
            }
        }
        Ok(Reading::More)
    }

    /// Only white space completes a token.
    fn end(&mut self) -> Result<Option<String>, BadReply> {
        Ok(None)
    }
}

fn digit(sign: i32, value: i32, byte: u8) -> Result<State, BadReply> {
    let value = 10 * i64::from(value) + i64::from(sign) * i64::from(byte - b'0');
    match value.try_into() {
        Ok(value) => Ok(State::Digits { sign, value }),
        Err(_) => Err(BadReply(format!("an integer that starts {value} does not fit in 32 bits"))),
    }
}

pub(super) fn too_long() -> BadReply {
    BadReply(format!("the reply is longer than {MAX_LENGTH} bytes, counting its white space"))
}

fn found(byte: u8, place: &str) -> BadReply {
    BadReply(format!("found '{}' where {place}", byte.escape_ascii()))
}
