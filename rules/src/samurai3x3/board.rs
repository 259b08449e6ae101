//! Cells, directions and the board's extent.

use std::ops::{Index, IndexMut};

/// A cell, which may be off the board. x grows to the east and y to the south.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub x: i32,
    pub y: i32,
}

impl Cell {
    pub const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }

    /// The Manhattan distance.
    pub fn distance(self, other: Self) -> i32 {
        (self.x - other.x).abs() + (self.y - other.y).abs()
    }

    #[inline]
    pub fn neighbour(self, direction: Direction) -> Self {
        self.offset((0, 1), direction)
    }

    /// The cell at an offset that is given for facing south, when facing `direction` instead.
    #[inline]
    pub(super) fn offset(self, (dx, dy): (i32, i32), direction: Direction) -> Self {
        let (dx, dy) = match direction {
            Direction::South => (dx, dy),
            Direction::East => (dy, -dx),
            Direction::North => (-dx, -dy),
            Direction::West => (-dy, dx),
        };
        Self::new(self.x + dx, self.y + dy)
    }
}

/// Declared in the order of the action codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    South,
    East,
    North,
    West,
}

impl Direction {
    pub const ALL: [Self; 4] = [Self::South, Self::East, Self::North, Self::West];
}

/// A board's extent, at most [`Size::MAX`] each way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub width: i32,
    pub height: i32,
}

impl Size {
    pub const MAX: i32 = 20;

    #[inline]
    pub fn contains(self, cell: Cell) -> bool {
        (0..self.width).contains(&cell.x) && (0..self.height).contains(&cell.y)
    }

    /// Every cell, row by row from the north-west corner.
    #[inline]
    pub fn cells(self) -> impl Iterator<Item = Cell> {
        (0..self.height).flat_map(move |y| (0..self.width).map(move |x| Cell::new(x, y)))
    }

    pub(crate) fn on_border(self, cell: Cell) -> bool {
        self.contains(cell)
            && (cell.x == 0 || cell.y == 0 || cell.x == self.width - 1 || cell.y == self.height - 1)
    }
}

/// A value for each cell of the largest board, so that a copy needs no allocation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid<T>([[T; Size::MAX as usize]; Size::MAX as usize]);

impl<T: Copy> Grid<T> {
    pub fn filled(value: T) -> Self {
        Self([[value; _]; _])
    }
}

impl<T> Index<Cell> for Grid<T> {
    type Output = T;

    fn index(&self, cell: Cell) -> &T {
        &self.0[cell.y as usize][cell.x as usize]
    }
}

impl<T> IndexMut<Cell> for Grid<T> {
    fn index_mut(&mut self, cell: Cell) -> &mut T {
        &mut self.0[cell.y as usize][cell.x as usize]
    }
}
