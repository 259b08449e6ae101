//! What painting each cell would add to the own side's lead.

use shiai_rules::samurai3x3::{Cell, Direction, Field, SamuraiId, Size, Weapon};

use super::view::OWN_SIDE;

/// As far as any weapon reaches off the board.
const MARGIN: i32 = 4;
const STRIDE: i32 = Size::MAX + 2 * MARGIN;

/// A search sums thousands of cells a turn. The worthless margin spares it any test for the edge.
#[derive(Clone)]
pub struct Worth([u8; (STRIDE * STRIDE) as usize]);

impl Worth {
    pub fn new(field: &Field) -> Self {
        let mut worth = [0; _];
        field.size.cells().for_each(|cell| {
            worth[index(cell)] = match field.owners[cell] {
                None => 1,
                Some(owner) if owner.side() == OWN_SIDE => 0,
                // One more for this side and one less for the enemy.
                Some(_) => 2,
            };
        });
        for id in SamuraiId::ALL {
            worth[index(field[id].home)] = 0;
        }
        Self(worth)
    }

    pub fn of(&self, cell: Cell) -> i32 {
        self.0[index(cell)].into()
    }

    /// The most that one occupy from `cell` could gain.
    pub fn best_from(&self, cell: Cell, shapes: &Shapes) -> i32 {
        let window = &self.0[index(cell) - index(Cell::new(0, 0))..];
        let gain = |shape: &Vec<usize>| shape.iter().map(|&hit| i32::from(window[hit])).sum();
        shapes.0.iter().map(gain).fold(0, i32::max)
    }

    /// Marks the cells as painted and returns what they were worth.
    pub fn take(&mut self, cells: impl Iterator<Item = Cell>) -> i32 {
        cells.map(|cell| i32::from(std::mem::take(&mut self.0[index(cell)]))).sum()
    }
}

/// A weapon's four shapes, as the indices that it hits from the north-west corner.
pub struct Shapes([Vec<usize>; 4]);

impl Shapes {
    pub fn new(weapon: Weapon) -> Self {
        Self(Direction::ALL.map(|way| weapon.reach(Cell::new(0, 0), way).map(index).collect()))
    }
}

fn index(cell: Cell) -> usize {
    ((cell.y + MARGIN) * STRIDE + cell.x + MARGIN) as usize
}
