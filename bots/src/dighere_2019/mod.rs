//! The house players of Dig Here. They share a [`View`] and differ in their [`Strategy`].

mod dog;
mod memory;
mod routes;
mod samurai;
mod view;

use std::io::{self, BufRead, ErrorKind};

use shiai_rules::dighere_2019::{Plan, Role};
use shiai_rules::random::Random;

use crate::lines::Lines;
use crate::{House, Player};
use memory::Memory;
use view::View;

pub const HOUSE: House =
    House { game: "dighere-2019", names: &["idle", "random", "greedy"], player };

/// Chooses the plan of one step.
type Strategy = fn(&View, &Memory, &mut Random) -> Plan;

fn player(name: &str, seed: u32) -> Option<Box<dyn Player>> {
    let strategy: Strategy = match name {
        "idle" => |_, _, _| Plan::Stay,
        "random" => |view, _, random| any(view.possible_plans(), random),
        "greedy" => greedy,
        _ => return None,
    };
    let random = Random::new(seed.into());
    Some(Box::new(Agent { strategy, random, view: None, memory: Memory::default() }))
}

struct Agent {
    strategy: Strategy,
    random: Random,
    /// `None` until the first state has come.
    view: Option<View>,
    memory: Memory,
}

impl Player for Agent {
    fn read(&mut self, input: &mut dyn BufRead) -> io::Result<bool> {
        match View::read(&mut Lines::new(input)) {
            Ok(view) => {
                self.memory.learn(self.view.insert(view));
                Ok(true)
            }
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Ok(false),
            Err(error) => Err(error),
        }
    }

    fn reply(&mut self) -> String {
        let choose = |view| (self.strategy)(view, &self.memory, &mut self.random);
        format!("{}\n", self.view.as_ref().map_or(Plan::Stay, choose).code())
    }
}

fn greedy(view: &View, memory: &Memory, random: &mut Random) -> Plan {
    // Two agents that want the same cell would otherwise collide for ever.
    if view.thwarted && random.below(2) == 0 {
        return stroll(view, random);
    }
    let plan = match view.role() {
        Role::Samurai => samurai::plan(view, memory, random),
        Role::Dog => dog::plan(view, memory, random),
    };
    plan.unwrap_or_else(|| stroll(view, random))
}

fn stroll(view: &View, random: &mut Random) -> Plan {
    any(view.possible_plans().filter(|plan| matches!(plan, Plan::Move(_))), random)
}

fn any(plans: impl Iterator<Item = Plan>, random: &mut Random) -> Plan {
    best(plans.map(|plan| (0, plan)), random).unwrap_or_default()
}

/// One of the plans of the greatest value, by lot.
fn best(plans: impl Iterator<Item = (i64, Plan)>, random: &mut Random) -> Option<Plan> {
    plans.max_by_key(|&(value, _)| (value, random.below(u32::MAX))).map(|(_, plan)| plan)
}
