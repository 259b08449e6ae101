//! The house players of SamurAI 3x3 2015, each of which drives one samurai.

mod messages;

use std::io::{self, BufRead, ErrorKind};

use shiai_rules::random::Random;
use shiai_rules::samurai3x3::Action;

use crate::lines::Lines;
use crate::samurai3x3::{NAMES, Strategy, View, strategy};
use crate::{House, Player};

pub const HOUSE: House = House { game: "samurai3x3-2015", names: NAMES, player };

fn player(name: &str, seed: u32) -> Option<Box<dyn Player>> {
    let random = Random::new(seed.into());
    Some(Box::new(Samurai { strategy: strategy(name)?, random, view: None, may_act: false }))
}

struct Samurai {
    strategy: Strategy,
    random: Random,
    /// `None` until the game information has come.
    view: Option<View>,
    /// Whether the last message began a turn in which the samurai is not injured.
    may_act: bool,
}

impl Player for Samurai {
    fn read(&mut self, input: &mut dyn BufRead) -> io::Result<bool> {
        let lines = &mut Lines::new(input);
        let outcome = match &mut self.view {
            Some(view) => messages::read_turn(view, lines).map(|turn| {
                self.may_act = turn == Some(true);
                turn.is_some()
            }),
            None => messages::read_game(lines).map(|view| {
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
            Some(view) if self.may_act => (self.strategy)(view, &mut self.random).actions,
            _ => Vec::new(),
        };
        let mut reply = String::new();
        for action in actions {
            let index = Action::ALL.iter().position(|&known| known == action);
            reply += &format!("{} ", 1 + index.expect("every action has a code"));
        }
        reply + "0\n"
    }
}
