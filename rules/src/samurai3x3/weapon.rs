//! The three weapons and their shapes.

use super::{Cell, Direction};

/// Declared in the order of the protocol's weapon numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weapon {
    Spear,
    Swords,
    Axe,
}

impl Weapon {
    pub(super) const ALL: [Self; 3] = [Self::Spear, Self::Swords, Self::Axe];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Spear => "spear",
            Self::Swords => "swords",
            Self::Axe => "axe",
        }
    }

    /// The cells under the weapon's shape, whether or not they are on the board.
    #[inline]
    pub fn reach(self, from: Cell, direction: Direction) -> impl Iterator<Item = Cell> {
        let facing_south: &[(i32, i32)] = match self {
            Self::Spear => &[(0, 1), (0, 2), (0, 3), (0, 4)],
            Self::Swords => &[(0, 1), (0, 2), (1, 0), (1, 1), (2, 0)],
            Self::Axe => &[(-1, -1), (-1, 0), (-1, 1), (0, 1), (1, -1), (1, 0), (1, 1)],
        };
        facing_south.iter().map(move |&offset| from.offset(offset, direction))
    }
}
