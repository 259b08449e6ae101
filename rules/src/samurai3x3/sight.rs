//! Which cells a side sees.

use super::{Cell, Field, SamuraiId, Size};

const RADIUS: i32 = 5;

/// A bit for each cell of a row, since every message asks about the whole board.
pub(crate) struct Sight([u32; Size::MAX as usize]);

impl Sight {
    pub fn new(field: &Field, side: usize) -> Self {
        let mut rows = [0; _];
        for id in SamuraiId::ALL.into_iter().filter(|id| id.side() == side) {
            let Cell { x, y } = field[id].cell;
            for row in (y - RADIUS).max(0)..(y + RADIUS + 1).min(field.size.height) {
                let span = RADIUS - (row - y).abs();
                rows[row as usize] |= (2 << (x + span)) - (1 << (x - span).max(0));
            }
        }
        Self(rows)
    }

    /// `cell` must be on the board.
    pub fn sees(&self, cell: Cell) -> bool {
        (self.0[cell.y as usize] >> cell.x) & 1 == 1
    }
}
