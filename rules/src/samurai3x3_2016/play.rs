//! The course of a game: whom to ask next, what an order does, and the scores.

use std::time::Duration;

use super::reader::{Expect, Reader};
use super::reply::{self, Order};
use super::settings::{PERIOD, Settings};
use super::{message, opening};
use crate::samurai3x3::text::acknowledgement;
use crate::samurai3x3::{Effort, Field, SamuraiId, picture};
use crate::{Ask, BadReply, Picture, Play, Score, Step};

pub(super) fn seat_of(turn: u32) -> usize {
    turn as usize % 2
}

/// The exchange that is due.
#[derive(Clone, Copy)]
enum Phase {
    Greeting { seat: usize },
    Turn(u32),
    Over,
}

impl Phase {
    fn seat(self) -> Option<usize> {
        match self {
            Self::Greeting { seat } => Some(seat),
            Self::Turn(turn) => Some(seat_of(turn)),
            Self::Over => None,
        }
    }

    fn next(self, turns: u32) -> Self {
        match self {
            Self::Greeting { seat: 0 } => Self::Greeting { seat: 1 },
            Self::Greeting { .. } => Self::Turn(0),
            Self::Turn(turn) if turn + 1 < turns => Self::Turn(turn + 1),
            Self::Turn(_) | Self::Over => Self::Over,
        }
    }
}

pub(super) struct Battle {
    settings: Settings,
    field: Field,
    /// By samurai: it has had its order in this period.
    done: [bool; 6],
    disqualified: [bool; 2],
    /// What the last order achieved.
    last: Effort,
    phase: Phase,
    muted: bool,
}

impl Battle {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            field: opening(0),
            done: [false; 6],
            disqualified: [false; 2],
            last: Effort::default(),
            phase: Phase::Greeting { seat: 0 },
            muted: false,
        }
    }

    /// By samurai.
    pub fn territories(&self) -> [i64; 6] {
        SamuraiId::ALL.map(|id| self.field.territory(id))
    }

    /// By side.
    pub fn armies(&self) -> [i64; 2] {
        let territories = self.territories();
        [0, 3].map(|first| territories[first..][..3].iter().sum())
    }

    /// Goes to the next exchange with a seat that is still in. The turns between pass all the same.
    fn advance(&mut self) {
        loop {
            self.phase = self.phase.next(self.settings.turns);
            if let Phase::Turn(turn) = self.phase {
                self.field.begin_turn();
                if turn.is_multiple_of(PERIOD) {
                    self.done = [false; 6];
                }
            }
            if self.phase.seat().is_none_or(|seat| !self.disqualified[seat]) {
                return;
            }
        }
    }

    fn carry_out(&mut self, side: usize, order: &Order) {
        let Ok(weapon @ 0..3) = usize::try_from(order.weapon) else { return };
        let id = SamuraiId::ALL[3 * side + weapon];
        // An injured samurai stays free to act later in the period, unless its order is empty.
        if !order.codes.is_empty() && self.field[id].cure > 0 {
            return;
        }
        if std::mem::replace(&mut self.done[id.index()], true) {
            return;
        }
        for &code in &order.codes {
            let action = reply::action(code, self.field[id].hidden);
            if !action.is_some_and(|action| self.last.perform(&mut self.field, id, action)) {
                return;
            }
        }
    }
}

impl Play for Battle {
    fn step(&mut self) -> Option<Step> {
        let seat = self.phase.seat()?;
        let (message, limit_ms, turn, expect) = match self.phase {
            Phase::Turn(turn) => {
                let message = if self.muted {
                    Vec::new()
                } else {
                    message::turn_information(&self.field, &self.done, turn, seat)
                };
                (message, self.settings.turn_ms, Some(turn), Expect::Order)
            }
            _ => (
                message::game_information(seat),
                self.settings.ack_ms,
                None,
                Expect::Acknowledgement,
            ),
        };
        let limit = Duration::from_millis(limit_ms.into());
        Some(Step::Ask(Ask { seat, message, limit, turn, reader: Box::new(Reader::new(expect)) }))
    }

    fn mute(&mut self) {
        self.muted = true;
    }

    fn reply(&mut self, reply: &str, _elapsed: Duration) -> Result<(), BadReply> {
        let seat = self.phase.seat().ok_or_else(|| BadReply("no reply was asked for".into()))?;
        self.last = Effort::default();
        let outcome = match self.phase {
            Phase::Greeting { .. } => acknowledgement(reply),
            _ => Order::parse(reply).map(|order| self.carry_out(seat, &order)),
        };
        match outcome {
            Ok(()) => self.advance(),
            Err(_) => self.fault(),
        }
        outcome
    }

    fn fault(&mut self) {
        let Some(seat) = self.phase.seat() else { return };
        self.last = Effort::default();
        self.disqualified[seat] = true;
        for id in SamuraiId::ALL.into_iter().filter(|id| id.side() == seat) {
            self.field[id].go_home();
        }
        self.advance();
    }

    fn scores(&self) -> Vec<Score> {
        self.armies().map(|occupation| Score { occupation, winning: 0 }).to_vec()
    }

    fn picture(&self) -> Picture {
        picture(&self.field, &self.last, &self.disqualified, SamuraiId::side)
    }
}
