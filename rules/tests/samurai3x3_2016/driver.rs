//! Plays scripted games and reads what the seats are told.

use std::time::Duration;

use serde_json::{Value, json};
use shiai_rules::samurai3x3_2016::Samurai3x3;
use shiai_rules::scene::Scene;
use shiai_rules::{Ask, BadReply, Game, Log, Picture, Play, Scribe, Step, Verdict};

/// Names no samurai, so it changes nothing.
pub const PASS: &str = "3 0";

/// A game with its next ask in hand.
pub struct Driver {
    play: Box<dyn Play>,
    scribe: Scribe,
    /// `None` once the game is over.
    pub ask: Option<Ask>,
}

impl Driver {
    /// At the first greeting.
    pub fn new(setup: Value) -> Self {
        let play = Samurai3x3.start(&setup).unwrap();
        let mut game = Self { play, scribe: Scribe::new(&Samurai3x3, setup), ask: None };
        game.step();
        game
    }

    /// At turn 0.
    pub fn greeted() -> Self {
        let mut game = Self::new(json!({}));
        game.at(0);
        game
    }

    /// At turn 12, with the swords of side 0 on (6,7) and those of side 1 on (8,7).
    pub fn face_to_face() -> Self {
        let mut game = Self::greeted();
        game.order(0, "1 6 6 6 0").order(1, "1 8 8 8 0");
        game.order(6, "1 6 6 6 0").order(7, "1 8 8 8 0").at(12);
        game
    }

    fn step(&mut self) {
        self.ask = self.play.step().map(|step| match step {
            Step::Ask(ask) => ask,
            Step::Tell { .. } => panic!("this game has no closing message"),
        });
    }

    pub fn message(&self) -> String {
        String::from_utf8(self.ask.as_ref().unwrap().message.clone()).unwrap()
    }

    pub fn scene(&self) -> Scene {
        let Picture::Board(scene) = self.play.picture() else { panic!("no board") };
        scene
    }

    /// Takes 7.9 ms.
    pub fn reply(&mut self, reply: &str) -> Result<(), BadReply> {
        let (ask, elapsed) = (self.ask.as_ref().unwrap(), Duration::from_micros(7900));
        let outcome = self.scribe.reply(self.play.as_mut(), ask, reply.into(), elapsed);
        self.step();
        outcome
    }

    pub fn fault(&mut self) {
        self.scribe.fault(self.play.as_mut(), self.ask.as_ref().unwrap(), Verdict::Exited, "gone");
        self.step();
    }

    /// A canonical reply, or `None` for a fault.
    pub fn answer(&mut self, reply: Option<&str>) {
        match reply {
            Some(reply) => self.reply(reply).unwrap(),
            None => self.fault(),
        }
    }

    /// Gives the current ask's reader these pieces of output and then its end. Returns the reply
    /// and how many bytes it took.
    pub fn read(self, chunks: &[&[u8]]) -> Result<Option<(String, usize)>, BadReply> {
        crate::reading::read(self.ask.unwrap().reader, chunks.iter().copied())
    }

    fn pass_until(&mut self, turn: u32) {
        while let Some(ask) = self.ask.as_ref().filter(|ask| ask.turn < Some(turn)) {
            self.reply(if ask.turn.is_some() { PASS } else { "0" }).unwrap();
        }
    }

    /// Passes until this turn, and returns what its seat is told.
    pub fn at(&mut self, turn: u32) -> Told {
        self.pass_until(turn);
        let told = Told::parse(&self.message());
        assert_eq!(told.turn, turn as i32);
        told
    }

    /// Passes until this turn, and replies.
    pub fn order(&mut self, turn: u32, reply: &str) -> &mut Self {
        self.at(turn);
        self.reply(reply).unwrap();
        self
    }

    /// Passes to the end.
    pub fn finish(mut self) -> Log {
        self.pass_until(u32::MAX);
        let names = vec!["a \"b\"".into(), "侍".into()];
        Log { names, record: self.scribe.finish(self.play.as_ref()) }
    }

    pub fn scores(self) -> Vec<(i64, i64)> {
        let scores = self.finish().record.scores;
        scores.iter().map(|score| (score.occupation, score.winning)).collect()
    }
}

/// The numbers of a turn's message.
pub struct Told {
    pub turn: i32,
    /// x, y, done, hidden and cure.
    pub samurai: Vec<[i32; 5]>,
    pub rows: Vec<Vec<i32>>,
}

impl Told {
    pub fn parse(message: &str) -> Self {
        let numbers = |line: &str| line.split_whitespace().map(|n| n.parse().unwrap()).collect();
        let lines: Vec<Vec<i32>> = message.lines().map(numbers).collect();
        let samurai = lines[1..7].iter().map(|line| line[..].try_into().unwrap()).collect();
        Self { turn: lines[0][0], samurai, rows: lines[7..].to_vec() }
    }

    /// The cells that show this digit, as (x, y), row by row.
    pub fn cells(&self, digit: i32) -> Vec<(i32, i32)> {
        let rows = self.rows.iter().zip(0..);
        let cells = rows.flat_map(|(row, y)| row.iter().zip(0..).map(move |(&d, x)| (d, (x, y))));
        cells.filter(|&(shown, _)| shown == digit).map(|(_, cell)| cell).collect()
    }
}
