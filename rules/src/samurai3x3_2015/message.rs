//! The bytes sent to a program. Real programs depend on the exact layout.

use super::settings::{Settings, Setup};
use crate::samurai3x3::{Cell, Field, SamuraiId, Sight};

pub(super) const CLOSING: &[u8] = b"-1\n";

/// Room for all of a turn's message but its rows.
const HEADER_CAPACITY: usize = 256;

pub(super) fn game_information(setup: &Setup, receiver: SamuraiId) -> Vec<u8> {
    let Settings { size, turns, cure_period, homes, .. } = setup.settings;
    let (side, weapon) = (receiver.side(), receiver.weapon() as u8);
    let (width, height) = (size.width, size.height);
    let seats = in_relative_order(side).map(SamuraiId::index);

    let mut text = String::from("# <# turns> <side> <weapon> <width> <height> <cure period>\n");
    text += &format!("{turns} {side} {weapon} {width} {height} {cure_period}\n");
    text += "# Home positions\n";
    text.extend(seats.map(|seat| format!("{} {}\n", homes[seat].x, homes[seat].y)));
    text += "# Ranks and scores of samurai\n";
    text.extend(seats.map(|seat| format!("{} {}\n", setup.ranks[seat], setup.totals[seat])));
    text.into_bytes()
}

/// Replaying spends most of its time here, hence one allocation and no `format!`.
pub(super) fn turn_information(
    field: &Field,
    disqualified: &[bool; 6],
    turn: u32,
    receiver: SamuraiId,
) -> Vec<u8> {
    let side = receiver.side();
    let sight = Sight::new(field, side);
    let rows_length = (2 * field.size.width + 1) * field.size.height;
    let mut out = Vec::with_capacity(HEADER_CAPACITY + rows_length as usize);

    out.extend_from_slice(b"# Turn information for samurai of side ");
    push_number(&mut out, side as u32, b" with weapon ");
    push_number(&mut out, receiver.weapon() as u32, b"\n# <turn>\n");
    push_number(&mut out, turn, b"\n# <cure period>\n");
    push_number(&mut out, field[receiver].cure, b"\n");
    out.extend_from_slice(b"# Samurai states: <position x> <position y> <hiding>\n");
    for id in in_relative_order(side) {
        let samurai = field[id];
        let located = id.side() == side || (!samurai.hidden && sight.sees(samurai.cell));
        if located {
            push_number(&mut out, samurai.cell.x.cast_unsigned(), b" ");
            push_number(&mut out, samurai.cell.y.cast_unsigned(), b" ");
        } else {
            out.extend_from_slice(b"-1 -1 ");
        }
        out.extend_from_slice(match (disqualified[id.index()], samurai.hidden || !located) {
            (true, _) => b"-1\n",
            (false, true) => b"1\n",
            (false, false) => b"0\n",
        });
    }
    out.extend_from_slice(b"# Battle field states\n");
    push_rows(&mut out, field, &sight, side);
    out
}

fn push_rows(out: &mut Vec<u8>, field: &Field, sight: &Sight, side: usize) {
    let digits = SamuraiId::ALL.map(|id| b'0' + id.relative_to(side).index() as u8);
    for y in 0..field.size.height {
        let start = out.len();
        out.resize(start + 2 * field.size.width as usize, b' ');
        for (text, x) in out[start..].chunks_exact_mut(2).zip(0..) {
            let cell = Cell::new(x, y);
            let owner = field.owners[cell].map_or(b'8', |owner| digits[owner.index()]);
            text[1] = if sight.sees(cell) { owner } else { b'9' };
        }
        out.push(b'\n');
    }
}

fn push_number(out: &mut Vec<u8>, number: u32, after: &[u8]) {
    if number >= 10 {
        push_number(out, number / 10, b"");
    }
    out.push(b'0' + (number % 10) as u8);
    out.extend_from_slice(after);
}

/// The six samurai in the order in which `side` is told of them.
fn in_relative_order(side: usize) -> [SamuraiId; 6] {
    SamuraiId::ALL.map(|id| id.relative_to(side))
}
