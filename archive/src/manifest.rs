//! What an archive says of itself.

use serde::{Deserialize, Serialize};
use shiai_tournament::{Hash, Standing, Tournament};

pub(crate) const FORMAT: &str = "shiai-archive";
pub(crate) const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Manifest {
    format: String,
    pub version: u32,
    #[serde(flatten)]
    pub contents: Contents,
    pub name: String,
    pub game: String,
    pub rules_version: u32,
    /// Each distinct one that a worker had.
    pub toolchains: Vec<String>,
    pub finished: bool,
    pub digest: Hash,
    pub games: u64,
    pub voided_attempts: u64,
    pub standings: Vec<Line>,
}

/// What it holds beyond what is safe to publish.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Contents {
    pub programs: bool,
    /// Standard error, build logs, the workers' names and the causes of voided attempts.
    pub private: bool,
}

/// One line of the standings.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Line {
    pub rank: u32,
    pub name: String,
    pub total: i64,
    pub winning_points: i64,
    pub occupation_points: i64,
    pub games: u32,
    pub disqualifications: u32,
    pub filler: bool,
    pub qualifies: bool,
    pub withdrawn: bool,
}

impl Manifest {
    pub(crate) fn of(tournament: &Tournament, contents: Contents) -> Self {
        let line = |Standing { rank, entrant, tally, qualifies, withdrawn, .. }| Line {
            rank,
            name: entrant.name.clone(),
            total: tally.total,
            winning_points: tally.winning_points,
            occupation_points: tally.occupation_points,
            games: tally.games,
            disqualifications: tally.disqualifications,
            filler: entrant.filler,
            qualifies,
            withdrawn,
        };
        let workers = tournament.workers().values();
        let mut toolchains: Vec<_> =
            workers.map(|had| format!("{} ({})", had.description, had.flags())).collect();
        toolchains.sort();
        toolchains.dedup();
        Self {
            format: FORMAT.into(),
            version: VERSION,
            contents,
            name: tournament.plan().name.clone(),
            game: tournament.plan().game.clone(),
            rules_version: tournament.rules_version(),
            toolchains,
            finished: tournament.finished(),
            digest: tournament.digest(),
            games: tournament.games_played(),
            voided_attempts: tournament.voided_attempts() as u64,
            standings: tournament.standings().into_iter().map(line).collect(),
        }
    }
}
