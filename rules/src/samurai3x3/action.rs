//! What a samurai can do, and at what cost.

use super::Direction::{self, East, North, South, West};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Occupy(Direction),
    Move(Direction),
    Hide,
    Show,
}

impl Action {
    /// In the order of the action codes, which start at 1.
    pub const ALL: [Self; 10] = [
        Self::Occupy(South),
        Self::Occupy(East),
        Self::Occupy(North),
        Self::Occupy(West),
        Self::Move(South),
        Self::Move(East),
        Self::Move(North),
        Self::Move(West),
        Self::Hide,
        Self::Show,
    ];

    /// What the actions of one turn may cost together.
    pub const BUDGET: u32 = 7;

    pub fn cost(self) -> u32 {
        match self {
            Self::Occupy(_) => 4,
            Self::Move(_) => 2,
            Self::Hide | Self::Show => 1,
        }
    }
}
