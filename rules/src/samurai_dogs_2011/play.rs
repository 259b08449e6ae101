//! The course of a game: whom to ask next, for how long, and when it is over.

use std::time::Duration;

use super::clock::Clock;
use super::field::Field;
use super::reader::Reader;
use super::settings::Setup;
use super::{FRAMES, Order, SEATS, message, picture};
use crate::{Ask, BadReply, Picture, Play, Score, Step};

/// The most turns that sudden death adds.
const EXTRA_TURNS: u32 = 100;

pub(super) struct Chase {
    field: Field,
    clocks: [Clock; SEATS],
    out: [bool; SEATS],
    turns: u32,
    sudden_death: bool,
    /// The frame that is due, from 0.
    frame: u32,
    /// The frame before which the game ends. Sudden death puts it off a turn at a time.
    end: u32,
}

impl Chase {
    pub fn new(setup: Setup) -> Self {
        Self {
            field: Field::new(setup.map),
            clocks: setup.untimed.map(|untimed| Clock::new(setup.limits, untimed)),
            out: [false; SEATS],
            turns: setup.turns,
            sudden_death: setup.sudden_death,
            frame: 0,
            end: setup.turns * FRAMES,
        }
    }

    /// The seat whose frame is due, or `None` once the game is over.
    fn seat(&self) -> Option<usize> {
        (self.frame < self.end).then_some((self.frame % FRAMES / 2) as usize)
    }

    /// Plays the frame that is due, and then those of seats that are out.
    fn advance(&mut self, seat: usize, order: Order) {
        self.play_frame(seat, order);
        while let Some(seat) = self.seat().filter(|&seat| self.out[seat]) {
            self.play_frame(seat, Order::NONE);
        }
    }

    fn play_frame(&mut self, seat: usize, order: Order) {
        match self.frame % 2 {
            0 => self.field.samurai_frame(seat, order),
            _ => self.field.dog_frame(seat, order),
        }
        self.frame += 1;
        let may_extend = self.sudden_death && self.end < (self.turns + EXTRA_TURNS) * FRAMES;
        if self.frame == self.end && may_extend && self.is_tied() {
            self.end += FRAMES;
        }
    }

    /// Two seats that are both out cannot play off their tie.
    fn is_tied(&self) -> bool {
        let points = self.field.samurai.map(|samurai| samurai.points);
        let tied = |a: usize, b: usize| points[a] == points[b] && !(self.out[a] && self.out[b]);
        (0..SEATS).any(|a| (0..a).any(|b| tied(a, b)))
    }
}

impl Play for Chase {
    fn step(&mut self) -> Option<Step> {
        let seat = self.seat()?;
        Some(Step::Ask(Ask {
            seat,
            message: message::frame(&self.field, self.end - self.frame, seat),
            limit: self.clocks[seat].limit(),
            turn: Some(self.frame / FRAMES),
            reader: Box::new(Reader::default()),
        }))
    }

    fn reply(&mut self, reply: &str, elapsed: Duration) -> Result<(), BadReply> {
        let seat = self.seat().ok_or_else(|| BadReply("no reply was asked for".into()))?;
        let Some(order) = Order::from_letter(reply) else {
            self.fault();
            return Err(BadReply("a recorded order must be R, U, L, D or N".into()));
        };
        self.clocks[seat].charge(elapsed);
        self.advance(seat, order);
        Ok(())
    }

    fn fault(&mut self) {
        if let Some(seat) = self.seat() {
            self.out[seat] = true;
            self.advance(seat, Order::NONE);
        }
    }

    fn scores(&self) -> Vec<Score> {
        let scores = self.field.samurai.map(|samurai| samurai.points.into());
        scores.map(|occupation| Score { occupation, winning: 0 }).to_vec()
    }

    fn picture(&self) -> Picture {
        Picture::Board(picture::scene(&self.field, self.out))
    }
}
