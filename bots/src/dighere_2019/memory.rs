//! What a seat has learnt of the hidden treasure.

use shiai_rules::dighere_2019::{Cell, Direction, Role};

use super::view::View;

#[derive(Default)]
pub struct Memory {
    size: i32,
    /// By [`Cell::index`].
    hidden: Vec<Option<i32>>,
}

impl Memory {
    /// The amount hidden in a cell, which may be 0. `None` if there is no telling.
    pub fn hidden(&self, cell: Cell) -> Option<i32> {
        self.hidden[cell.index(self.size)]
    }

    pub fn learn(&mut self, view: &View) {
        let size = view.size;
        if size != self.size {
            *self = Self { size, hidden: vec![None; (size * size) as usize] };
        }
        let holes = Cell::all(size).filter(|&cell| view.has_hole(cell));
        let known = view.known.iter().map(|treasure| treasure.cell);
        // A dog would have barked at treasure under it.
        let trodden = view.agents[2..].iter().copied();
        let around = Direction::ALL.map(|direction| view.agents[view.seat].towards(direction));
        let sniffed = around.into_iter().filter(|c| view.role() == Role::Dog && c.is_within(size));
        for cell in holes.chain(known).chain(trodden).chain(sniffed) {
            self.hidden[cell.index(size)] = Some(0);
        }
        for treasure in &view.sensed {
            self.hidden[treasure.cell.index(size)] = Some(treasure.amount);
        }
    }
}
