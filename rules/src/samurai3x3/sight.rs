//! What a side is told of the field.

use super::{Cell, Field, SamuraiId, Size};

pub(crate) const RADIUS: i32 = 5;

/// A bit for each cell of a row, since every message asks about the whole board.
type Rows = [u32; Size::MAX as usize];

pub(crate) struct Sight {
    pub side: usize,
    in_sight: Rows,
    /// Those in sight, and every home that has an owner.
    shown: Rows,
}

impl Sight {
    pub fn new(field: &Field, side: usize) -> Self {
        let mut in_sight: Rows = [0; _];
        for id in SamuraiId::ALL.into_iter().filter(|id| id.side() == side) {
            let Cell { x, y } = field[id].cell;
            for row in (y - RADIUS).max(0)..(y + RADIUS + 1).min(field.size.height) {
                let span = RADIUS - (row - y).abs();
                in_sight[row as usize] |= (2 << (x + span)) - (1 << (x - span).max(0));
            }
        }
        let mut shown = in_sight;
        for home in SamuraiId::ALL.map(|id| field[id].home) {
            shown[home.y as usize] |= u32::from(field.owners[home].is_some()) << home.x;
        }
        Self { side, in_sight, shown }
    }

    /// Whether the side is told who owns `cell`, which must be on the board.
    pub fn shows(&self, cell: Cell) -> bool {
        has(&self.shown, cell)
    }

    /// Whether the side is told where a samurai is.
    pub fn locates(&self, field: &Field, id: SamuraiId) -> bool {
        id.side() == self.side || (!field[id].hidden && has(&self.in_sight, field[id].cell))
    }
}

fn has(rows: &Rows, cell: Cell) -> bool {
    (rows[cell.y as usize] >> cell.x) & 1 == 1
}
