//! What one message tells a player.

use std::io;

use shiai_rules::samurai_dogs_2011::{Cell, FRAMES, Grid, SEATS, SIZE, State};

use crate::lines::Lines;

/// A samurai or a dog. Its cell is never a wall.
#[derive(Clone, Copy, Default)]
pub struct Figure {
    pub cell: Cell,
    pub points: i64,
    pub state: State,
    pub timer: i64,
}

pub struct View {
    /// The frames left, with this one.
    remaining: i32,
    seat: usize,
    pub grid: Grid,
    /// An invisible enemy's cell means nothing.
    samurai: [Figure; SEATS],
    dogs: [Figure; SEATS],
}

impl View {
    pub fn read(lines: &mut Lines) -> io::Result<Self> {
        let [remaining] = lines.integers()?;
        let seat = usize::try_from(lines.integers::<1>()?[0]).unwrap_or(SEATS);
        if seat >= SEATS || lines.integers()? != [SIZE as i32; 2] {
            return Err(lines.unexpected());
        }
        let mut grid = Grid::default();
        for y in 0..SIZE {
            grid.set_row(y, lines.next()?).map_err(|_| lines.unexpected())?;
        }
        let open = |x: i32, y: i32| Cell::new(x.into(), y.into()).filter(|&at| !grid.is_wall(at));
        let [mut samurai, mut dogs] = [[Figure::default(); SEATS]; 2];
        for owner in 0..SEATS {
            let [points, x, y, _facing, state, timer] = lines.integers()?;
            let (state, cell) = match (state, open(x, y)) {
                (0, Some(cell)) => (State::Normal, cell),
                (1, Some(cell)) => (State::Invisible, cell),
                (1, None) if owner != seat => (State::Invisible, Cell::default()),
                (2, Some(cell)) => (State::Shogun, cell),
                _ => return Err(lines.unexpected()),
            };
            samurai[owner] = Figure { cell, points: points.into(), state, timer: timer.into() };

            let [points, x, y, _facing] = lines.integers()?;
            let cell = open(x, y).ok_or_else(|| lines.unexpected())?;
            dogs[owner] = Figure { cell, points: points.into(), ..Figure::default() };
        }
        Ok(Self { remaining, seat, grid, samurai, dogs })
    }

    pub fn is_dogs_frame(&self) -> bool {
        self.remaining % 2 == 1
    }

    /// After this one.
    pub fn turns_left(&self) -> i64 {
        (i64::from(self.remaining) - 1) / i64::from(FRAMES)
    }

    pub fn own_samurai(&self) -> Figure {
        self.samurai[self.seat]
    }

    pub fn own_dog(&self) -> Figure {
        self.dogs[self.seat]
    }

    /// The enemy samurai that can be seen.
    pub fn enemy_samurai(&self) -> impl Iterator<Item = Figure> {
        self.enemies(&self.samurai).filter(|samurai| samurai.state != State::Invisible)
    }

    pub fn enemy_dogs(&self) -> impl Iterator<Item = Figure> {
        self.enemies(&self.dogs)
    }

    fn enemies(&self, figures: &[Figure; SEATS]) -> impl Iterator<Item = Figure> {
        (0..SEATS).filter(|&seat| seat != self.seat).map(|seat| figures[seat])
    }
}
