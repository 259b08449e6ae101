//! Plays scripted games and reads what the seats are told.

use std::time::Duration;

use serde_json::{Value, json};
use shiai_rules::dighere_2019::DigHere;
use shiai_rules::{Ask, Game, Play, Step};

pub const STAY: i32 = -1;

// Directions, which are also the moves.
pub const S: i32 = 0;
pub const SW: i32 = 1;
pub const W: i32 = 2;
pub const NW: i32 = 3;
pub const N: i32 = 4;
pub const NE: i32 = 5;
pub const E: i32 = 6;
pub const SE: i32 = 7;

// To add to a direction.
pub const DIG: i32 = 8;
pub const PLUG: i32 = 16;

/// A field of 6 x 6 cells and 20 steps, from its top left part. Digits are agents and `o` is a hole.
/// `a` to `f` are known treasure of 10 to 60, and `A` to `F` hidden. Lists run row by row.
pub fn field(rows: &[&str]) -> Value {
    let mut agents = vec![Value::Null; 4];
    let (mut holes, mut known, mut hidden) = (Vec::new(), Vec::new(), Vec::new());
    for (y, row) in rows.iter().enumerate() {
        for (x, mark) in row.bytes().enumerate() {
            let treasure = |first: u8| json!({"x": x, "y": y, "amount": 10 * (mark - first + 1)});
            match mark {
                b'0'..=b'3' => {
                    agents[usize::from(mark - b'0')] = json!({"x": x, "y": y, "direction": 0});
                }
                b'o' => holes.push(json!({"x": x, "y": y})),
                b'a'..=b'f' => known.push(treasure(b'a')),
                b'A'..=b'F' => hidden.push(treasure(b'A')),
                _ => assert_eq!(mark, b'.'),
            }
        }
    }
    json!({
        "size": 6, "steps": 20, "thinkTime": 1000,
        "agents": agents, "holes": holes, "known": known, "hidden": hidden,
    })
}

/// Has one of everything.
pub fn sample() -> Value {
    field(&["0a.o..", "b.1.o.", ".2A...", ".B..3.", "......", ".....C"])
}

pub struct Driver(pub Box<dyn Play>);

impl Driver {
    pub fn new(setup: Value) -> Self {
        Self(DigHere.start(&setup).unwrap())
    }

    /// On a [`field`] with one more hidden treasure, of 2 at (5,5), which keeps the game going.
    pub fn on(rows: &[&str]) -> Self {
        let mut field = field(rows);
        field["hidden"].as_array_mut().unwrap().push(json!({"x": 5, "y": 5, "amount": 2}));
        Self::new(json!({"field": field}))
    }

    /// `None` once the game is over.
    pub fn ask(&mut self) -> Option<Ask> {
        self.0.step().map(|step| match step {
            Step::Ask(ask) => ask,
            Step::Tell { .. } => panic!("this game has no closing message"),
        })
    }

    pub fn reply(&mut self, plan: i32) {
        self.0.reply(&plan.to_string(), Duration::ZERO).unwrap();
    }

    /// Plays the rest of the current step. Returns the seats that were asked.
    pub fn play(&mut self, plans: [i32; 4]) -> Vec<usize> {
        let step = self.ask().unwrap().turn;
        let mut seats = Vec::new();
        while let Some(ask) = self.ask().filter(|ask| ask.turn == step) {
            self.reply(plans[ask.seat]);
            seats.push(ask.seat);
        }
        seats
    }

    /// Plays a step, and returns what the first seat is told next.
    pub fn after(&mut self, plans: [i32; 4]) -> Told {
        self.play(plans);
        self.told()
    }

    pub fn message(&mut self) -> String {
        String::from_utf8(self.ask().unwrap().message).unwrap()
    }

    pub fn told(&mut self) -> Told {
        Told::parse(&self.message())
    }

    pub fn scores(&self) -> Vec<i64> {
        self.0.scores().iter().map(|score| score.total()).collect()
    }
}

/// The numbers of a message, less the counts of its lists.
#[derive(Debug)]
pub struct Told {
    pub holes: Vec<[i32; 2]>,
    pub known: Vec<[i32; 3]>,
    pub sensed: Vec<[i32; 3]>,
    pub agents: Vec<[i32; 2]>,
    pub plans: Vec<i32>,
    pub actions: Vec<i32>,
    pub scores: Vec<i32>,
    pub remaining: i32,
    pub time_left: i32,
}

impl Told {
    pub fn parse(message: &str) -> Self {
        let numbers = |line: &str| line.split(' ').map(|word| word.parse().unwrap()).collect();
        let lines: Vec<Vec<i32>> = message.lines().map(numbers).collect();
        assert_eq!(lines.len(), 13);
        Self {
            holes: counted(&lines[4]),
            known: counted(&lines[5]),
            sensed: counted(&lines[6]),
            agents: lines[7].as_chunks().0.to_vec(),
            plans: lines[8].clone(),
            actions: lines[9].clone(),
            scores: lines[10].clone(),
            remaining: lines[11][0],
            time_left: lines[12][0],
        }
    }
}

fn counted<const N: usize>(line: &[i32]) -> Vec<[i32; N]> {
    assert_eq!(line.len(), 1 + N * line[0] as usize);
    line[1..].as_chunks().0.to_vec()
}
