//! `greedy` paints the most it can and pays no heed to other samurai.

use shiai_rules::random::Random;
use shiai_rules::samurai3x3::{Action, Cell, SamuraiId};

use super::search::{Outcome, best_plan};
use super::worth::{Shapes, Worth};
use super::{Plan, View};

/// The value of one cell of lead. A step towards open ground is worth 1.
pub const CELL: i32 = 10;

/// The value of a cell that could be gained in the next turn.
const PROSPECT: i32 = 3;

pub fn plan(view: &View, random: &mut Random) -> Plan {
    let worth = Worth::new(&view.field);
    let painter = Painter::new(view, &worth);
    let occupy_and_move = &Action::ALL[..8];
    best_plan(view, &worth, occupy_and_move, random, |outcome| painter.value(outcome))
}

/// Values an outcome by the ground that it gains and the ground that it brings within reach.
pub struct Painter {
    me: SamuraiId,
    shapes: Shapes,
    /// The nearest cell still to be had, which leads the samurai out of its side's own ground.
    goal: Cell,
}

impl Painter {
    pub fn new(view: &View, worth: &Worth) -> Self {
        let here = view.field[view.me].cell;
        let open = view.field.size.cells().filter(|&cell| worth.of(cell) > 0);
        let goal = open.min_by_key(|cell| cell.distance(here));
        Self { me: view.me, shapes: Shapes::new(view.me.weapon()), goal: goal.unwrap_or(here) }
    }

    pub fn value(&self, outcome: &Outcome) -> i32 {
        let cell = outcome.field[self.me].cell;
        let outlook = match outcome.worth.best_from(cell, &self.shapes) {
            0 => -cell.distance(self.goal),
            next => PROSPECT * next,
        };
        CELL * outcome.gain + outlook
    }
}
