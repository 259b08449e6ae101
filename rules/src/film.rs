//! A recorded game as a viewer steps through it.

use std::time::Duration;

use crate::{Picture, Record, ReplayError, Score, own, retrace};

/// The position at the start, or after one ask.
pub struct Frame {
    /// `None` at the start.
    pub cause: Option<Cause>,
    pub picture: Picture,
    /// By player. An organiser's own referee gives none before the end.
    pub scores: Option<Vec<Score>>,
}

/// The ask that led to a frame.
#[derive(Clone, Copy)]
pub struct Cause {
    /// Its place in [`Record::turns`].
    pub index: usize,
    /// The game's own number for the turn.
    pub number: Option<u32>,
    /// Only an organiser's own referee knows that of its game.
    pub limit: Option<Duration>,
    /// The seat is out from here on.
    pub fatal: bool,
}

impl Record {
    /// Hands on each frame in order, and fails as [`crate::replay`] does.
    pub fn film(&self, show: &mut dyn FnMut(Frame)) -> Result<(), ReplayError> {
        let game = self.rules()?;
        if game.id() == own::ID {
            return own::check_shape(self).map(|()| self.film_of_referee(show));
        }
        let mut play = game.start(&self.setup)?;
        show(Frame { cause: None, picture: play.picture(), scores: Some(play.scores()) });
        retrace(self, &mut *play, &mut |exchange, play| {
            let Some(asked) = exchange.asked else { return };
            let (index, number, fatal) = (asked.index, asked.number, asked.fatal);
            let is_last = index + 1 == self.turns.len();
            show(Frame {
                cause: Some(Cause { index, number, limit: Some(asked.limit), fatal }),
                picture: play.picture(),
                scores: Some(if is_last { self.scores.clone() } else { play.scores() }),
            });
        })
    }

    fn film_of_referee(&self, show: &mut dyn FnMut(Frame)) {
        let (mut drawn, mut text) = (self.frames.iter().peekable(), "");
        let last_of = |seat| self.turns.iter().rposition(|turn| turn.seat == seat);
        let fatal: Vec<usize> = (self.seats.iter().enumerate())
            .filter(|(_, seat)| seat.verdict != crate::Verdict::Ok)
            .filter_map(|(seat, _)| last_of(seat))
            .collect();
        for done in 0..=self.turns.len() {
            while let Some((_, next)) = drawn.next_if(|(after, _)| *after <= done) {
                text = next;
            }
            let cause = |index: usize| Cause {
                index,
                number: Some(index as u32),
                limit: None,
                fatal: fatal.contains(&index),
            };
            show(Frame {
                cause: done.checked_sub(1).map(cause),
                picture: Picture::Text(text.into()),
                scores: (done == self.turns.len()).then(|| self.scores.clone()),
            });
        }
    }
}
