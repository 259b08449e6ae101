//! The game that a perfect referee would record, played without processes or clocks.

use std::time::Duration;

use serde_json::Value;
use shiai_rules::{Ask, Game, Play, Reading, Score, SetupError, Step, Verdict};

use super::Role;
use super::members::{LATENESS, Vice};
use crate::Player;

/// The right outcome of a game.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expected {
    /// By player.
    pub scores: Vec<Score>,
    /// By seat.
    pub verdicts: Vec<Verdict>,
}

/// Plays a game among house players. `programs` are house names by player, and `seeds` are by seat.
pub fn expected(
    game: &dyn Game,
    setup: &Value,
    programs: &[&str],
    seeds: &[u32],
) -> Result<Expected, SetupError> {
    let mut seats = take_seats(game, programs, seeds)?;
    let mut play = game.start(setup)?;
    while let Some(step) = play.step() {
        if let Step::Ask(ask) = step {
            let seat = &mut seats[ask.seat];
            seat.verdict = seat.answer(ask, play.as_mut());
        }
    }
    let verdicts = seats.iter().map(|seat| seat.verdict).collect();
    Ok(Expected { scores: play.scores(), verdicts })
}

struct Seat {
    player: Box<dyn Player>,
    role: Option<Role>,
    asks: u32,
    verdict: Verdict,
}

fn take_seats(game: &dyn Game, programs: &[&str], seeds: &[u32]) -> Result<Vec<Seat>, SetupError> {
    let error = |message| SetupError { key: None, message };
    let (id, players, seats) = (game.id(), game.players(), game.seats());
    if programs.len() != players || seeds.len() != seats.len() {
        return Err(error(format!("{id} needs {players} programs and {} seeds", seats.len())));
    }
    let seat = |(&player, &seed): (&usize, &u32)| {
        let name = programs[player];
        let (player, role) =
            crate::cast(id, name, seed).ok_or_else(|| error(crate::unknown(id, name)))?;
        Ok(Seat { player, role, asks: 0, verdict: Verdict::Ok })
    };
    seats.iter().zip(seeds).map(seat).collect()
}

impl Seat {
    fn answer(&mut self, mut ask: Ask, play: &mut dyn Play) -> Verdict {
        self.asks += 1;
        let outcome = self.time_taken(ask.limit).and_then(|elapsed| {
            let text = self.player.answer(&mut &ask.message[..]).ok().flatten();
            match ask.reader.feed(text.ok_or(Verdict::Exited)?.as_bytes()) {
                Ok(Reading::Done { reply, .. }) => Ok((reply, elapsed)),
                Ok(Reading::More) => Err(Verdict::Timeout),
                Err(_) => Err(Verdict::BadReply),
            }
        });
        match outcome {
            Ok((reply, time)) => {
                play.reply(&reply, time).map_or(Verdict::BadReply, |()| Verdict::Ok)
            }
            Err(verdict) => {
                play.fault();
                verdict
            }
        }
    }

    /// The least time that its reply to this ask takes, or the verdict that it earns instead.
    fn time_taken(&self, allowed: Duration) -> Result<Duration, Verdict> {
        let time = match self.role {
            Some(Role::Thinker { cpu }) if self.asks > 1 => cpu,
            Some(Role::Member { member, limit })
                if member.fatal_ask().is_some_and(|fatal| self.asks >= fatal) =>
            {
                // A member that was told too short a limit is not late after all.
                match member.vice {
                    Vice::LateOnce if member.fatal_ask() != Some(self.asks) => Duration::ZERO,
                    Vice::Late | Vice::LateOnce | Vice::Drip => LATENESS * limit,
                    _ => return Err(member.verdict),
                }
            }
            _ => Duration::ZERO,
        };
        if time < allowed { Ok(time) } else { Err(Verdict::Timeout) }
    }
}
