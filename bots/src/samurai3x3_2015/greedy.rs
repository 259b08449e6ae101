//! `greedy` paints the most it can and pays no heed to other samurai.

use shiai_rules::samurai3x3::{Action, Cell, Direction, SamuraiId};
use shiai_rules::samurai3x3_2015::ACTIONS;

use super::search::{Outcome, best_plan, gain};
use super::view::{OWN_SIDE, View};
use crate::random::Random;

/// The value of one cell of lead. A step towards open ground is worth 1.
pub const CELL: i32 = 10;

/// The value of a cell that could be gained in the next turn.
const PROSPECT: i32 = 3;

pub fn plan(view: &View, random: &mut Random) -> Vec<Action> {
    let painter = Painter::new(view);
    let occupy_and_move = &ACTIONS[..8];
    best_plan(view, occupy_and_move, random, |outcome| painter.value(outcome))
}

/// Values an outcome by the ground that it gains and the ground that it brings within reach.
pub struct Painter {
    me: SamuraiId,
    /// The nearest cell still to be had, which leads the samurai out of its side's own ground.
    goal: Cell,
}

impl Painter {
    pub fn new(view: &View) -> Self {
        let (field, here) = (&view.field, view.field[view.me].cell);
        let open = |&cell: &Cell| !field.is_friendly(cell, OWN_SIDE) && field.is_occupiable(cell);
        let goal = field.size.cells().filter(open).min_by_key(|cell| cell.distance(here));
        Self { me: view.me, goal: goal.unwrap_or(here) }
    }

    pub fn value(&self, outcome: &Outcome) -> i32 {
        let gains = Direction::ALL.map(|direction| gain(outcome.field, self.me, direction));
        let outlook = match gains.into_iter().fold(0, i32::max) {
            0 => -outcome.field[self.me].cell.distance(self.goal),
            next => PROSPECT * next,
        };
        CELL * outcome.gain + outlook
    }
}
