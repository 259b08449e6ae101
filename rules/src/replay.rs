//! Checks a record by playing its replies through the rules.

use std::time::Duration;

use crate::{Game, Play, Record, SetupError, Step, Turn, Verdict, own};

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
    #[error("the referee draws other frames than those recorded")]
    Frames,
}

/// One step of a recorded game.
pub struct Exchange<'a> {
    pub seat: usize,
    pub message: Vec<u8>,
    /// `None` for a last message.
    pub asked: Option<Asked<'a>>,
}

/// An ask, and what came of it.
#[derive(Clone, Copy)]
pub struct Asked<'a> {
    /// Its place in [`Record::turns`].
    pub index: usize,
    /// The game's own number for the turn.
    pub number: Option<u32>,
    pub limit: Duration,
    pub turn: &'a Turn,
    /// The seat is out from here on.
    pub fatal: bool,
}

impl Record {
    /// Its game, if this shiai can read it.
    pub fn rules(&self) -> Result<&'static dyn Game, ReplayError> {
        if self.version != Record::VERSION {
            return Err(ReplayError::Version(self.version));
        }
        let game = crate::game_of(&self.game, &self.setup);
        let game = game.ok_or_else(|| ReplayError::UnknownGame(self.game.clone()))?;
        if self.seats.len() == game.seats().len() {
            Ok(game)
        } else {
            Err(ReplayError::Seats(self.seats.len()))
        }
    }
}

/// Succeeds if the replies lead to the recorded scores, and exactly the seats that failed to reply
/// have a verdict against them. Of an organiser's own game this can check only the shape; the rest
/// takes [`retrace`] with its referee.
pub fn replay(record: &Record) -> Result<(), ReplayError> {
    match record.rules()? {
        game if game.id() == own::ID => own::check_shape(record),
        game => {
            let mut play = game.start(&record.setup)?;
            play.mute();
            retrace(record, &mut *play, &mut |_, _| {})
        }
    }
}

/// Checks a record that has its game's number of seats against a play that has just begun. `visit`
/// sees each exchange, and the play after it.
pub fn retrace(
    record: &Record,
    play: &mut dyn Play,
    visit: &mut dyn FnMut(Exchange, &dyn Play),
) -> Result<(), ReplayError> {
    let mut out = vec![false; record.seats.len()];
    let mut index = 0;
    while let Some(step) = play.step() {
        let ask = match step {
            Step::Ask(ask) => ask,
            Step::Tell { seat, message } => {
                visit(Exchange { seat, message, asked: None }, play);
                continue;
            }
        };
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
        let asked = Asked { index, number: ask.turn, limit: ask.limit, turn, fatal: out[ask.seat] };
        visit(Exchange { seat: ask.seat, message: ask.message, asked: Some(asked) }, play);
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
