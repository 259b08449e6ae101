//! What a samurai can do, and at what cost.

use super::Direction;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Occupy(Direction),
    Move(Direction),
    Hide,
    Show,
}

impl Action {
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
