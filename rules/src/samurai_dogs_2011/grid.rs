//! The cells of a maze, and the walls and bonuses on them.

/// The width and the height of every map.
pub const SIZE: usize = 17;

/// A row and its line end.
const STRIDE: usize = SIZE + 1;

const WALL: u8 = b'*';
const FLOOR: u8 = b' ';

/// In the order of their codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Right,
    Up,
    Left,
    Down,
}

impl Direction {
    pub const ALL: [Self; 4] = [Self::Right, Self::Up, Self::Left, Self::Down];

    /// `(dx, dy)`.
    pub fn step(self) -> (i8, i8) {
        [(1, 0), (0, -1), (-1, 0), (0, 1)][self as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cell(u16);

impl Cell {
    /// Every [`Cell::index`] is below this.
    pub const INDICES: usize = SIZE * STRIDE;

    /// `None` off the map.
    pub fn new(x: i64, y: i64) -> Option<Self> {
        let range = 0..SIZE as i64;
        (range.contains(&x) && range.contains(&y)).then(|| Self((y * STRIDE as i64 + x) as u16))
    }

    /// Row by row from the top left.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::INDICES as u16).map(Self).filter(|cell| cell.x() < SIZE)
    }

    pub fn x(self) -> usize {
        self.index() % STRIDE
    }

    pub fn y(self) -> usize {
        self.index() / STRIDE
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    /// The neighbour of a cell that is no wall. The walled border keeps it on the map.
    pub fn towards(self, direction: Direction) -> Self {
        let (dx, dy) = direction.step();
        Self(self.0.wrapping_add_signed(i16::from(dy) * STRIDE as i16 + i16::from(dx)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bonus {
    Small,
    Big,
    Power,
}

impl Bonus {
    pub fn points(self) -> u32 {
        match self {
            Self::Small => 10,
            Self::Big => 100,
            Self::Power => 0,
        }
    }
}

/// Walls and bonuses, with walls all round. It is kept as its text, which every message copies.
#[derive(Clone)]
pub struct Grid([u8; Cell::INDICES]);

impl Default for Grid {
    /// All wall.
    fn default() -> Self {
        Self(std::array::from_fn(|index| if index % STRIDE == SIZE { b'\n' } else { WALL }))
    }
}

impl Grid {
    /// Replaces row `y`, or says what is wrong with `row`.
    pub fn set_row(&mut self, y: usize, row: &str) -> Result<(), String> {
        if let Some(stray) = row.chars().find(|c| !matches!(c, '*' | ' ' | 's' | 'b' | 'p')) {
            return Err(format!("{stray:?} is no cell; use '*', ' ', 's', 'b' or 'p'"));
        }
        let row = row.as_bytes();
        if row.len() != SIZE {
            return Err(format!("a row must have {SIZE} cells, not {}", row.len()));
        }
        let on_border = |x: usize| [x, y].iter().any(|&n| n == 0 || n == SIZE - 1);
        if let Some(x) = (0..SIZE).find(|&x| row[x] != WALL && on_border(x)) {
            return Err(format!("({x},{y}) is on the border, so it must be a wall, '*'"));
        }
        self.0[y * STRIDE..][..SIZE].copy_from_slice(row);
        Ok(())
    }

    pub fn is_wall(&self, cell: Cell) -> bool {
        self.0[cell.index()] == WALL
    }

    pub fn bonus(&self, cell: Cell) -> Option<Bonus> {
        match self.0[cell.index()] {
            b's' => Some(Bonus::Small),
            b'b' => Some(Bonus::Big),
            b'p' => Some(Bonus::Power),
            _ => None,
        }
    }

    pub(super) fn take_bonus(&mut self, cell: Cell) -> Option<Bonus> {
        self.bonus(cell).inspect(|_| self.0[cell.index()] = FLOOR)
    }

    pub(super) fn has_bonus(&self) -> bool {
        self.0.iter().any(u8::is_ascii_lowercase)
    }

    /// The rows, each with its line end.
    pub(super) fn text(&self) -> &[u8] {
        &self.0
    }
}
