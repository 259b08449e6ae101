//! How much of a result was luck.

use std::collections::HashMap;

use serde::Serialize;

use crate::Line;

/// One entrant's fortunes under other seeds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Spread {
    pub name: String,
    /// In the original, which the other figures leave out.
    pub rank: u32,
    pub qualifies: bool,
    pub best: u32,
    /// The better of the two middle ones, if their number is even.
    pub median: u32,
    pub worst: u32,
    /// In how many of the reruns.
    pub qualified: usize,
}

/// In the original's order. Each rerun gives each entrant's name, its rank and whether it qualified.
pub fn spread(
    original: &[Line],
    reruns: impl IntoIterator<Item = (String, u32, bool)>,
) -> Vec<Spread> {
    let mut fortunes: HashMap<String, (Vec<u32>, usize)> = HashMap::new();
    for (name, rank, qualifies) in reruns {
        let (ranks, qualified) = fortunes.entry(name).or_default();
        ranks.push(rank);
        *qualified += usize::from(qualifies);
    }
    let line = |Line { name, rank, qualifies, .. }: Line| {
        let (mut ranks, qualified) = fortunes.remove(&name)?;
        ranks.sort_unstable();
        let [best, median, worst] = [0, (ranks.len() - 1) / 2, ranks.len() - 1].map(|at| ranks[at]);
        Some(Spread { name, rank, qualifies, best, median, worst, qualified })
    };
    original.iter().cloned().filter_map(line).collect()
}
