//! An order, as a program writes it and as a record keeps it.

use super::Direction::{self, Down, Left, Right, Up};

/// A step in a direction, or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Order(pub Option<Direction>);

impl Order {
    const ALL: [Self; 5] =
        [Self(Some(Right)), Self(Some(Up)), Self(Some(Left)), Self(Some(Down)), Self::NONE];

    pub const NONE: Self = Self(None);

    /// What a program writes.
    pub fn word(self) -> &'static str {
        match self.0 {
            Some(Right) => "RIGHT",
            Some(Up) => "UP",
            Some(Left) => "LEFT",
            Some(Down) => "DOWN",
            None => "NONE",
        }
    }

    /// The canonical reply: just the word's initial, as a record has 1,600 of them.
    pub(super) fn letter(self) -> &'static str {
        &self.word()[..1]
    }

    /// Every line is an order. One that is not understood is `NONE`.
    pub(super) fn from_line(mut line: &[u8]) -> Self {
        // Not `trim_ascii`, which leaves the vertical tab.
        while let [b' ' | b'\t'..=b'\r', rest @ ..] | [rest @ .., b' ' | b'\t'..=b'\r'] = line {
            line = rest;
        }
        Self::ALL.into_iter().find(|order| order.word().as_bytes() == line).unwrap_or(Self::NONE)
    }

    pub(super) fn from_letter(letter: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|order| order.letter() == letter)
    }
}
