//! What there is to see, and how fast it is going.

use std::collections::{HashMap, VecDeque};
use std::time::{Instant, UNIX_EPOCH};

use serde_json::{Value, json};
use shiai_proto::state;
use shiai_proto::v1::{ClusterStatus, Progress, Worker};
use shiai_tournament::Hash;

/// Over how many looks a rate is taken.
const WINDOW: usize = 20;
/// How many of the cluster's rates are kept for its chart.
const RATES: usize = 120;

/// A tournament's name as a part of a path.
pub(crate) fn id(name: &str) -> String {
    format!("{:.16}", Hash::of(name.as_bytes()))
}

pub(crate) fn is_over(tournament: &Progress) -> bool {
    [state::FINISHED, state::CANCELLED].contains(&&*tournament.state)
}

#[derive(Default)]
pub(crate) struct Index {
    pub(crate) status: ClusterStatus,
    /// The last look failed, so the status is an old one.
    pub(crate) stale: bool,
    pub(crate) closing: bool,
    /// By this a page knows that another server has taken the address.
    started_ms: u64,
    /// The games played by each tournament at the last few looks.
    looks: VecDeque<(Instant, HashMap<String, u64>)>,
    rates: VecDeque<f64>,
}

impl Index {
    pub(crate) fn new() -> Self {
        let started_ms = UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u64;
        Self { started_ms, ..Self::default() }
    }

    pub(crate) fn update(&mut self, status: ClusterStatus, now: Instant) {
        let played = status.tournaments.iter().map(|one| (one.name.clone(), one.games_played));
        self.looks.push_back((now, played.collect()));
        self.looks.drain(..self.looks.len().saturating_sub(WINDOW + 1));
        (self.status, self.stale) = (status, false);
        let rate = self.status.tournaments.iter().map(|one| self.rate(one, 3)).sum();
        self.rates.push_back(rounded(rate));
        self.rates.drain(..self.rates.len().saturating_sub(RATES));
    }

    /// Games a second over the last `looks`.
    fn rate(&self, tournament: &Progress, looks: usize) -> f64 {
        let mut recent = self.looks.iter().skip(self.looks.len().saturating_sub(looks + 1));
        let first = recent.find_map(|(when, played)| Some((*when, *played.get(&tournament.name)?)));
        match first.zip(self.looks.back()) {
            Some(((then, before), (now, _))) if then < *now => {
                tournament.games_played.saturating_sub(before) as f64 / (*now - then).as_secs_f64()
            }
            _ => 0.0,
        }
    }

    pub(crate) fn page(&self, live: bool, lone_game: bool, admin: bool) -> Value {
        let ClusterStatus { tournaments, workers } = &self.status;
        let cluster = live.then(|| {
            json!({
                "games_per_second": self.rates,
                "voided_attempts": tournaments.iter().map(|one| one.voided_attempts).sum::<u64>(),
                "jobs_waiting": tournaments.iter().map(|one| one.jobs_waiting).sum::<u32>(),
                "workers": (1..).zip(workers).map(|(number, one)| worker(number, one, admin)).collect::<Value>(),
            })
        });
        let tournaments: Value =
            tournaments.iter().map(|one| self.tournament(one, live, admin)).collect();
        json!({
            "live": live, "stale": self.stale, "admin": admin, "lone_game": lone_game,
            "closing": self.closing, "started_ms": self.started_ms,
            "tournaments": tournaments, "cluster": cluster,
        })
    }

    fn tournament(&self, one: &Progress, live: bool, admin: bool) -> Value {
        let rate =
            Some(self.rate(one, WINDOW)).filter(|&rate| rate > 0.0 && one.state == state::RUNNING);
        json!({
            "id": id(&one.name), "name": one.name, "game": one.game, "format": one.format, "version": one.events,
            "state": if live || is_over(one) { &one.state } else { "unfinished" },
            "reason": admin.then_some(&one.reason),
            "builds_left": one.builds_left,
            "sections": one.sections, "sections_played": one.sections_played,
            "games": one.games, "games_played": one.games_played,
            "voided_attempts": one.voided_attempts,
            "games_per_second": rate.map(rounded),
            "seconds_left": rate.map(|rate| (one.games.saturating_sub(one.games_played) as f64 / rate).ceil()),
        })
    }
}

/// A worker's name is by default its host's, and a reason may name paths.
fn worker(number: usize, one: &Worker, admin: bool) -> Value {
    json!({
        "name": if admin { one.name.clone() } else { format!("worker {number}") },
        "state": one.state, "slots": one.slots, "busy_slots": one.busy_slots,
        "jobs_done": one.jobs_done, "voided_attempts": one.voided_attempts,
        "reason": admin.then_some(&one.reason), "toolchains": admin.then_some(&one.toolchains),
    })
}

fn rounded(rate: f64) -> f64 {
    (rate * 100.0).round() / 100.0
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn the_time_left_follows_from_the_recent_rate() {
        let (mut index, start) = (Index::default(), Instant::now());
        let mut look = |second: u64, games_played| {
            let one = Progress {
                state: state::RUNNING.into(),
                games: 1000,
                games_played,
                ..Progress::default()
            };
            index.update(
                ClusterStatus { tournaments: vec![one], workers: Vec::new() },
                start + Duration::from_secs(second),
            );
            index.page(true, false, false)["tournaments"][0].take()
        };
        // Games that were played before the first look say nothing of the rate.
        assert_eq!(look(0, 400)["seconds_left"], Value::Null);
        assert_eq!(look(1, 410)["seconds_left"], 59.0);
        let last =
            (2..50).map(|second| look(second, 408 + 2 * second)).fold(Value::Null, |_, page| page);
        assert_eq!(
            (&last["games_per_second"], &last["seconds_left"]),
            (&json!(2.0), &json!(247.0))
        );
    }
}
