//! The house players of SamurAI 3x3 2015. They share a [`View`] and differ in their [`Strategy`].

mod greedy;
mod hunter;
mod search;
mod view;
mod worth;

use std::io::{self, BufRead, ErrorKind};

use shiai_rules::random::Random;
use shiai_rules::samurai3x3::Action;
use shiai_rules::samurai3x3_2015::ACTIONS;

use crate::lines::Lines;
use crate::{House, Player};
use view::View;

pub const HOUSE: House =
    House { game: "samurai3x3-2015", names: &["idle", "random", "greedy", "hunter"], player };

/// Chooses the actions of one turn.
type Strategy = fn(&View, &mut Random) -> Vec<Action>;

fn player(name: &str, seed: u32) -> Option<Box<dyn Player>> {
    let strategy: Strategy = match name {
        "idle" => |_, _| Vec::new(),
        "random" => wander,
        "greedy" => greedy::plan,
        "hunter" => hunter::plan,
        _ => return None,
    };
    Some(Box::new(Samurai { strategy, random: Random::new(seed.into()), view: None }))
}

struct Samurai {
    strategy: Strategy,
    random: Random,
    /// `None` until the game information has come.
    view: Option<View>,
}

impl Player for Samurai {
    fn read(&mut self, input: &mut dyn BufRead) -> io::Result<bool> {
        let lines = &mut Lines::new(input);
        let outcome = match &mut self.view {
            Some(view) => view.read_turn(lines),
            None => View::read_game(lines).map(|view| {
                self.view = Some(view);
                true
            }),
        };
        match outcome {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Ok(false),
            outcome => outcome,
        }
    }

    fn reply(&mut self) -> String {
        // A lone 0 is both the acknowledgement and a pass.
        let actions = match &self.view {
            Some(view) if view.may_act => (self.strategy)(view, &mut self.random),
            _ => Vec::new(),
        };
        let mut reply = String::new();
        for action in actions {
            let index = ACTIONS.iter().position(|&known| known == action);
            reply += &format!("{} ", 1 + index.expect("every action has a code"));
        }
        reply + "0\n"
    }
}

/// Takes any action that is possible, until none is.
fn wander(view: &View, random: &mut Random) -> Vec<Action> {
    let mut field = view.field.clone();
    let mut budget = Action::BUDGET;
    let mut actions = Vec::new();
    loop {
        let possible = |action: &Action| action.cost() <= budget && field.allows(view.me, *action);
        let choices: Vec<_> = ACTIONS.into_iter().filter(possible).collect();
        if choices.is_empty() {
            return actions;
        }
        let action = choices[random.below(choices.len() as u32) as usize];
        field.act(view.me, action);
        budget -= action.cost();
        actions.push(action);
    }
}
