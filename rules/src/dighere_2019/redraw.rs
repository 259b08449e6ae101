//! Draws hidden treasure. The docs give every step so that anyone can recompute a field.

use std::collections::BTreeSet;

use super::field::Field;
use super::{Cell, Treasure};
use crate::random::Random;

/// Keeps the number of hidden treasures and their sum, and draws their cells and amounts anew.
pub(super) fn redraw(field: &mut Field, seed: u64) {
    let sum = field.hidden.iter().map(|treasure| treasure.amount).sum();
    field.hidden = bury(field, field.hidden.len(), sum, &mut Random::new(seed));
}

/// `count` treasures that come to `sum`, clear of the agents, the holes and the known treasure.
pub(super) fn bury(field: &Field, count: usize, sum: i32, random: &mut Random) -> Vec<Treasure> {
    let is_free = |cell: &Cell| {
        field.agents.iter().all(|agent| agent.cell != *cell)
            && !field.holes.contains(cell)
            && field.known.iter().all(|treasure| treasure.cell != *cell)
    };
    let mut cells: Vec<_> = Cell::all(field.size).filter(is_free).collect();
    random.shuffle(&mut cells);
    let amounts = split(sum, count, random);
    cells.into_iter().zip(amounts).map(|(cell, amount)| Treasure { cell, amount }).collect()
}

/// Positive even parts, of which every sequence is as likely as any other. `sum` must be even and
/// at least twice `count`.
fn split(sum: i32, count: usize, random: &mut Random) -> Vec<i32> {
    let mut cuts = BTreeSet::from([0, sum]);
    while cuts.len() <= count {
        cuts.insert(2 + 2 * random.below(sum.cast_unsigned() / 2 - 1).cast_signed());
    }
    cuts.iter().zip(cuts.iter().skip(1)).map(|(start, end)| end - start).collect()
}
