//! Sums and ranks.

use crate::{Entrant, Format, Plan};

/// One entrant's sums so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub occupation_points: i64,
    pub winning_points: i64,
    pub games: u32,
    /// Games in which one of its seats had a verdict other than `ok`.
    pub disqualifications: u32,
}

impl Tally {
    pub fn total(&self) -> i64 {
        self.occupation_points + self.winning_points
    }
}

/// One line of the standings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Standing<'a> {
    /// From 1; equal totals share a rank.
    pub rank: u32,
    pub entrant: &'a Entrant,
    pub tally: Tally,
    /// Above the qualifying line. A tie across the line puts all of the tied above it.
    pub qualifies: bool,
}

/// For each total, how many of `among` are greater.
pub(crate) fn ahead(totals: &[i64], among: impl Iterator<Item = i64>) -> Vec<u32> {
    let mut among: Vec<i64> = among.collect();
    among.sort_unstable_by(|a, b| b.cmp(a));
    totals.iter().map(|total| among.partition_point(|other| other > total) as u32).collect()
}

/// Best first, and by name within a rank.
pub(crate) fn standings<'a>(plan: &'a Plan, tallies: &[Tally]) -> Vec<Standing<'a>> {
    let Format::Sections { qualifiers, .. } = plan.format;
    let totals: Vec<i64> = tallies.iter().map(Tally::total).collect();
    let all_ahead = ahead(&totals, totals.iter().copied());
    let rivals = plan.entrants.iter().zip(&totals).filter(|(entrant, _)| !entrant.filler);
    let rivals_ahead = ahead(&totals, rivals.map(|(_, total)| *total));
    let line = |(index, entrant): (usize, &'a Entrant)| Standing {
        rank: all_ahead[index] + 1,
        entrant,
        tally: tallies[index],
        qualifies: !entrant.filler && rivals_ahead[index] < qualifiers,
    };
    let mut lines: Vec<_> = plan.entrants.iter().enumerate().map(line).collect();
    lines.sort_by_key(|line| line.rank);
    lines
}
