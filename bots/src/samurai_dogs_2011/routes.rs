//! Shortest ways through the maze.

use shiai_rules::samurai_dogs_2011::{Cell, Direction, Grid};

use super::Preference;

/// The ways from some cells to all that can be reached from them.
pub struct Routes {
    distances: [Option<u16>; Cell::INDICES],
    first_steps: [Option<Direction>; Cell::INDICES],
    /// Nearest first.
    reached: Vec<Cell>,
}

impl Routes {
    /// The ways from `start` that enter none of the `barred` cells.
    pub fn avoiding(
        grid: &Grid,
        start: Cell,
        barred: impl Iterator<Item = Cell>,
        preference: Preference,
    ) -> Self {
        let mut is_barred = [false; Cell::INDICES];
        barred.for_each(|cell| is_barred[cell.index()] = true);
        Self::search([start], preference, |cell| !grid.is_wall(cell) && !is_barred[cell.index()])
    }

    /// The ways from whichever of the `starts` is nearest.
    pub fn from_any(grid: &Grid, starts: impl Iterator<Item = Cell>) -> Self {
        Self::search(starts, Direction::ALL, |cell| !grid.is_wall(cell))
    }

    fn search(
        starts: impl IntoIterator<Item = Cell>,
        preference: Preference,
        is_open: impl Fn(Cell) -> bool,
    ) -> Self {
        let (mut distances, mut first_steps) = ([None; Cell::INDICES], [None; Cell::INDICES]);
        let mut reached = Vec::with_capacity(Cell::INDICES);
        for start in starts {
            distances[start.index()] = Some(0);
            reached.push(start);
        }
        let mut done = 0;
        while let Some(&cell) = reached.get(done) {
            done += 1;
            for direction in preference {
                let next = cell.towards(direction);
                if distances[next.index()].is_none() && is_open(next) {
                    distances[next.index()] = distances[cell.index()].map(|steps| steps + 1);
                    first_steps[next.index()] = first_steps[cell.index()].or(Some(direction));
                    reached.push(next);
                }
            }
        }
        Self { distances, first_steps, reached }
    }

    pub fn distance(&self, cell: Cell) -> Option<i64> {
        self.distances[cell.index()].map(i64::from)
    }

    /// The first step towards the cell that is worth most for its distance, if any is worth
    /// something. The greater `patience` is, the less distance matters.
    pub fn towards_best(&self, patience: i64, worth: impl Fn(Cell) -> i64) -> Option<Direction> {
        let (mut best, mut step) = ((0, 1), None);
        for &cell in &self.reached {
            let (worth, cost) = (worth(cell), self.distance(cell)? + patience);
            if worth * best.1 > best.0 * cost {
                (best, step) = ((worth, cost), self.first_steps[cell.index()]);
            }
        }
        step
    }
}
