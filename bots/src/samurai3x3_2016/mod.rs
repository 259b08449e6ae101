//! The house players of SamurAI 3x3 2016, each of which commands an army.

mod army;

use std::io::{self, BufRead, ErrorKind};

use shiai_rules::random::Random;
use shiai_rules::samurai3x3_2016::code;

use crate::lines::Lines;
use crate::samurai3x3::{NAMES, Strategy, strategy};
use crate::{House, Player};
use army::Army;

pub const HOUSE: House = House { game: "samurai3x3-2016", names: NAMES, player };

fn player(name: &str, seed: u32) -> Option<Box<dyn Player>> {
    let random = Random::new(seed.into());
    Some(Box::new(General { strategy: strategy(name)?, random, army: None, in_turn: false }))
}

struct General {
    strategy: Strategy,
    random: Random,
    /// `None` until the game information has come.
    army: Option<Army>,
    /// Whether the last message began a turn.
    in_turn: bool,
}

impl Player for General {
    fn read(&mut self, input: &mut dyn BufRead) -> io::Result<bool> {
        let lines = &mut Lines::new(input);
        self.in_turn = self.army.is_some();
        let outcome = match &mut self.army {
            Some(army) => army.read_turn(lines),
            None => Army::read_game(lines).map(|army| self.army = Some(army)),
        };
        match outcome {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    fn reply(&mut self) -> String {
        let Some(army) = self.army.as_mut().filter(|_| self.in_turn) else { return "0\n".into() };
        let (id, plan) = army.best_order(self.strategy, &mut self.random);
        let mut reply = format!("{} ", id.weapon() as u8);
        for action in plan.actions {
            reply += &format!("{} ", code(action));
        }
        reply + "0\n"
    }
}
