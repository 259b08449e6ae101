//! Checks a record by playing its replies through the rules.

use std::time::Duration;

use crate::{Record, SetupError, Step, Verdict};

/// The first thing that is wrong with a record.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReplayError {
    #[error("the record has version {0}, and this shiai reads version {v}", v = Record::VERSION)]
    Version(u32),
    #[error("the game {0:?} is unknown")]
    UnknownGame(String),
    #[error("the setup is invalid: {0}")]
    Setup(#[from] SetupError),
    #[error("the record has {0} seats, which is not the game's number")]
    Seats(usize),
    #[error("exchange {0} is missing or belongs to another seat")]
    Sequence(usize),
    #[error("the reply of exchange {0} took longer than its limit")]
    Late(usize),
    #[error("the record goes on after the end of the game")]
    Surplus,
    #[error("the verdict of seat {0} does not fit its replies")]
    Verdict(usize),
    #[error("the replies give other scores than those recorded")]
    Scores,
}

/// Succeeds if the replies lead to the recorded scores, and exactly the seats that failed to reply
/// have a verdict against them.
pub fn replay(record: &Record) -> Result<(), ReplayError> {
    if record.version != Record::VERSION {
        return Err(ReplayError::Version(record.version));
    }
    let game =
        crate::game(&record.game).ok_or_else(|| ReplayError::UnknownGame(record.game.clone()))?;
    if record.seats.len() != game.seats().len() {
        return Err(ReplayError::Seats(record.seats.len()));
    }
    let mut play = game.start(&record.setup)?;
    let mut out = vec![false; record.seats.len()];
    let mut index = 0;
    while let Some(step) = play.step() {
        let Step::Ask(ask) = step else { continue };
        let turn = record.turns.get(index).filter(|turn| turn.seat == ask.seat);
        let turn = turn.ok_or(ReplayError::Sequence(index))?;
        let elapsed = Duration::from_micros(turn.wall_us);
        out[ask.seat] = match &turn.reply {
            Some(_) if elapsed > ask.limit => return Err(ReplayError::Late(index)),
            Some(reply) => play.reply(reply, elapsed).is_err(),
            None => {
                play.fault();
                true
            }
        };
        index += 1;
    }
    if index < record.turns.len() {
        return Err(ReplayError::Surplus);
    }
    let misjudged = |&seat: &usize| out[seat] == (record.seats[seat].verdict == Verdict::Ok);
    if let Some(seat) = (0..out.len()).find(misjudged) {
        return Err(ReplayError::Verdict(seat));
    }
    if play.scores() != record.scores {
        return Err(ReplayError::Scores);
    }
    Ok(())
}
