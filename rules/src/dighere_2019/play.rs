//! The course of a game: whom to ask next, the think times, and what has been played.

use std::time::Duration;

use super::field::Agent;
use super::reader::Reader;
use super::setup::Setup;
use super::state::State;
use super::{Plan, Role, message, picture};
use crate::{Ask, BadReply, Picture, Play, Score, Step};

/// One step, and how things stood after it.
pub(super) struct Played {
    pub plans: [Plan; 4],
    pub actions: [Plan; 4],
    pub agents: [Agent; 4],
    pub scores: [i32; 2],
    pub time_left: [Duration; 4],
}

pub(super) struct Hunt {
    pub state: State,
    /// Its length is the number of the current step.
    pub history: Vec<Played>,
    pub time_left: [Duration; 4],
    /// By seat: the step in which it went out.
    pub out_at: [Option<usize>; 4],
    step_limit: Option<Duration>,
    /// Those given so far in this step.
    plans: [Plan; 4],
    /// The seat whose plan is due, or `None` once the game is over.
    asked: Option<usize>,
}

impl Hunt {
    pub fn new(Setup { field, step_ms }: &Setup) -> Self {
        let state = State { field: field.clone(), scores: [0; 2] };
        Self {
            asked: state.has_treasure().then_some(0),
            state,
            history: Vec::with_capacity(field.steps as usize),
            time_left: [millis(field.think_ms); 4],
            out_at: [None; 4],
            step_limit: (*step_ms > 0).then(|| millis(*step_ms)),
            plans: [Plan::Stay; 4],
        }
    }

    /// The first seat from `first` on that is still in. The steps on the way to it are played.
    fn advance(&mut self, mut first: usize) -> Option<usize> {
        loop {
            if let Some(seat) = (first..4).find(|&seat| self.out_at[seat].is_none()) {
                return Some(seat);
            }
            let plans = std::mem::take(&mut self.plans);
            let actions = self.state.resolve(plans);
            let (agents, scores) = (self.state.field.agents, self.state.scores);
            self.history.push(Played { plans, actions, agents, scores, time_left: self.time_left });
            if self.history.len() == self.state.field.steps as usize || !self.state.has_treasure() {
                return None;
            }
            first = 0;
        }
    }
}

impl Play for Hunt {
    fn step(&mut self) -> Option<Step> {
        let (seat, step) = (self.asked?, self.history.len());
        let left = self.time_left[seat];
        Some(Step::Ask(Ask {
            seat,
            message: message::state(self, seat),
            limit: self.step_limit.filter(|_| step > 0).map_or(left, |cap| cap.min(left)),
            turn: Some(step as u32),
            reader: Box::new(Reader::new(Role::of(seat))),
        }))
    }

    fn reply(&mut self, reply: &str, elapsed: Duration) -> Result<(), BadReply> {
        let seat = self.asked.ok_or_else(|| BadReply("no reply was asked for".into()))?;
        // Text that no reader would give is an invalid plan like any other.
        self.plans[seat] = reply.parse().map_or(Plan::Stay, |n| Plan::from_code(n, Role::of(seat)));
        self.time_left[seat] = self.time_left[seat].saturating_sub(elapsed);
        self.asked = self.advance(seat + 1);
        Ok(())
    }

    fn fault(&mut self) {
        if let Some(seat) = self.asked {
            self.out_at[seat] = Some(self.history.len());
            self.time_left[seat] = Duration::ZERO;
            self.asked = self.advance(seat + 1);
        }
    }

    fn scores(&self) -> Vec<Score> {
        self.state.scores.map(|dug| Score { occupation: dug.into(), winning: 0 }).to_vec()
    }

    fn picture(&self) -> Picture {
        Picture::Board(picture::scene(self))
    }
}

/// A negative count is no time.
pub(super) fn millis(count: i32) -> Duration {
    Duration::from_millis(count.try_into().unwrap_or(0))
}
