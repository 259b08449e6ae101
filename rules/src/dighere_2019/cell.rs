//! Cells, and the eight directions between them.

use std::fmt;

use serde::Serialize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Cell {
    pub x: i32,
    pub y: i32,
}

impl Cell {
    pub const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }

    /// The cells of a field of this size, row by row.
    pub fn all(size: i32) -> impl Iterator<Item = Self> {
        (0..size * size).map(move |index| Self::new(index % size, index / size))
    }

    /// Its place in [`Cell::all`].
    pub fn index(self, size: i32) -> usize {
        (self.y * size + self.x) as usize
    }

    pub fn is_within(self, size: i32) -> bool {
        (0..size).contains(&self.x) && (0..size).contains(&self.y)
    }

    /// The neighbour in this direction, which may be off the field.
    pub fn towards(self, direction: Direction) -> Self {
        let (dx, dy) = direction.offset();
        Self::new(self.x + i32::from(dx), self.y + i32::from(dy))
    }

    /// Whether `other` is one of its eight neighbours.
    pub fn touches(self, other: Self) -> bool {
        self.x.abs_diff(other.x).max(self.y.abs_diff(other.y)) == 1
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({},{})", self.x, self.y)
    }
}

/// Numbered from 0 for south, clockwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Direction(u8);

impl Direction {
    pub const ALL: [Self; 8] =
        [Self(0), Self(1), Self(2), Self(3), Self(4), Self(5), Self(6), Self(7)];

    pub fn number(self) -> i32 {
        self.0.into()
    }

    pub fn offset(self) -> (i8, i8) {
        [(0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1)][usize::from(self.0)]
    }
}
