//! One game as it is handed out, and whether a record is of that game.

use serde_json::Value;
use shiai_rules::{Record, Verdict};

use crate::{Build, Hash};

/// Everything that a referee needs to play one game.
#[derive(Clone, Debug, PartialEq)]
pub struct Fixture {
    pub game: String,
    pub setup: Value,
    /// By player.
    pub programs: Vec<Runnable>,
    /// By seat.
    pub seeds: Vec<u32>,
    /// An organiser's own referee, built.
    pub referee: Option<Hash>,
}

/// A program after its build.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Runnable {
    House(String),
    Built(Hash),
    Failed(String),
}

impl From<Build> for Runnable {
    fn from(build: Build) -> Self {
        match build {
            Build::Ready(built) => Self::Built(built),
            Build::Failed(reason) => Self::Failed(reason),
        }
    }
}

/// Which game a record says that it is.
#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    game: String,
    setup: Value,
    /// Each seat's seed, and whether it had no program, if it was ever asked.
    seats: Vec<(u32, Option<bool>)>,
}

impl Claim {
    pub fn of(record: &Record) -> Self {
        let seats = record.seats.iter().enumerate().map(|(number, seat)| {
            let asked = record.turns.iter().any(|turn| turn.seat == number);
            (seat.seed, asked.then_some(seat.verdict == Verdict::BuildFailed))
        });
        Self { game: record.game.clone(), setup: record.setup.clone(), seats: seats.collect() }
    }

    /// How it differs from the game that was due, if it does.
    pub fn misfit(&self, due: &Fixture) -> Option<String> {
        if self.game != due.game {
            return Some(format!("it is a game of {:?}, not of {}", self.game, due.game));
        } else if self.setup != due.setup {
            let mut keys = due.setup.as_object().into_iter().flatten();
            let key = keys.find(|(key, value)| self.setup.get(key) != Some(value));
            let what = key.map_or("its setup".into(), |(key, _)| format!("`{key}` in its setup"));
            return Some(format!("{what} is not what the settings, lots and standings give"));
        } else if self.seats.len() != due.seeds.len() {
            return Some(format!("it has {} seats, not {}", self.seats.len(), due.seeds.len()));
        }
        let players =
            shiai_rules::game_of(&due.game, &due.setup).map_or(&[][..], |game| game.seats());
        players.iter().enumerate().find_map(|(seat, &player)| {
            let ((seed, unbuilt), lot) = (self.seats[seat], due.seeds[seat]);
            let failed = matches!(due.programs[player], Runnable::Failed(_));
            if seed != lot {
                Some(format!("seat {seat} has the seed {seed}, and its lot gives {lot}"))
            } else {
                (unbuilt == Some(!failed))
                    .then(|| format!("the verdict of seat {seat} does not fit its program's build"))
            }
        })
    }
}
