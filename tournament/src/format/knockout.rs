//! `knockout`: a fixed bracket of matches by seed, with byes for the best.

use std::cmp::{Ordering, Reverse};

use super::script::{Script, Seeds, Waiting};
use crate::section::{Scoring, compare};
use crate::{EntrantId, Section, Table};

/// The losers of a round of this many or fewer are placed by seed. Earlier ones share a rank.
const PLACED: usize = 8;

/// Two neighbours in the bracket. `None` is a bye.
type Pair = [Option<EntrantId>; 2];

pub(super) fn size(entrants: u64, third_place: bool) -> (u32, u64) {
    let matches = entrants - 1 + u64::from(third_place && entrants >= 4);
    (entrants.next_power_of_two().ilog2(), 2 * matches)
}

/// The seeds, from 0, down a bracket of this size: 1-16, 9-8, 5-12, 13-4 and so on, counted from 1.
fn bracket(size: usize) -> Vec<usize> {
    if size == 1 {
        return vec![0];
    }
    let pair = |(place, seed): (usize, usize)| match place % 2 {
        0 => [seed, size - 1 - seed],
        _ => [size - 1 - seed, seed],
    };
    bracket(size / 2).into_iter().enumerate().flat_map(pair).collect()
}

pub(super) fn run(script: &mut Script, third_place: bool, replays: u32) -> Result<(), Waiting> {
    let seeds = script.seeds();
    let places = bracket(seeds.order.len().next_power_of_two());
    let mut field: Vec<_> = places.into_iter().map(|seed| seeds.order.get(seed).copied()).collect();
    let (mut losers, mut boards) = (Vec::new(), 0);
    loop {
        let (size, round) = (field.len(), -(field.len() as i64));
        script.rank(field.iter().flatten().copied(), |_| [round, 1, 0, 0, 0]);
        let mut pairs = field.as_chunks().0.to_vec();
        if let (2, true, &[a, b]) = (size, third_place, &losers[..]) {
            pairs.push([a, b]);
        }
        let title = match size {
            2 => "final".into(),
            4 => "semi-finals".into(),
            8 => "quarter-finals".into(),
            _ => format!("round of {size}"),
        };
        let decided = Round { seeds: &seeds, title, replays, boards }.decide(script, pairs)?;
        if size == 2 {
            for (place, id) in (0..).zip(decided.concat()) {
                script.rank(id, |_| [0, -place, 0, 0, 0]);
            }
            return Ok(());
        }
        boards += decided.len() as u32;
        (field, losers) = decided.into_iter().map(|[winner, loser]| (winner, loser)).unzip();
        let merit = |id| [round, if size <= PLACED { seeds.merit(id) } else { 0 }, 0, 0, 0];
        script.rank(losers.iter().flatten().copied(), merit);
    }
}

struct Round<'a> {
    seeds: &'a Seeds,
    title: String,
    replays: u32,
    /// The board of its first match.
    boards: u32,
}

impl Round<'_> {
    /// Returns each pair with its winner first.
    fn decide(&self, script: &mut Script, mut pairs: Vec<Pair>) -> Result<Vec<Pair>, Waiting> {
        let mut open = Vec::new();
        for (number, pair) in (0..).zip(&mut pairs) {
            match *pair {
                [Some(a), Some(b)] => open.push((number, a, b)),
                [None, through] => *pair = [through, None],
                [Some(_), None] => {}
            }
        }
        for replay in 0..=self.replays {
            if open.is_empty() {
                break;
            }
            let section = script.section(|_| self.section(&open, replay))?;
            script.await_results()?;
            let mut bouts = section.tables.chunks(2);
            open.retain(|&(number, a, b)| {
                let bout = bouts.next().expect("each match has its tables");
                let played = script.is_in(a).cmp(&script.is_in(b)).then(compare(bout, a, b));
                let by_seed = self.seeds.merit(a).cmp(&self.seeds.merit(b));
                let order = if played.then(by_seed) == Ordering::Less { [b, a] } else { [a, b] };
                pairs[number as usize] = order.map(Some);
                played == Ordering::Equal
            });
        }
        // A winner may have been withdrawn while other matches were played again.
        for pair in &mut pairs {
            pair.sort_by_key(|id| Reverse(id.map(|id| script.is_in(id))));
        }
        Ok(pairs)
    }

    fn section(&self, matches: &[(u32, EntrantId, EntrantId)], replay: u32) -> Section {
        let tables = matches.iter().flat_map(|&(number, a, b)| {
            [vec![a, b], vec![b, a]].map(|players| Table {
                players,
                group: number,
                scoring: Scoring::Match { forfeit: false },
                board: self.boards + number + replay,
                draw: number,
                ..Table::default()
            })
        });
        Section { tables: tables.collect(), ..Section::titled(&self.title, replay, "replay") }
    }
}
