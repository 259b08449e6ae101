//! How close to the limit an entrant replies.

use serde_json::{Value, json};
use shiai_rules::{Exchange, Record, retrace};
use shiai_tournament::GameId;

/// Of an entrant's games, only the latest this many are looked at.
pub(crate) const GAMES: usize = 100;
const BINS: usize = 20;

/// One player's replies in one game, without greetings.
#[derive(Clone, Copy, Default)]
pub(crate) struct Times {
    replies: u32,
    total_us: u64,
    /// By share of the limit.
    bins: [u32; BINS],
    closest: Option<Reply>,
}

#[derive(Clone, Copy)]
struct Reply {
    frame: usize,
    us: u64,
    /// Only an organiser's own referee knows that of its game.
    limit_us: Option<u64>,
}

impl Reply {
    fn closeness(&self) -> f64 {
        self.us as f64 / self.limit_us.map_or(1.0, |limit| limit.max(1) as f64)
    }
}

impl Times {
    /// By player.
    pub(crate) fn of(record: &Record) -> Vec<Self> {
        let Ok(game) = record.rules() else { return Vec::new() };
        let mut times = vec![Self::default(); game.players()];
        let mut add = |index: usize, limit_us| {
            let turn = &record.turns[index];
            if let Some(&player) = game.seats().get(turn.seat).filter(|_| turn.reply.is_some()) {
                times[player].add(Reply { frame: index + 1, us: turn.wall_us, limit_us });
            }
        };
        match game.start(&record.setup) {
            // A record that stops replaying has its times up to there.
            Ok(mut play) => drop(retrace(record, &mut *play, &mut |Exchange { asked, .. }, _| {
                if let Some(asked) = asked.filter(|asked| asked.number.is_some()) {
                    add(asked.index, Some(asked.limit.as_micros().try_into().unwrap_or(u64::MAX)));
                }
            })),
            Err(_) => (0..record.turns.len()).for_each(|index| add(index, None)),
        }
        times
    }

    fn add(&mut self, reply: Reply) {
        (self.replies, self.total_us) = (self.replies + 1, self.total_us.saturating_add(reply.us));
        if reply.limit_us.is_some() {
            self.bins[((reply.closeness() * BINS as f64) as usize).min(BINS - 1)] += 1;
        }
        if self.closest.is_none_or(|closest| closest.closeness() < reply.closeness()) {
            self.closest = Some(reply);
        }
    }
}

pub(crate) fn page(games: &[(GameId, Times)]) -> Value {
    let all = || games.iter().map(|(_, times)| times);
    let replies: u64 = all().map(|times| u64::from(times.replies)).sum();
    let total_us = all().fold(0, |sum: u64, times| sum.saturating_add(times.total_us));
    let closest = games.iter().filter_map(|(game, times)| Some((game, times.closest?)));
    let closest = closest.max_by(|a, b| a.1.closeness().total_cmp(&b.1.closeness()));
    json!({
        "games": games.len(), "replies": replies, "mean_us": total_us.checked_div(replies),
        "bins": (0..BINS).map(|bin| all().map(|times| times.bins[bin]).sum::<u32>()).collect::<Value>(),
        "closest": closest.map(|(game, Reply { frame, us, limit_us })| {
            json!({"section": game.section, "table": game.table, "frame": frame, "us": us, "limit_us": limit_us})
        }),
    })
}
