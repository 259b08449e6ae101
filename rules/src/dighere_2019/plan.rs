//! What an agent may be told to do.

use super::Direction;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Samurai,
    Dog,
}

impl Role {
    pub fn of(seat: usize) -> Self {
        if seat < 2 { Self::Samurai } else { Self::Dog }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Samurai => "samurai",
            Self::Dog => "dog",
        }
    }

    /// The directions in which it can act and face.
    pub fn directions(self) -> impl Iterator<Item = Direction> {
        Direction::ALL.into_iter().step_by(if self == Self::Samurai { 2 } else { 1 })
    }
}

/// An agent's order for one step. An *action* is a plan as carried out, so `Stay` if it failed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Plan {
    #[default]
    Stay,
    Move(Direction),
    Dig(Direction),
    Plug(Direction),
}

impl Plan {
    /// A code that is invalid for the role means `Stay`.
    pub fn from_code(code: i64, role: Role) -> Self {
        let direction = role.directions().find(|known| i64::from(known.number()) == code % 8);
        match (direction, code, role) {
            (Some(direction), 0..8, _) => Self::Move(direction),
            (Some(direction), 8..16, Role::Samurai) => Self::Dig(direction),
            (Some(direction), 16..24, Role::Samurai) => Self::Plug(direction),
            _ => Self::Stay,
        }
    }

    pub fn code(self) -> i32 {
        match self {
            Self::Stay => -1,
            Self::Move(direction) => direction.number(),
            Self::Dig(direction) => 8 + direction.number(),
            Self::Plug(direction) => 16 + direction.number(),
        }
    }

    pub fn direction(self) -> Option<Direction> {
        match self {
            Self::Stay => None,
            Self::Move(direction) | Self::Dig(direction) | Self::Plug(direction) => Some(direction),
        }
    }
}
