//! Plays scripted games and reads what the seats are told.

use std::time::Duration;

use serde_json::{Value, json};
use shiai_rules::samurai3x3_2015::Samurai3x3;
use shiai_rules::scene::Scene;
use shiai_rules::{Ask, BadReply, Game, Picture, Play, Step};

/// A game with its next step in hand.
pub struct Driver {
    play: Box<dyn Play>,
    step: Option<Step>,
}

impl Driver {
    /// At the first greeting.
    pub fn new(setup: Value) -> Self {
        let mut play = Samurai3x3.start(&setup).unwrap();
        Self { step: play.step(), play }
    }

    /// At turn 0.
    pub fn greeted(setup: Value) -> Self {
        let mut game = Self::new(setup);
        game.pass_until(|ask| ask.turn.is_some());
        game
    }

    /// At turn 0, with the spears and the swords within a turn of each other on the north border:
    /// seat 1 at (0,0), seat 0 at (2,0), seat 3 at (5,0) and seat 4 at (7,0).
    pub fn close_quarters() -> Self {
        Self::greeted(json!({"homes": [[2, 0], [0, 0], [0, 14], [5, 0], [7, 0], [14, 14]]}))
    }

    /// `None` once no more replies are wanted.
    pub fn ask(&self) -> Option<&Ask> {
        match &self.step {
            Some(Step::Ask(ask)) => Some(ask),
            _ => None,
        }
    }

    pub fn message(&self) -> String {
        String::from_utf8(self.ask().unwrap().message.clone()).unwrap()
    }

    pub fn scene(&self) -> Scene {
        let Picture::Board(scene) = self.play.picture() else { panic!("no board") };
        scene
    }

    pub fn reply(&mut self, reply: &str) -> Result<(), BadReply> {
        let outcome = self.play.reply(reply, Duration::ZERO);
        self.step = self.play.step();
        outcome
    }

    pub fn fault(&mut self) {
        self.play.fault();
        self.step = self.play.step();
    }

    /// Gives the current ask's reader these pieces of output and then its end. Returns the reply
    /// and how many bytes it took.
    pub fn read(self, chunks: &[&[u8]]) -> Result<Option<(String, usize)>, BadReply> {
        let Some(Step::Ask(ask)) = self.step else { panic!("no reply is awaited") };
        crate::reading::read(ask.reader, chunks.iter().copied())
    }

    pub fn pass_until(&mut self, wanted: impl Fn(&Ask) -> bool) {
        while self.ask().is_some_and(|ask| !wanted(ask)) {
            self.reply("0").unwrap();
        }
    }

    /// Passes until it is the seat's turn, and returns what it is told.
    pub fn told(&mut self, seat: usize) -> Told {
        self.pass_until(|ask| ask.seat == seat);
        Told::parse(&self.message())
    }

    /// Passes until it is the seat's turn, and replies.
    pub fn act(&mut self, seat: usize, reply: &str) -> &mut Self {
        self.pass_until(|ask| ask.seat == seat);
        self.reply(reply).unwrap();
        self
    }

    /// Passes to the end. Returns the seats that got the closing message, and the total scores.
    pub fn finish(mut self) -> (Vec<usize>, Vec<i64>) {
        self.pass_until(|_| false);
        let mut closed = Vec::new();
        while let Some(step) = self.step {
            let Step::Tell { seat, message } = step else { panic!("an ask after the closing") };
            assert_eq!(message, b"-1\n");
            closed.push(seat);
            self.step = self.play.step();
        }
        (closed, self.play.scores().iter().map(|score| score.total()).collect())
    }
}

/// The numbers of a turn's message.
pub struct Told {
    pub turn: i32,
    pub cure: i32,
    pub samurai: Vec<[i32; 3]>,
    pub rows: Vec<Vec<i32>>,
}

impl Told {
    pub fn parse(message: &str) -> Self {
        let numbers = |line: &str| line.split_whitespace().map(|n| n.parse().unwrap()).collect();
        let lines: Vec<Vec<i32>> =
            message.lines().filter(|line| !line.starts_with('#')).map(numbers).collect();
        let samurai = lines[2..8].iter().map(|line| line[..].try_into().unwrap()).collect();
        Self { turn: lines[0][0], cure: lines[1][0], samurai, rows: lines[8..].to_vec() }
    }

    /// The cells that show this digit, as (x, y), row by row.
    pub fn cells(&self, digit: i32) -> Vec<(i32, i32)> {
        let rows = self.rows.iter().zip(0..);
        let cells = rows.flat_map(|(row, y)| row.iter().zip(0..).map(move |(&d, x)| (d, (x, y))));
        cells.filter(|&(shown, _)| shown == digit).map(|(_, cell)| cell).collect()
    }
}
