//! One turn's actions, taken out of one budget.

use super::{Action, Cell, Direction, Field, SamuraiId};

/// What a turn has achieved so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct Effort {
    /// How many actions succeeded.
    pub performed: usize,
    spent: u32,
    /// The budget has no room for a second occupy.
    strike: Option<(SamuraiId, Cell, Direction)>,
}

impl Effort {
    pub fn affords(&self, action: Action) -> bool {
        self.spent + action.cost() <= Action::BUDGET
    }

    /// Carries the action out if the budget and the field allow it, and says whether it did.
    pub fn perform(&mut self, field: &mut Field, id: SamuraiId, action: Action) -> bool {
        if !self.affords(action) || !field.act(id, action) {
            return false;
        }
        self.performed += 1;
        self.spent += action.cost();
        if let Action::Occupy(direction) = action {
            self.strike = Some((id, field[id].cell, direction));
        }
        true
    }

    /// The cells under the weapon, whether or not they could be taken.
    pub(super) fn reach(&self) -> impl Iterator<Item = Cell> {
        self.strike.into_iter().flat_map(|(id, from, way)| id.weapon().reach(from, way))
    }
}
