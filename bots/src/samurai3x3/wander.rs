//! `random` takes any action that is possible, until none is.

use shiai_rules::random::Random;
use shiai_rules::samurai3x3::Action;

use super::{Plan, View};

pub fn plan(view: &View, random: &mut Random) -> Plan {
    let mut field = view.field.clone();
    let mut budget = Action::BUDGET;
    let mut plan = Plan::default();
    loop {
        let possible = |action: &Action| action.cost() <= budget && field.allows(view.me, *action);
        let choices: Vec<_> = Action::ALL.into_iter().filter(possible).collect();
        if choices.is_empty() {
            return plan;
        }
        let action = choices[random.below(choices.len() as u32) as usize];
        field.act(view.me, action);
        budget -= action.cost();
        plan.actions.push(action);
    }
}
