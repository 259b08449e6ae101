//! One samurai: who it is and how it stands.

use super::{Cell, Weapon};

/// One of the six samurai, numbered `3 * side + weapon`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SamuraiId(u8);

impl SamuraiId {
    pub const ALL: [Self; 6] = [Self(0), Self(1), Self(2), Self(3), Self(4), Self(5)];

    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    #[inline]
    pub fn side(self) -> usize {
        self.index() / 3
    }

    #[inline]
    pub fn weapon(self) -> Weapon {
        Weapon::ALL[self.index() % 3]
    }

    /// The id by which `side` knows this samurai: its own army comes first. Its own inverse.
    pub(crate) fn relative_to(self, side: usize) -> Self {
        Self::ALL[(self.index() + 3 * side) % 6]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Samurai {
    pub home: Cell,
    pub cell: Cell,
    pub hidden: bool,
    /// How many turns must begin before it can act again.
    pub cure: u32,
}

impl Samurai {
    pub(crate) fn go_home(&mut self) {
        self.cell = self.home;
        self.hidden = false;
    }
}
