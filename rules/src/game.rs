//! What every game provides.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{BadLog, Log, Picture};

/// A kind of game.
pub trait Game: Sync {
    /// The name that users write, such as `samurai3x3-2015`.
    fn id(&self) -> &'static str;

    /// Raised whenever the same replies could give other messages or scores.
    fn rules_version(&self) -> u32;

    /// For each seat, the index of the player whose program runs in it. A player may have several.
    fn seats(&self) -> &'static [usize];

    /// How many programs meet in one game.
    fn players(&self) -> usize {
        self.seats().iter().max().map_or(0, |last| last + 1)
    }

    /// For each player, the side that it wins or loses with. By default each is a side of its own.
    fn sides(&self) -> Vec<usize> {
        (0..self.players()).collect()
    }

    /// What a seat is to a reader, such as "side 0 spear".
    fn seat_name(&self, seat: usize) -> String;

    /// Checks an organiser's settings, a JSON object, and fills in every default.
    fn settings(&self, given: &Value) -> Result<Value, SetupError>;

    /// Settings for a short game in which each seat is asked at least four times, with at least 5 s
    /// for its first reply and exactly `limit` for each other. Canaries and stress tests use them.
    fn drill_settings(&self, limit: Duration) -> Value;

    /// The setup of one game of a tournament, from the result of [`Game::settings`].
    fn setup(&self, settings: &Value, context: &Context) -> Value;

    /// Begins a game. Whatever the setup leaves out has its default, so `{}` is a valid one.
    fn start(&self, setup: &Value) -> Result<Box<dyn Play>, SetupError>;

    /// The values that this game's contest gave to keys of a tournament file's `[format]`.
    fn customs(&self) -> Value {
        Value::Null
    }

    /// How its fields or maps are kept in files, if they are.
    fn boards(&self) -> Option<Boards> {
        None
    }

    /// Reads a setup from a file's text: JSON, or one of the game's own [`Boards`].
    fn read_setup(&self, text: &str) -> Result<Value, SetupError> {
        serde_json::from_str(text).map_err(|error| SetupError {
            key: None,
            message: format!("this is not JSON: {error}"),
        })
    }

    /// Reads the contest's own log into a record that replays. `None` if the text is not meant as one.
    fn read_log(&self, _text: &str) -> Option<Result<Log, BadLog>> {
        None
    }

    /// The contest's own log of a record that replays. `None` if the contest had no such format.
    fn write_log(&self, _log: &Log) -> Option<String> {
        None
    }
}

/// A game's field or map files.
pub struct Boards {
    /// The setting that lists boards. A tournament file names files there.
    pub key: &'static str,
    /// The ending by which such files are found in a folder, without its dot.
    pub extension: &'static str,
    /// From a file's text, with LF line ends, to an item of that list.
    pub read: fn(&str) -> Result<Value, SetupError>,
    /// The file for the board of a valid setup.
    pub write: fn(&Value) -> String,
}

/// What a tournament knows about a table before its game.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Context {
    /// By player: how many entrants have a greater total.
    pub ranks: Vec<u32>,
    /// By player: the total so far.
    pub totals: Vec<i64>,
    /// For games whose setup is drawn at random.
    pub seed: u64,
    /// Picks one of the settings' boards, counting round and round.
    pub board: u32,
    /// For games that take their boards in a random order. It is the same for a whole tournament.
    pub shuffle: u64,
    /// The format wants no tie, so the game uses what means it has against one.
    pub decisive: bool,
    /// The players that are the organiser's own, and that the game may leave untimed.
    pub untimed: Vec<usize>,
}

/// A game in progress.
pub trait Play {
    /// What to do now, or `None` once the game is over. After a [`Step::Ask`], call
    /// [`Play::reply`] or [`Play::fault`] before asking for another step.
    fn step(&mut self) -> Option<Step>;

    /// Nobody will read the messages, so a game may leave out those that are costly to write.
    fn mute(&mut self) {}

    /// The seat answered in time. `reply` comes from the ask's reader, and `elapsed` is the time
    /// charged for it. On an error the seat is out, exactly as after [`Play::fault`].
    fn reply(&mut self, reply: &str, elapsed: Duration) -> Result<(), BadReply>;

    /// The seat gave no usable reply. It is out, and no later step names it.
    fn fault(&mut self);

    /// The scores by player, final once the game is over.
    fn scores(&self) -> Vec<Score>;

    /// The position now, with nothing kept secret.
    fn picture(&self) -> Picture;
}

/// One exchange with one seat.
pub enum Step {
    Ask(Ask),
    /// A last message that needs no reply.
    Tell {
        seat: usize,
        message: Vec<u8>,
    },
}

/// A message, and how to await its reply.
pub struct Ask {
    pub seat: usize,
    pub message: Vec<u8>,
    /// How long the reply may take.
    pub limit: Duration,
    /// The game's own number for this turn, or `None` for the exchange that opens the game.
    pub turn: Option<u32>,
    pub reader: Box<dyn ReplyReader>,
}

/// Finds one reply at the start of what is left of a program's output.
///
/// The result must not depend on how the bytes are cut into calls, and a reader must give up after
/// a bounded number of bytes.
pub trait ReplyReader: Send {
    /// Takes the bytes that follow those of the previous call.
    fn feed(&mut self, bytes: &[u8]) -> Result<Reading, BadReply>;

    /// The output has ended. Returns the reply if that completes it.
    fn end(&mut self) -> Result<Option<String>, BadReply>;
}

/// How far a [`ReplyReader`] has come.
#[derive(Debug, PartialEq, Eq)]
pub enum Reading {
    /// Every byte was taken and the reply is not complete.
    More,
    /// The first `used` bytes of this call completed the reply; the rest belong to the next one.
    /// `reply` has no comments or layout, so equal orders are equal text.
    Done { used: usize, reply: String },
}

/// Why a program's output is not a reply, in words for its author.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadReply(pub String);

/// Why settings or a setup cannot be played.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SetupError {
    /// The top-level key at fault, so that a file's reader can name the line.
    pub key: Option<String>,
    pub message: String,
}

/// One player's score in one game.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Score {
    /// What the player gained on the board.
    pub occupation: i64,
    /// What the outcome added.
    pub winning: i64,
}

impl Score {
    pub fn total(self) -> i64 {
        self.occupation + self.winning
    }
}
