//! The pieces of text that the editions have alike.

use super::{Cell, Field, SamuraiId, Sight};
use crate::BadReply;

/// Room for all of a turn's message but its rows.
const HEADER_CAPACITY: usize = 256;

/// Turn messages take half of the rules' time, hence one allocation and no `format!`.
pub(crate) fn turn_buffer(field: &Field) -> Vec<u8> {
    let rows_length = (2 * field.size.width + 1) * field.size.height;
    Vec::with_capacity(HEADER_CAPACITY + rows_length as usize)
}

pub(crate) fn push_number(out: &mut Vec<u8>, number: u32, after: &[u8]) {
    if number >= 10 {
        push_number(out, number / 10, b"");
    }
    out.push(b'0' + (number % 10) as u8);
    out.extend_from_slice(after);
}

/// Writes `x y ` for a samurai, and returns whether the side is told that it is hidden.
pub(crate) fn push_place(out: &mut Vec<u8>, field: &Field, sight: &Sight, id: SamuraiId) -> bool {
    if !sight.locates(field, id) {
        out.extend_from_slice(b"-1 -1 ");
        return true;
    }
    push_number(out, field[id].cell.x.cast_unsigned(), b" ");
    push_number(out, field[id].cell.y.cast_unsigned(), b" ");
    field[id].hidden
}

pub(crate) fn push_rows(out: &mut Vec<u8>, field: &Field, sight: &Sight) {
    let digits = in_relative_order(sight.side).map(|id| b'0' + id.index() as u8);
    for y in 0..field.size.height {
        let start = out.len();
        out.resize(start + 2 * field.size.width as usize, b' ');
        for (text, x) in out[start..].chunks_exact_mut(2).zip(0..) {
            let cell = Cell::new(x, y);
            let owner = field.owners[cell].map_or(b'8', |owner| digits[owner.index()]);
            text[1] = if sight.shows(cell) { owner } else { b'9' };
        }
        out.push(b'\n');
    }
}

/// The six samurai in the order in which `side` is told of them.
pub(crate) fn in_relative_order(side: usize) -> [SamuraiId; 6] {
    SamuraiId::ALL.map(|id| id.relative_to(side))
}

pub(crate) fn acknowledgement(reply: &str) -> Result<(), BadReply> {
    match reply {
        "0" => Ok(()),
        _ => Err(BadReply(format!("the acknowledgement must be 0, not {}", excerpt(reply)))),
    }
}

/// The start of a stranger's text, safe to print in an error.
pub(crate) fn excerpt(text: &str) -> String {
    let shown = &text.as_bytes()[..text.len().min(24)];
    let cut = if shown.len() < text.len() { "..." } else { "" };
    format!("'{}{cut}'", shown.escape_ascii())
}
