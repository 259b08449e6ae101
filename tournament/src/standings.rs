//! Sums and ranks.

use crate::{Entrant, EntrantId, Plan, lot};

/// One entrant's sums. Points are those of the last tier, league or round that it has reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The official points: the sum of the next two, or in matches the winning points alone.
    pub total: i64,
    pub occupation_points: i64,
    pub winning_points: i64,
    /// In matches, its scores less its opponents'.
    pub difference: i64,
    pub games: u32,
    /// Games in which one of its seats had a verdict other than `ok`.
    pub disqualifications: u32,
}

/// One line of the standings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Standing<'a> {
    /// From 1. Those whom the format does not tell apart share a rank.
    pub rank: u32,
    pub id: EntrantId,
    pub entrant: &'a Entrant,
    pub tally: Tally,
    pub qualifies: bool,
    pub withdrawn: bool,
}

/// What a format ranks by, most important first. Greater is better.
pub(crate) type Merit = [i64; 5];

/// For each value, how many of `among` are greater.
pub(crate) fn ahead<T: Ord + Copy>(values: &[T], among: impl IntoIterator<Item = T>) -> Vec<u32> {
    let mut among: Vec<T> = among.into_iter().collect();
    among.sort_unstable_by(|a, b| b.cmp(a));
    values.iter().map(|value| among.partition_point(|other| other > value) as u32).collect()
}

/// Best first, and by name within a rank. Withdrawals count up to `section`.
pub(crate) fn standings<'a>(
    plan: &'a Plan,
    tallies: &[Tally],
    merits: &[Merit],
    section: u32,
) -> Vec<Standing<'a>> {
    let listed: Vec<EntrantId> =
        plan.ids().filter(|&id| plan.format.lists(plan.entrant(id))).collect();
    let withdrawn = |id| plan.is_withdrawn_in(id, section);
    let eligible = |id| !plan.entrant(id).filler && !withdrawn(id);
    let merit = |&id: &EntrantId| (!withdrawn(id)).then(|| merits[id.index()]);
    let merits: Vec<_> = listed.iter().map(merit).collect();
    let ranks = ahead(&merits, merits.iter().copied());

    let (places, by_lot) = plan.format.cut();
    let claim = |(&id, &rank): (&EntrantId, &u32)| {
        let lot = by_lot.then(|| !lot(plan.seed, "cut", 0, &[&plan.entrant(id).name]));
        eligible(id).then_some((!rank, lot))
    };
    let claims: Vec<_> = listed.iter().zip(&ranks).map(claim).collect();
    let rivals_ahead = ahead(&claims, claims.iter().copied());

    let line = |(index, &id): (usize, &EntrantId)| Standing {
        rank: ranks[index] + 1,
        id,
        entrant: plan.entrant(id),
        tally: tallies[id.index()],
        qualifies: eligible(id) && rivals_ahead[index] < places,
        withdrawn: withdrawn(id),
    };
    let mut lines: Vec<_> = listed.iter().enumerate().map(line).collect();
    lines.sort_by_key(|line| line.rank);
    lines
}
