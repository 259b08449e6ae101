//! Finds one reply in a program's output, a byte at a time.

use crate::{BadReply, Reading, ReplyReader};

/// The rules' limit, from the first byte of the first token to the last of the last, less comments.
pub(super) const MAX_LENGTH: usize = 100;

/// Comments and leading white space are free by the rules. This bound stops a flood of them.
const MAX_BYTES: usize = 64 * 1024;

/// What a seat has been asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Expect {
    /// One integer.
    Acknowledgement,
    /// Integers up to the first 0.
    Actions,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Between,
    Comment,
    /// After this sign, before any digit.
    Sign(u8),
    /// In a token whose digits so far are all 0.
    Zero {
        negative: bool,
    },
    /// In a token that cannot be 0 any more.
    Digits,
}

pub(super) struct Reader {
    expect: Expect,
    state: State,
    /// The canonical text so far. Integers stay text, so none is too large.
    reply: String,
    /// The bytes that count towards `MAX_LENGTH`.
    length: usize,
    /// All the bytes taken.
    taken: usize,
}

impl Reader {
    pub fn new(expect: Expect) -> Self {
        Self { expect, state: State::Between, reply: String::new(), length: 0, taken: 0 }
    }

    /// Ends the current token, if there is one. Returns the reply if that token was its last.
    fn end_token(&mut self) -> Option<String> {
        match self.state {
            State::Zero { .. } => self.reply.push('0'),
            State::Digits if self.expect == Expect::Acknowledgement => {}
            State::Digits => {
                self.reply.push(' ');
                self.state = State::Between;
                return None;
            }
            State::Between | State::Comment | State::Sign(_) => return None,
        }
        self.state = State::Between;
        Some(std::mem::take(&mut self.reply))
    }

    /// Takes a byte that belongs to this reply. A token that it ends has been ended already.
    fn take(&mut self, byte: u8) -> Result<(), BadReply> {
        let before = self.state;
        self.state = match (before, byte) {
            (State::Comment, b'\n') => State::Between,
            (State::Comment, _) => State::Comment,
            (_, b'0'..=b'9') => self.digit(byte),
            (State::Sign(sign), _) => return Err(lone_sign(sign, &quoted(byte))),
            (_, b'#') => State::Comment,
            (_, b'+' | b'-') => State::Sign(byte),
            // Not `is_ascii_whitespace`, which leaves out the vertical tab.
            (_, b' ' | b'\t'..=b'\r') => State::Between,
            _ => {
                return Err(BadReply(format!(
                    "found {} where an integer should start",
                    quoted(byte)
                )));
            }
        };
        let comment = before == State::Comment || self.state == State::Comment;
        let leading = self.length == 0 && self.state == State::Between;
        self.length += usize::from(!comment && !leading);
        self.taken += 1;
        if self.length > MAX_LENGTH {
            return Err(too_long());
        }
        if self.taken > MAX_BYTES {
            let limit = MAX_BYTES / 1024;
            return Err(BadReply(format!(
                "the reply is over {limit} KiB with its comments and white space"
            )));
        }
        Ok(())
    }

    fn digit(&mut self, byte: u8) -> State {
        if self.state != State::Digits {
            let negative = matches!(self.state, State::Sign(b'-') | State::Zero { negative: true });
            if byte == b'0' {
                return State::Zero { negative };
            }
            if negative {
                self.reply.push('-');
            }
        }
        self.reply.push(char::from(byte));
        State::Digits
    }
}

impl ReplyReader for Reader {
    fn feed(&mut self, bytes: &[u8]) -> Result<Reading, BadReply> {
        for (used, &byte) in bytes.iter().enumerate() {
            // The byte after the last token is left, as it may open a comment of the next reply.
            if !byte.is_ascii_digit()
                && let Some(reply) = self.end_token()
            {
                return Ok(Reading::Done { used, reply });
            }
            self.take(byte)?;
        }
        Ok(Reading::More)
    }

    fn end(&mut self) -> Result<Option<String>, BadReply> {
        match self.state {
            State::Sign(sign) => Err(lone_sign(sign, "the end of the output")),
            _ => Ok(self.end_token()),
        }
    }
}

pub(super) fn too_long() -> BadReply {
    BadReply(format!("the reply is longer than {MAX_LENGTH} bytes, not counting comments"))
}

fn lone_sign(sign: u8, found: &str) -> BadReply {
    BadReply(format!("found {found} where a digit should follow {}", quoted(sign)))
}

fn quoted(byte: u8) -> String {
    format!("'{}'", byte.escape_ascii())
}
