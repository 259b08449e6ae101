//! What a canonical reply means. It may come from an untrusted record rather than from the reader.

use super::reader::{MAX_LENGTH, too_long};
use crate::BadReply;
use crate::samurai3x3::Action;
use crate::samurai3x3::text::excerpt;

/// The actions before the first code that is out of range.
pub(super) fn actions(reply: &str) -> Result<impl Iterator<Item = Action>, BadReply> {
    let mut codes = reply.as_bytes().split(|&byte| byte == b' ');
    if codes.next_back() != Some(b"0") || !codes.clone().all(is_nonzero_integer) {
        let found = excerpt(reply);
        return Err(BadReply(format!("expected action codes and a closing 0, not {found}")));
    }
    // The spaces need not have been written: a comment separates tokens at no cost.
    if reply.bytes().filter(|&byte| byte != b' ').count() > MAX_LENGTH {
        return Err(too_long());
    }
    Ok(codes.map_while(action))
}

pub(super) fn action(code: &[u8]) -> Option<Action> {
    match code {
        [digit @ b'1'..=b'9'] => Some(Action::ALL[usize::from(digit - b'1')]),
        b"10" => Some(Action::Show),
        _ => None,
    }
}

fn is_nonzero_integer(token: &[u8]) -> bool {
    let digits = token.strip_prefix(b"-").unwrap_or(token);
    matches!(digits.first(), Some(b'1'..=b'9')) && digits.iter().all(u8::is_ascii_digit)
}
