//! The contest's own log: a JSON object with an entry for each turn.

mod read;
mod write;

use serde::{Deserialize, Serialize};

pub(super) use read::read;
pub(super) use write::write;

/// The weapon in the entries of a side that is out.
const NO_WEAPON: i32 = -1;

/// The turn of a disqualification at the greeting.
const GREETING: i64 = -1;

/// Only `plays` is in every variant.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Document {
    #[serde(skip_deserializing)]
    title: String,
    player_names: Option<[String; 2]>,
    #[serde(default)]
    initial_response_times: [i64; 2],
    plays: Vec<Entry>,
    /// The variants spell a draw differently, and `acquired` says as much.
    #[serde(skip_deserializing)]
    winner: String,
    acquired: Option<[i64; 2]>,
    /// shiai's own key, by seat. The contest's manager left the samurai of a disqualified side where
    /// they stood, so only this key sends them home.
    #[serde(default)]
    disqualified_at: [Option<i64>; 2],
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Entry {
    samurai: i32,
    #[serde(default)]
    response_time: i64,
    actions: Vec<i32>,
    /// By samurai, after the turn.
    territories: [i64; 6],
}
