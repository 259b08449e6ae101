//! The bytes sent to a program. Real programs depend on the exact layout.

use super::field::Field;
use super::{Cell, SIZE};

/// Room for all of a message but its rows.
const NUMBERS_CAPACITY: usize = 192;

/// Replaying spends most of its time here, hence one allocation and no `format!`.
pub(super) fn frame(field: &Field, remaining: u32, receiver: usize) -> Vec<u8> {
    let mut out = Vec::with_capacity(Cell::INDICES + NUMBERS_CAPACITY);
    push_number(&mut out, remaining, b'\n');
    push_number(&mut out, receiver as u32, b'\n');
    push_position(&mut out, field, receiver);
    out
}

pub(super) fn push_position(out: &mut Vec<u8>, field: &Field, receiver: usize) {
    push_number(out, SIZE as u32, b' ');
    push_number(out, SIZE as u32, b'\n');
    out.extend_from_slice(field.grid.text());
    for (seat, (samurai, dog)) in field.samurai.iter().zip(&field.dogs).enumerate() {
        push_number(out, samurai.points, b' ');
        if field.sees(receiver, seat) {
            push_cell(out, samurai.pose.cell);
        } else {
            out.extend_from_slice(b"-1 -1 ");
        }
        push_number(out, samurai.pose.facing as u32, b' ');
        push_number(out, samurai.state as u32, b' ');
        push_number(out, samurai.timer, b'\n');

        push_number(out, dog.points, b' ');
        push_cell(out, dog.pose.cell);
        push_number(out, dog.pose.facing as u32, b'\n');
    }
}

fn push_cell(out: &mut Vec<u8>, cell: Cell) {
    push_number(out, cell.x() as u32, b' ');
    push_number(out, cell.y() as u32, b' ');
}

fn push_number(out: &mut Vec<u8>, number: u32, after: u8) {
    push_digits(out, number);
    out.push(after);
}

fn push_digits(out: &mut Vec<u8>, number: u32) {
    if number >= 10 {
        push_digits(out, number / 10);
    }
    out.push(b'0' + (number % 10) as u8);
}
