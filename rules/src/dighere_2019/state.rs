//! The position, and what one step does to it.

use super::field::Field;
use super::{Cell, Direction, Plan, Treasure};

pub(super) struct State {
    /// As it is now.
    pub field: Field,
    /// By team.
    pub scores: [i32; 2],
}

impl State {
    pub fn has_treasure(&self) -> bool {
        !(self.field.known.is_empty() && self.field.hidden.is_empty())
    }

    /// The hidden treasure around a cell, in the order of the directions.
    pub fn hidden_around(&self, cell: Cell) -> impl Iterator<Item = Treasure> + Clone {
        let mut found = [None; 8];
        for treasure in self.field.hidden.iter().filter(|treasure| treasure.cell.touches(cell)) {
            let side = Direction::ALL.iter().position(|&side| cell.towards(side) == treasure.cell);
            found[side.expect("it is a neighbour")] = Some(*treasure);
        }
        found.into_iter().flatten()
    }

    /// Plays one step and returns the actions.
    pub fn resolve(&mut self, plans: [Plan; 4]) -> [Plan; 4] {
        let targets: [_; 4] = std::array::from_fn(|seat| self.target(seat, plans[seat]));
        let mut actions = [Plan::Stay; 4];
        for seat in 0..4 {
            if let (Some(_), Some(direction)) = (targets[seat], plans[seat].direction()) {
                self.field.agents[seat].direction = direction;
                actions[seat] = plans[seat];
            }
        }

        let moves: [_; 4] = std::array::from_fn(|seat| {
            targets[seat].filter(|_| matches!(plans[seat], Plan::Move(_)))
        });
        for (seat, target) in moves.into_iter().enumerate() {
            let Some(cell) = target else { continue };
            if moves.iter().filter(|&&other| other == target).count() > 1 {
                actions[seat] = Plan::Stay;
            } else {
                self.field.agents[seat].cell = cell;
            }
        }

        let both_dig = matches!(plans, [Plan::Dig(_), Plan::Dig(_), ..]);
        for seat in 0..2 {
            match (plans[seat], targets[seat]) {
                (Plan::Dig(_), Some(cell)) if self.is_occupied(cell) => actions[seat] = Plan::Stay,
                (Plan::Dig(_), Some(cell)) => {
                    self.dig(seat, cell, both_dig && targets[0] == targets[1]);
                }
                (Plan::Plug(_), Some(cell)) => self.plug(cell),
                _ => {}
            }
        }

        // Only a dog that has just moved can be on hidden treasure.
        for dog in &self.field.agents[2..] {
            self.field.known.extend(take(&mut self.field.hidden, dog.cell));
        }
        actions
    }

    /// The cell that a plan is aimed at, unless the plan fails whatever the others do.
    fn target(&self, seat: usize, plan: Plan) -> Option<Cell> {
        let cell = self.field.agents[seat].cell.towards(plan.direction()?);
        let possible = cell.is_within(self.field.size)
            && !self.is_occupied(cell)
            && self.field.holes.contains(&cell) == matches!(plan, Plan::Plug(_));
        possible.then_some(cell)
    }

    fn is_occupied(&self, cell: Cell) -> bool {
        self.field.agents.iter().any(|agent| agent.cell == cell)
    }

    fn dig(&mut self, team: usize, cell: Cell, shared: bool) {
        let Field { known, hidden, holes, .. } = &mut self.field;
        match take(known, cell).or_else(|| take(hidden, cell)) {
            Some(found) if shared => self.scores = self.scores.map(|had| had + found.amount / 2),
            Some(found) => self.scores[team] += found.amount,
            None => {}
        }
        if !holes.contains(&cell) {
            holes.push(cell);
        }
    }

    fn plug(&mut self, cell: Cell) {
        if let Some(index) = self.field.holes.iter().position(|&hole| hole == cell) {
            self.field.holes.swap_remove(index);
        }
    }
}

/// Players see the order of the list, so the way of removing is part of the rules.
fn take(treasures: &mut Vec<Treasure>, cell: Cell) -> Option<Treasure> {
    let index = treasures.iter().position(|treasure| treasure.cell == cell)?;
    Some(treasures.swap_remove(index))
}
