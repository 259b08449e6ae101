//! A game outside any tournament, as the contests' own logs hold it.

use std::time::Duration;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Ask, BadReply, GAMES, Game, Play, Record, SeatRecord, Turn, Verdict};

/// A record, and who played.
#[derive(Clone, Debug, PartialEq)]
pub struct Log {
    /// By player.
    pub names: Vec<String>,
    pub record: Record,
}

/// Why a contest's log cannot be read, with the line or the turn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadLog(pub String);

/// shiai's own file of one game. A line of `shiai games --json --records` is one too.
#[derive(Serialize, Deserialize)]
struct GameFile {
    seats: Vec<Named>,
    record: Record,
}

#[derive(Serialize, Deserialize)]
struct Named {
    name: String,
}

impl Log {
    /// Reads a game file, or the official log of whichever game it is of. `None` if it looks like
    /// neither.
    pub fn read(text: &str) -> Option<Result<Self, BadLog>> {
        #[derive(Deserialize)]
        struct Mark {
            #[serde(rename = "record")]
            _record: IgnoredAny,
        }
        if serde_json::from_str::<Mark>(text).is_err() {
            let damage = || {
                let error = serde_json::from_str::<IgnoredAny>(text).err()?;
                let is_meant = text.trim_start().starts_with('{');
                is_meant.then(|| Err(BadLog(format!("this JSON is damaged: {error}"))))
            };
            return GAMES.iter().find_map(|game| game.read_log(text)).or_else(damage);
        }
        let file = serde_json::from_str(text).map_err(|error| BadLog(error.to_string()));
        Some(file.and_then(|GameFile { seats, record }| {
            Self::by_seat(seats.into_iter().map(|seat| seat.name).collect(), record)
        }))
    }

    /// From the name in each seat.
    pub fn by_seat(seats: Vec<String>, record: Record) -> Result<Self, BadLog> {
        let game = record.rules().map_err(|error| BadLog(error.to_string()))?;
        let mut names = vec![String::new(); game.players()];
        game.seats().iter().zip(seats).for_each(|(&player, name)| names[player] = name);
        Ok(Self { names, record })
    }

    /// As a game file.
    pub fn to_json(&self) -> String {
        let players = self.record.rules().map_or(&[][..], |game| game.seats());
        let seats =
            players.iter().map(|&player| Named { name: self.names[player].clone() }).collect();
        let file = GameFile { seats, record: self.record.clone() };
        serde_json::to_string(&file).expect("a record has only string keys") + "\n"
    }
}

/// Writes a record while it passes replies on to a play.
pub struct Scribe(Record);

impl Scribe {
    pub fn new(game: &dyn Game, setup: Value) -> Self {
        Self(Record {
            version: Record::VERSION,
            game: game.id().into(),
            setup,
            turns: Vec::new(),
            seats: vec![SeatRecord::default(); game.seats().len()],
            scores: Vec::new(),
            frames: Vec::new(),
        })
    }

    /// Counts `reply` as in time, whatever `elapsed` is. One that the rules refuse is recorded too.
    pub fn reply(
        &mut self,
        play: &mut dyn Play,
        ask: &Ask,
        reply: String,
        elapsed: Duration,
    ) -> Result<(), BadReply> {
        let wall_us = elapsed.min(ask.limit).as_micros() as u64;
        let outcome = play.reply(&reply, Duration::from_micros(wall_us));
        self.0.turns.push(Turn { seat: ask.seat, reply: Some(reply), wall_us, cpu_us: 0 });
        outcome.inspect_err(|bad| self.put_out(ask, Verdict::BadReply, &bad.0))
    }

    pub fn fault(&mut self, play: &mut dyn Play, ask: &Ask, verdict: Verdict, why: &str) {
        play.fault();
        self.0.turns.push(Turn { seat: ask.seat, reply: None, wall_us: 0, cpu_us: 0 });
        self.put_out(ask, verdict, why);
    }

    fn put_out(&mut self, ask: &Ask, verdict: Verdict, why: &str) {
        let seat = &mut self.0.seats[ask.seat];
        (seat.verdict, seat.reason) = (verdict, format!("{}: {why}", moment(ask.turn)));
    }

    pub fn finish(self, play: &dyn Play) -> Record {
        Record { scores: play.scores(), ..self.0 }
    }
}

/// An ask's turn in words.
pub fn moment(turn: Option<u32>) -> String {
    turn.map_or("greeting".into(), |turn| format!("turn {turn}"))
}
