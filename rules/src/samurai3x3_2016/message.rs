//! The bytes sent to a program. Real programs depend on the exact layout.

use crate::samurai3x3::text::{in_relative_order, push_number, push_place, push_rows, turn_buffer};
use crate::samurai3x3::{Field, Sight};

pub(super) fn game_information(side: usize) -> Vec<u8> {
    format!("{side}\n").into_bytes()
}

pub(super) fn turn_information(field: &Field, done: &[bool; 6], turn: u32, side: usize) -> Vec<u8> {
    let sight = Sight::new(field, side);
    let mut out = turn_buffer(field);
    push_number(&mut out, turn, b"\n");
    for id in in_relative_order(side) {
        let hidden = push_place(&mut out, field, &sight, id);
        push_number(&mut out, done[id.index()].into(), b" ");
        push_number(&mut out, hidden.into(), b" ");
        push_number(&mut out, field[id].cure, b"\n");
    }
    push_rows(&mut out, field, &sight);
    out
}
