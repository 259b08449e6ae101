//! What one message says.

use std::io;

use shiai_rules::dighere_2019::{Cell, Plan, Role, SIZES, Treasure};

use crate::lines::Lines;

pub struct View {
    pub seat: usize,
    pub size: i32,
    /// By [`Cell::index`].
    holes: Vec<bool>,
    pub known: Vec<Treasure>,
    pub sensed: Vec<Treasure>,
    /// By seat.
    pub agents: [Cell; 4],
    /// The last plan of this seat failed.
    pub thwarted: bool,
    /// The sum of known and hidden treasure.
    pub remaining: i32,
}

impl View {
    pub fn read(lines: &mut Lines) -> io::Result<Self> {
        let [seat @ 0..4] = lines.integers()? else { return Err(lines.unexpected()) };
        let [size] = lines.integers()?;
        if !SIZES.contains(&size) {
            return Err(lines.unexpected());
        }
        let ([_step], [_steps]) = (lines.integers()?, lines.integers()?);
        let mut holes = vec![false; (size * size) as usize];
        for [x, y] in list(lines, size)? {
            holes[Cell::new(x, y).index(size)] = true;
        }
        let treasure = |[x, y, amount]: [i32; 3]| Treasure { cell: Cell::new(x, y), amount };
        let known = list(lines, size)?.into_iter().map(treasure).collect();
        let sensed = list(lines, size)?.into_iter().map(treasure).collect();
        let places: [_; 8] = lines.integers()?;
        let agents = std::array::from_fn(|seat| Cell::new(places[2 * seat], places[2 * seat + 1]));
        if !agents.iter().all(|agent: &Cell| agent.is_within(size)) {
            return Err(lines.unexpected());
        }
        let (plans, actions) = (lines.integers::<4>()?, lines.integers::<4>()?);
        let ([_red, _blue], [remaining]) = (lines.integers()?, lines.integers()?);
        let [_time_left] = lines.integers()?;
        let seat = seat as usize;
        let thwarted = plans[seat] != actions[seat];
        Ok(Self { seat, size, holes, known, sensed, agents, thwarted, remaining })
    }

    pub fn role(&self) -> Role {
        Role::of(self.seat)
    }

    pub fn has_hole(&self, cell: Cell) -> bool {
        self.holes[cell.index(self.size)]
    }

    /// On the field, with no agent on it.
    pub fn is_vacant(&self, cell: Cell) -> bool {
        cell.is_within(self.size) && !self.agents.contains(&cell)
    }

    /// The plans that succeed if the other agents stay.
    pub fn possible_plans(&self) -> impl Iterator<Item = Plan> {
        (0..24).map(|code| Plan::from_code(code, self.role())).filter(|plan| {
            plan.direction().map(|way| self.agents[self.seat].towards(way)).is_some_and(|cell| {
                self.is_vacant(cell) && self.has_hole(cell) == matches!(plan, Plan::Plug(_))
            })
        })
    }
}

/// A line of a count and that many items, each of which starts with a cell.
fn list<const N: usize>(lines: &mut Lines, size: i32) -> io::Result<Vec<[i32; N]>> {
    let numbers: Result<Vec<i32>, _> = lines.next()?.split(' ').map(str::parse).collect();
    if let Ok([count, rest @ ..]) = numbers.as_deref()
        && let (items, []) = rest.as_chunks::<N>()
        && usize::try_from(*count) == Ok(items.len())
        && items.iter().all(|item| Cell::new(item[0], item[1]).is_within(size))
    {
        return Ok(items.to_vec());
    }
    Err(lines.unexpected())
}
