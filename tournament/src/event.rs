//! The journal's events. Their JSON is a stored format.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use shiai_rules::{Record, Score, Verdict};

use crate::{Hash, Plan};

/// An entrant's place in [`Plan::entrants`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct EntrantId(pub u32);

impl EntrantId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A game's identity, the same for all its attempts.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct GameId {
    pub section: u32,
    pub table: u32,
}

/// Something for a slot to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Job {
    Build(Hash),
    Game(GameId),
}

impl Job {
    /// The job's name in stores and tickets: `build/HASH` or `game/SECTION/TABLE`.
    pub fn key(self) -> String {
        match self {
            Self::Build(bundle) => format!("build/{bundle}"),
            Self::Game(game) => format!("game/{}/{}", game.section, game.table),
        }
    }

    pub fn from_key(key: &str) -> Option<Self> {
        match key.split('/').collect::<Vec<_>>()[..] {
            ["build", bundle] => bundle.parse().ok().map(Self::Build),
            ["game", section, table] => Some(Self::Game(GameId {
                section: section.parse().ok()?,
                table: table.parse().ok()?,
            })),
            _ => None,
        }
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Build(bundle) => write!(f, "the build of sha256:{bundle:.12}"),
            Self::Game(game) => game.fmt(f),
        }
    }
}

impl fmt::Display for GameId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "section {} table {}", self.section, self.table)
    }
}

/// One try at a job.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Attempt {
    /// From 1.
    pub number: u32,
    pub worker: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub enum Event {
    /// The first event of every journal. `version` is that of the whole journal's format.
    Created {
        version: u32,
        rules_version: u32,
        plan: Box<Plan>,
    },
    /// A worker is about to do its first job for this tournament.
    Joined {
        worker: String,
        toolchains: Toolchains,
    },
    Built {
        bundle: Hash,
        attempt: Attempt,
        build: Build,
    },
    /// The tables of the next section, each in player order.
    Paired {
        section: u32,
        tables: Vec<Vec<EntrantId>>,
        /// In the format `given`, which game each table plays again.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        given: Vec<Given>,
    },
    Played {
        game: GameId,
        attempt: Attempt,
        result: GameResult,
    },
    Voided(Void),
    Paused {
        reason: String,
    },
    Resumed,
    /// Nothing more is played. The results so far stand.
    Cancelled,
    /// The store came back without at least this many events that it had acknowledged. Their jobs
    /// are done again.
    Recovered {
        lost_events: u64,
    },
    /// The events that follow were made elsewhere. Nothing is played until they are all here.
    Importing,
    Imported,
}

/// A game of another tournament.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Given {
    pub game: GameId,
    pub setup: Value,
}

impl Event {
    pub const VERSION: u32 = 1;

    pub fn created(plan: Plan) -> Self {
        let rules_version = plan.game().map_or(0, |game| game.rules_version());
        Self::Created { version: Self::VERSION, rules_version, plan: Box::new(plan) }
    }

    /// The job that it closes, under whose key a record or a log is stored.
    pub fn closes(&self) -> Option<Job> {
        match *self {
            Self::Built { bundle, .. } => Some(Job::Build(bundle)),
            Self::Played { game, .. } => Some(Job::Game(game)),
            _ => None,
        }
    }
}

/// What programs on one worker run with.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Toolchains {
    /// The operating system and any added paths, for a reader.
    pub description: String,
    /// The hash of the contents of a pinned root file system.
    pub root_fs: Option<Hash>,
    pub sandboxed: bool,
    /// Where programs find the added read-only paths, in order.
    pub read_only: Vec<String>,
}

impl Toolchains {
    /// The worker's flags, as far as programs can tell them apart.
    pub fn flags(&self) -> String {
        let unguarded = (!self.sandboxed).then(|| "--no-sandbox".into());
        let root_fs = self.root_fs.map(|hash| format!("--root-fs sha256:{hash}"));
        let added = self.read_only.iter().map(|inside| format!("--read-only {inside:?}"));
        let flags: Vec<String> = unguarded.into_iter().chain(root_fs).chain(added).collect();
        if flags.is_empty() { "the default sandbox".into() } else { flags.join(" ") }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Build {
    /// The program's folder after `compile.sh`, as a tar archive in the blob store.
    Ready(Hash),
    Failed(String),
}

/// An attempt that does not count, because something other than an entrant failed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Void {
    pub job: Job,
    pub attempt: Attempt,
    pub cause: String,
    /// It was the organiser's own referee that failed.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub referee: bool,
}

/// What the journal keeps of a game. The full record is stored beside it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GameResult {
    /// By player.
    pub scores: Vec<Score>,
    pub seats: Vec<SeatResult>,
    /// Covers the record's setup, replies, verdicts and scores.
    pub digest: Hash,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SeatResult {
    pub verdict: Verdict,
    #[serde(default, skip_serializing_if = "str::is_empty")]
    pub reason: Box<str>,
}

impl GameResult {
    pub fn of(record: &Record) -> Self {
        let seats = record.seats.iter();
        Self {
            scores: record.scores.clone(),
            seats: seats
                .map(|seat| SeatResult {
                    verdict: seat.verdict,
                    reason: seat.reason.as_str().into(),
                })
                .collect(),
            digest: crate::digest::of_record(record),
        }
    }
}
