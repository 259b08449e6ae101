//! Tries every useful way to spend one turn's budget.

use shiai_rules::random::Random;
use shiai_rules::samurai3x3::{Action, Field, Grid, SamuraiId};

use super::worth::Worth;
use super::{Plan, View};

/// Where a plan leads.
pub struct Outcome<'a> {
    pub field: &'a Field,
    /// What is left to gain.
    pub worth: &'a Worth,
    /// How far the plan widens its side's lead in cells.
    pub gain: i32,
}

/// The plan, made of `repertoire`, whose outcome has the greatest `value`. A lot breaks ties.
pub fn best_plan(
    view: &View,
    worth: &Worth,
    repertoire: &[Action],
    random: &mut Random,
    value: impl Fn(&Outcome) -> i32,
) -> Plan {
    let mut best = (i32::MIN, 0);
    let mut best_plan = Vec::new();
    let mut search = Search {
        me: view.me,
        repertoire,
        plan: Vec::new(),
        arrivals: Grid::filled([0; 2]),
        visit: |outcome: &Outcome, plan: &Vec<Action>| {
            let merit = (value(outcome), random.below(u32::MAX));
            if merit > best {
                best = merit;
                best_plan.clone_from(plan);
            }
        },
    };
    search.explore(&mut view.field.clone(), worth, Action::BUDGET, None);
    let idle = value(&Outcome { field: &view.field, worth, gain: 0 });
    Plan { actions: best_plan, benefit: best.0 - idle }
}

struct Search<'a, V> {
    me: SamuraiId,
    repertoire: &'a [Action],
    plan: Vec<Action>,
    /// By cell and by being hidden: one more than the most budget that a plan without an occupy has
    /// arrived with. Arriving again with no more than that can lead to nothing new.
    arrivals: Grid<[u8; 2]>,
    visit: V,
}

impl<V: FnMut(&Outcome, &Vec<Action>)> Search<'_, V> {
    /// `gained` is `None` until the plan has had its occupy; the budget has no room for two.
    fn explore(&mut self, field: &mut Field, worth: &Worth, budget: u32, gained: Option<i32>) {
        let start = field[self.me];
        if gained.is_none() {
            let arrival = &mut self.arrivals[start.cell][usize::from(start.hidden)];
            if budget < u32::from(*arrival) {
                return;
            }
            *arrival = budget as u8 + 1;
        }
        (self.visit)(&Outcome { field, worth, gain: gained.unwrap_or(0) }, &self.plan);

        for &action in self.repertoire {
            let Some(left) = budget.checked_sub(action.cost()) else { continue };
            if !field.allows(self.me, action) {
                continue;
            }
            self.plan.push(action);
            if let Action::Occupy(direction) = action {
                let (mut field, mut worth) = (field.clone(), worth.clone());
                field.act(self.me, action);
                let gain = worth.take(self.me.weapon().reach(start.cell, direction));
                self.explore(&mut field, &worth, left, Some(gain));
            } else {
                // Only the samurai itself changes, so there is no need to copy the field.
                field.act(self.me, action);
                self.explore(field, worth, left, gained);
                field[self.me] = start;
            }
            self.plan.pop();
        }
    }
}
