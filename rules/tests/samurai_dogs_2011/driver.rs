//! Plays scripted games on small mazes.

use std::time::Duration;

use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};
use shiai_rules::samurai_dogs_2011::SamuraiDogs;
use shiai_rules::scene::{Figure, FigureState, Scene};
use shiai_rules::{Ask, Game, Picture, Play, Step};

/// The figures' marks in the order of their frames: samurai are digits, and their dogs letters.
const MARKS: &str = "0A1B2C3D";

/// The same cases on every run, and no files written.
pub fn config(cases: u32) -> Config {
    let rng_seed = RngSeed::Fixed(2011);
    Config { cases, rng_seed, failure_persistence: None, ..Config::default() }
}

/// A setup whose maze is `sketch` from (1,1) on, and wall elsewhere. Everybody faces down, and
/// those with no mark in the sketch are walled in on row 15.
pub fn maze(sketch: &[&str]) -> Value {
    let mut rows = [['*'; 17]; 17];
    let mut starts: Vec<_> = (0..8).map(|place| [2 * place + 1, 15, 3]).collect();
    for (row, y) in sketch.iter().zip(1..) {
        for (mark, x) in row.chars().zip(1..) {
            match MARKS.find(mark) {
                Some(place) => starts[place] = [x, y, 3],
                None => rows[y][x] = mark,
            }
        }
    }
    starts.iter().for_each(|&[x, y, _]| rows[y][x] = ' ');
    let [samurai, dogs] = [0, 1].map(|kind| [0, 2, 4, 6].map(|place| starts[place + kind]));
    json!({"rows": rows.map(String::from_iter), "samurai": samurai, "dogs": dogs})
}

/// `setup` with more keys.
pub fn with(mut setup: Value, more: Value) -> Value {
    setup.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    setup
}

pub struct Driver {
    pub play: Box<dyn Play>,
}

impl Driver {
    pub fn new(setup: Value) -> Self {
        Self { play: SamuraiDogs.start(&setup).unwrap() }
    }

    /// One corridor on row 1. A bonus out of reach keeps the others from returning.
    pub fn corridor(row: &str) -> Self {
        Self::new(maze(&[row, "", "s"]))
    }

    /// `None` once the game is over.
    pub fn ask(&mut self) -> Option<Ask> {
        self.play.step().map(|step| match step {
            Step::Ask(ask) => ask,
            Step::Tell { .. } => panic!("the game has no closing message"),
        })
    }

    pub fn message(&mut self) -> String {
        String::from_utf8(self.ask().unwrap().message).unwrap()
    }

    /// The first line of the message that is due.
    pub fn remaining(&mut self) -> usize {
        self.message().lines().next().unwrap().parse().unwrap()
    }

    pub fn reply(&mut self, reply: &str, elapsed: Duration) {
        self.play.reply(reply, elapsed).unwrap();
    }

    /// Passes until the figure's frame.
    pub fn await_frame(&mut self, mark: char) -> &mut Self {
        while Some(7 - (self.remaining() - 1) % 8) != MARKS.find(mark) {
            self.reply("N", Duration::ZERO);
        }
        self
    }

    /// Gives the figure these orders in its next frames, while all others pass.
    pub fn order(&mut self, mark: char, letters: &str) -> &mut Self {
        for letter in letters.chars() {
            self.await_frame(mark).reply(&letter.to_string(), Duration::ZERO);
        }
        self
    }

    /// Passes to the end, and returns the seat of each ask.
    pub fn finish(&mut self) -> Vec<usize> {
        let pass = || self.ask().map(|ask| ask.seat).inspect(|_| self.reply("N", Duration::ZERO));
        std::iter::from_fn(pass).collect()
    }

    pub fn scores(&self) -> Vec<i64> {
        self.play.scores().iter().map(|score| score.total()).collect()
    }

    pub fn scene(&self) -> Scene {
        let Picture::Board(scene) = self.play.picture() else { panic!("no board") };
        scene
    }

    pub fn figure(&self, mark: char) -> Figure {
        self.scene().figures[MARKS.find(mark).unwrap()]
    }

    pub fn x(&self, mark: char) -> usize {
        self.figure(mark).x
    }

    pub fn points(&self, mark: char) -> i64 {
        self.figure(mark).points.unwrap()
    }

    pub fn state(&self, mark: char) -> (FigureState, u32) {
        (self.figure(mark).state, self.figure(mark).timer)
    }

    /// Row 1 as the next message gives it, less the walls at its ends.
    pub fn row(&mut self) -> String {
        self.message().lines().nth(4).unwrap().trim_matches('*').into()
    }
}
