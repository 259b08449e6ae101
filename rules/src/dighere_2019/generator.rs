//! Makes fields of the contest's dimensions, for games that are given none.
//!
//! A half turn maps each team's start to the other's, and the holes and known treasure to
//! themselves. So only the hidden treasure can favour a team.

use std::ops::RangeInclusive;

use super::field::{Agent, Field};
use super::redraw::bury;
use super::{Cell, Direction, Treasure};
use crate::random::Random;

const TREASURE: i32 = 400;

pub(super) fn generate(seed: u64) -> Field {
    let random = &mut Random::new(seed);
    let size = among(6..=12, random);
    let mut pairs = opposite_pairs(size, random);
    let starts = pairs.split_off(pairs.len() - 2).concat();

    // No agent starts walled in, and two thirds of the ground stay open.
    let terrain = Terrain::draw(size, random);
    let (mut holes, mut open) = (Vec::new(), Vec::new());
    for pair in pairs {
        let allowed = holes.len() + 2 <= (size * size / 3) as usize
            && !starts.iter().any(|start| start.touches(pair[0]));
        if allowed && terrain.has_holes(pair, random) {
            holes.extend(pair);
        } else {
            open.push(pair);
        }
    }

    let mut known = Vec::new();
    for pair in open.iter().take(among(1..=3, random) as usize) {
        let amount = 2 * among(3..=20, random);
        known.extend(pair.map(|cell| Treasure { cell, amount }));
    }

    let facing = |seat: usize| Direction::ALL[seat % 2 * 4];
    let agents = std::array::from_fn(|seat| Agent { cell: starts[seat], direction: facing(seat) });
    let mut field =
        Field { size, steps: 100, think_ms: 10_000, agents, holes, known, hidden: Vec::new() };
    let count = among(size - 2..=2 * size - 2, random) as usize;
    field.hidden = bury(&field, count, TREASURE - field.treasure(), random);
    field
}

/// Every cell but the centre with its opposite, in random order both among and within pairs.
fn opposite_pairs(size: i32, random: &mut Random) -> Vec<[Cell; 2]> {
    let pair = |cell: Cell| [cell, Cell::new(size - 1 - cell.x, size - 1 - cell.y)];
    let mut pairs: Vec<_> = Cell::all(size).take((size * size / 2) as usize).map(pair).collect();
    pairs.iter_mut().for_each(|pair| random.shuffle(pair));
    random.shuffle(&mut pairs);
    pairs
}

/// The pattern of a field's holes.
#[derive(Clone, Copy)]
enum Terrain {
    Scattered {
        percent: i32,
    },
    /// A square ring, this far from the border.
    Moat {
        inset: i32,
    },
    /// This column and its opposite.
    Trenches {
        x: i32,
    },
    Diagonals,
    Lattice,
}

impl Terrain {
    fn draw(size: i32, random: &mut Random) -> Self {
        match random.below(6) {
            0 => Self::Moat { inset: among(1..=size / 2 - 2, random) },
            1 => Self::Trenches { x: among(1..=(size - 1) / 2, random) },
            2 => Self::Diagonals,
            3 => Self::Lattice,
            _ => Self::Scattered { percent: among(10..=35, random) },
        }
    }

    fn has_holes(self, pair: [Cell; 2], random: &mut Random) -> bool {
        // A few gaps let dogs through a pattern, and a few strays vary it.
        let drawn = |on_pattern: bool| if on_pattern { 85 } else { 5 };
        let [left, top] = [pair[0].x.min(pair[1].x), pair[0].y.min(pair[1].y)];
        let percent = match self {
            Self::Scattered { percent } => percent,
            Self::Moat { inset } => drawn(left.min(top) == inset),
            Self::Trenches { x } => drawn(left == x),
            Self::Diagonals => drawn(left == top),
            Self::Lattice => drawn(left % 2 == 1 && top % 2 == 1),
        };
        among(1..=100, random) <= percent
    }
}

fn among(range: RangeInclusive<i32>, random: &mut Random) -> i32 {
    range.start() + random.below(range.end().abs_diff(*range.start()) + 1).cast_signed()
}
