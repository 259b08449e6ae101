//! The bytes sent to a program. Real programs depend on the exact layout.

use super::settings::{Settings, Setup};
use crate::samurai3x3::text::{in_relative_order, push_number, push_place, push_rows, turn_buffer};
use crate::samurai3x3::{Field, SamuraiId, Sight};

pub(super) const CLOSING: &[u8] = b"-1\n";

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

pub(super) fn turn_information(
    field: &Field,
    disqualified: &[bool; 6],
    turn: u32,
    receiver: SamuraiId,
) -> Vec<u8> {
    let side = receiver.side();
    let sight = Sight::new(field, side);
    let mut out = turn_buffer(field);

    out.extend_from_slice(b"# Turn information for samurai of side ");
    push_number(&mut out, side as u32, b" with weapon ");
    push_number(&mut out, receiver.weapon() as u32, b"\n# <turn>\n");
    push_number(&mut out, turn, b"\n# <cure period>\n");
    push_number(&mut out, field[receiver].cure, b"\n");
    out.extend_from_slice(b"# Samurai states: <position x> <position y> <hiding>\n");
    for id in in_relative_order(side) {
        let hidden = push_place(&mut out, field, &sight, id);
        out.extend_from_slice(match (disqualified[id.index()], hidden) {
            (true, _) => b"-1\n",
            (false, true) => b"1\n",
            (false, false) => b"0\n",
        });
    }
    out.extend_from_slice(b"# Battle field states\n");
    push_rows(&mut out, field, &sight);
    out
}
