//! What a canonical reply means. It may come from an untrusted record rather than from the reader.

use std::fmt;

use super::reader::{MAX_LENGTH, too_long};
use crate::BadReply;
use crate::samurai3x3::Action;
use crate::samurai3x3::text::excerpt;

/// Hides a samurai that is shown, and shows one that is hidden.
const TOGGLE: i32 = 9;

/// The code that orders an action.
pub fn code(action: Action) -> i32 {
    match action {
        Action::Occupy(direction) => 1 + direction as i32,
        Action::Move(direction) => 5 + direction as i32,
        Action::Hide | Action::Show => TOGGLE,
    }
}

pub(super) fn action(code: i32, hidden: bool) -> Option<Action> {
    match code {
        1..TOGGLE => Some(Action::ALL[code as usize - 1]),
        TOGGLE => Some(if hidden { Action::Show } else { Action::Hide }),
        _ => None,
    }
}

/// A turn's reply as the program gave it. Neither the weapon nor the codes need be valid.
pub(super) struct Order {
    pub weapon: i32,
    /// Without the closing 0.
    pub codes: Vec<i32>,
}

impl Order {
    pub fn parse(reply: &str) -> Result<Self, BadReply> {
        if reply.len() > MAX_LENGTH {
            return Err(too_long());
        }
        let order = || {
            let mut integers = reply.strip_suffix(" 0")?.split(' ').map(canonical_integer);
            let weapon = integers.next()??;
            let codes = integers.map(|code| code.filter(|&code| code != 0));
            Some(Self { weapon, codes: codes.collect::<Option<_>>()? })
        };
        order().ok_or_else(|| {
            let found = excerpt(reply);
            BadReply(format!("expected a weapon, action codes and a closing 0, not {found}"))
        })
    }
}

/// The canonical reply.
impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} ", self.weapon)?;
        self.codes.iter().try_for_each(|code| write!(f, "{code} "))?;
        f.write_str("0")
    }
}

fn canonical_integer(token: &str) -> Option<i32> {
    let digits = token.strip_prefix('-').unwrap_or(token);
    let canonical = token == "0" || matches!(digits.as_bytes(), [b'1'..=b'9', ..]);
    token.parse().ok().filter(|_| canonical)
}
