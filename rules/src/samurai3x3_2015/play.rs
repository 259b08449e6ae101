//! The course of a game: whom to ask next, what a reply does, and the scores.

use std::cmp::Ordering;
use std::time::Duration;

use super::reader::{Expect, Reader};
use super::settings::Setup;
use super::{message, reply};
use crate::samurai3x3::text::acknowledgement;
use crate::samurai3x3::{Action, Effort, Field, SamuraiId, picture};
use crate::{Ask, BadReply, Picture, Play, Score, Step};

pub(super) fn seat_of(turn: u32) -> usize {
    const ORDER: [usize; 12] = [0, 3, 4, 1, 2, 5, 3, 0, 1, 4, 5, 2];
    ORDER[turn as usize % ORDER.len()]
}

/// The exchange that is due.
#[derive(Clone, Copy)]
enum Phase {
    Greeting { seat: usize },
    Turn(u32),
    Closing { seat: usize },
    Over,
}

impl Phase {
    fn seat(self) -> Option<usize> {
        match self {
            Self::Greeting { seat } | Self::Closing { seat } => Some(seat),
            Self::Turn(turn) => Some(seat_of(turn)),
            Self::Over => None,
        }
    }

    fn next(self, turns: u32) -> Self {
        match self {
            Self::Greeting { seat: 5 } => Self::Turn(0),
            Self::Greeting { seat } => Self::Greeting { seat: seat + 1 },
            Self::Turn(turn) if turn + 1 < turns => Self::Turn(turn + 1),
            Self::Turn(_) => Self::Closing { seat: 0 },
            Self::Closing { seat: 5 } | Self::Over => Self::Over,
            Self::Closing { seat } => Self::Closing { seat: seat + 1 },
        }
    }
}

pub(super) struct Battle {
    setup: Setup,
    pub field: Field,
    pub disqualified: [bool; 6],
    /// What the last reply achieved.
    pub last: Effort,
    phase: Phase,
    muted: bool,
}

impl Battle {
    pub fn new(setup: Setup) -> Self {
        let settings = &setup.settings;
        let field = Field::new(settings.size, settings.homes, settings.cure_period);
        let phase = Phase::Greeting { seat: 0 };
        Self {
            setup,
            field,
            disqualified: [false; 6],
            last: Effort::default(),
            phase,
            muted: false,
        }
    }

    /// Goes to the next exchange with a seat that is still in. The turns between pass all the same.
    fn advance(&mut self) {
        loop {
            self.phase = self.phase.next(self.setup.settings.turns);
            if let Phase::Turn(_) = self.phase {
                self.field.begin_turn();
            }
            if self.phase.seat().is_none_or(|seat| !self.disqualified[seat]) {
                return;
            }
        }
    }

    /// The samurai whose reply is awaited.
    fn asked(&self) -> Option<SamuraiId> {
        match self.phase {
            Phase::Closing { .. } => None,
            phase => phase.seat().map(|seat| SamuraiId::ALL[seat]),
        }
    }

    fn carry_out(&mut self, id: SamuraiId, actions: impl Iterator<Item = Action>) {
        if self.field[id].cure > 0 {
            return;
        }
        for action in actions {
            if !self.last.perform(&mut self.field, id, action) {
                return;
            }
        }
    }
}

impl Play for Battle {
    fn step(&mut self) -> Option<Step> {
        let seat = self.phase.seat()?;
        let id = SamuraiId::ALL[seat];
        let settings = &self.setup.settings;
        let (message, limit_ms, turn, expect) = match self.phase {
            Phase::Greeting { .. } => {
                let message = message::game_information(&self.setup, id);
                (message, settings.ack_ms, None, Expect::Acknowledgement)
            }
            Phase::Turn(turn) => {
                let message = if self.muted {
                    Vec::new()
                } else {
                    message::turn_information(&self.field, &self.disqualified, turn, id)
                };
                (message, settings.turn_ms, Some(turn), Expect::Actions)
            }
            Phase::Closing { .. } | Phase::Over => {
                self.advance();
                return Some(Step::Tell { seat, message: message::CLOSING.to_vec() });
            }
        };
        let limit = Duration::from_millis(limit_ms.into());
        Some(Step::Ask(Ask { seat, message, limit, turn, reader: Box::new(Reader::new(expect)) }))
    }

    fn mute(&mut self) {
        self.muted = true;
    }

    fn reply(&mut self, reply: &str, _elapsed: Duration) -> Result<(), BadReply> {
        let id = self.asked().ok_or_else(|| BadReply("no reply was asked for".into()))?;
        self.last = Effort::default();
        let outcome = match self.phase {
            Phase::Greeting { .. } => acknowledgement(reply),
            _ => reply::actions(reply).map(|actions| self.carry_out(id, actions)),
        };
        match outcome {
            Ok(()) => self.advance(),
            Err(_) => self.fault(),
        }
        outcome
    }

    fn fault(&mut self) {
        if let Some(id) = self.asked() {
            self.last = Effort::default();
            self.disqualified[id.index()] = true;
            self.field[id].go_home();
            self.advance();
        }
    }

    fn scores(&self) -> Vec<Score> {
        let territories = SamuraiId::ALL.map(|id| self.field.territory(id));
        let army = |side: usize| territories[3 * side..][..3].iter().sum::<i64>();
        let points = i64::from(self.setup.settings.winning_points);
        let score = |id: SamuraiId| Score {
            occupation: territories[id.index()],
            winning: match army(id.side()).cmp(&army(1 - id.side())) {
                Ordering::Greater => points,
                Ordering::Equal => points / 2,
                Ordering::Less => 0,
            },
        };
        SamuraiId::ALL.map(score).to_vec()
    }

    fn picture(&self) -> Picture {
        picture(&self.field, &self.last, &self.disqualified, SamuraiId::index)
    }
}
