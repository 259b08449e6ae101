//! What is kept of a played game. Messages are left out, since the rules can recompute them.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::Score;

/// One whole game.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// The version of this layout.
    pub version: u32,
    pub game: String,
    pub setup: Value,
    /// One for each time that a seat was asked, in order.
    pub turns: Vec<Turn>,
    pub seats: Vec<SeatRecord>,
    /// By player.
    pub scores: Vec<Score>,
    /// What an organiser's own referee drew, each with the number of turns before it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub frames: Vec<(usize, String)>,
}

impl Record {
    pub const VERSION: u32 = 1;
}

/// One ask and what came of it. Stored as an array, as a game has hundreds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "TurnRow", into = "TurnRow")]
pub struct Turn {
    pub seat: usize,
    /// `None` if the seat gave no usable reply.
    pub reply: Option<String>,
    /// Elapsed time on the seat's clock, in microseconds.
    pub wall_us: u64,
    /// CPU time of all the seat's processes, in microseconds.
    pub cpu_us: u64,
}

type TurnRow = (usize, Option<String>, u64, u64);

impl From<TurnRow> for Turn {
    fn from((seat, reply, wall_us, cpu_us): TurnRow) -> Self {
        Self { seat, reply, wall_us, cpu_us }
    }
}

impl From<Turn> for TurnRow {
    fn from(turn: Turn) -> Self {
        (turn.seat, turn.reply, turn.wall_us, turn.cpu_us)
    }
}

/// How one seat fared.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SeatRecord {
    /// The `SHIAI_SEED` that it was given.
    pub seed: u32,
    pub verdict: Verdict,
    /// The evidence for a verdict other than `ok`, as a sentence for the contestant.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub reason: String,
    /// The start and the end of its standard error.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub stderr: String,
    /// For each reply that counts although it came after the limit: its place in
    /// [`Record::turns`], and the microseconds that were the host's and are not in its `wall_us`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub waived: Vec<(usize, u64)>,
}

/// A program's own outcome. A failure of the host is never one of these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    #[default]
    Ok,
    Timeout,
    Exited,
    BadReply,
    OutOfMemory,
    BuildFailed,
}

impl Verdict {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Timeout => "timeout",
            Self::Exited => "exited",
            Self::BadReply => "bad-reply",
            Self::OutOfMemory => "out-of-memory",
            Self::BuildFailed => "build-failed",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}
