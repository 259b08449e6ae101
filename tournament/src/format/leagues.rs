//! `leagues`: groups of six play in every seating, and their best play a final league.

use std::cmp::Reverse;

use super::armies::{TABLE, assignments, splits};
use super::script::{Script, Seeds, Waiting, snake};
use crate::section::{Scoring, sum};
use crate::{EntrantId, Section, Table};

/// 10 splits, 2 first moves and 6 assignments of weapons.
const GAMES: usize = 120;
/// Programs that play alike could tie for ever. After this many extra games, the seeds decide.
const EXTRA_GAMES: u32 = 20;

/// A league's members, best first. Those in one inner list are tied.
type Order = Vec<Vec<EntrantId>>;

pub(super) fn size(groups: u32) -> (u32, u64) {
    if groups == 1 { (1, GAMES as u64) } else { (2, u64::from(groups + 1) * GAMES as u64) }
}

pub(super) fn run(script: &mut Script, groups: usize) -> Result<(), Waiting> {
    let (seeds, tallies) = (script.seeds(), script.course.tallies);
    script.rank_by_total();
    let mut finalists = seeds.order.clone();
    if groups > 1 {
        let (advance, dealt) = (TABLE / groups, deal(script, &seeds, groups));
        let placed = play(script, &seeds, "groups", &dealt, Some(advance))?;
        finalists = placed.iter().flat_map(|group| &group[..advance]).copied().collect();
    }
    script.rank(seeds.order.clone(), |_| [0; 5]);
    script.rank(finalists.clone(), |id| [1, tallies[id.index()].total, 0, 0, 0]);
    let placed = play(script, &seeds, "final league", &[finalists], None)?;
    (0..).zip(placed.concat()).for_each(|(place, id)| script.rank([id], |_| [1, -place, 0, 0, 0]));
    Ok(())
}

/// Where two rounds send half of the field each, the second is dealt from the other end.
fn deal(script: &Script, seeds: &Seeds, groups: usize) -> Vec<Vec<EntrantId>> {
    let plan = script.course.plan;
    let half = |list: usize| {
        let names = plan.seeding[list].names.iter();
        snake(&names.filter_map(|name| plan.id(name)).collect::<Vec<_>>(), groups)
    };
    if plan.seeding.iter().map(|list| 2 * list.names.len()).eq([seeds.order.len(); 2]) {
        half(0).into_iter().zip(half(1).into_iter().rev()).map(|(a, b)| [a, b].concat()).collect()
    } else {
        snake(&seeds.order, groups)
    }
}

/// Plays the leagues, and returns their members best first. Only ties across the `cut` are played
/// out, or without one all ties.
fn play(
    script: &mut Script,
    seeds: &Seeds,
    title: &str,
    leagues: &[Vec<EntrantId>],
    cut: Option<usize>,
) -> Result<Vec<Vec<EntrantId>>, Waiting> {
    let section = script.section(|_| {
        let seatings = (0..)
            .zip(leagues)
            .flat_map(|(group, six)| seatings(six).map(move |players| (group, players)));
        let tables = (0..).zip(seatings).map(|(draw, (group, players))| Table {
            players,
            group,
            board: draw % GAMES as u32,
            draw,
            ..Table::default()
        });
        Section {
            tables: tables.collect(),
            fresh: leagues.concat(),
            ..Section::titled(title, 0, "")
        }
    })?;
    script.await_results()?;
    let plan = script.course.plan;
    let by_league = |(six, tables): (&Vec<_>, &[Table])| {
        split(six, |id| {
            (script.is_in(id), cut.is_none() || !plan.entrant(id).filler, sum(tables, id))
        })
    };
    let mut orders: Vec<Order> =
        leagues.iter().zip(section.tables.chunks(GAMES)).map(by_league).collect();

    for extra in 1..=EXTRA_GAMES {
        let is_open = |&league: &usize| ties(&orders[league], cut).any(|(_, matters)| matters);
        let open: Vec<usize> = (0..leagues.len()).filter(is_open).collect();
        if open.is_empty() {
            break;
        }
        let section = script.section(|draw| {
            let tables = open.iter().enumerate().map(|(table, &league)| Table {
                players: draw.seat(table, &leagues[league]),
                group: league as u32,
                scoring: Scoring::None,
                draw: table as u32,
                ..Table::default()
            });
            Section { tables: tables.collect(), ..Section::titled(title, extra, "extra game") }
        })?;
        script.await_results()?;
        for (&league, table) in open.iter().zip(&section.tables) {
            let refine = |(tied, matters): (&Vec<_>, bool)| {
                split(tied, |id| matters.then(|| (script.is_in(id), table.score(id))))
            };
            orders[league] = ties(&orders[league], cut).flat_map(refine).collect();
        }
    }
    orders.iter_mut().flatten().for_each(|tied| tied.sort_by_key(|&id| Reverse(seeds.merit(id))));
    let mut placed: Vec<_> = orders.iter().map(|order| order.concat()).collect();
    // One that was through may have been withdrawn during the extra games.
    placed.iter_mut().for_each(|six| six.sort_by_key(|&id| !script.is_in(id)));
    Ok(placed)
}

/// Both armies take their k-th assignment together, which puts everyone in every seat 20 times.
fn seatings(six: &[EntrantId]) -> impl Iterator<Item = Vec<EntrantId>> + use<> {
    let sides =
        splits(six.try_into().expect("a league is of six")).flat_map(|[a, b]| [[a, b], [b, a]]);
    sides.flat_map(|[a, b]| {
        assignments(a).into_iter().zip(assignments(b)).map(|(a, b)| [a, b].concat())
    })
}

fn split<K: Ord>(entrants: &[EntrantId], merit: impl Fn(EntrantId) -> K) -> Order {
    let mut sorted = entrants.to_vec();
    sorted.sort_by_key(|&id| Reverse(merit(id)));
    sorted.chunk_by(|&a, &b| merit(a) == merit(b)).map(<[_]>::to_vec).collect()
}

/// Each list of the tied, and whether it must be broken.
fn ties(order: &Order, cut: Option<usize>) -> impl Iterator<Item = (&Vec<EntrantId>, bool)> {
    order.iter().scan(0, move |above, tied| {
        let first = std::mem::replace(above, *above + tied.len());
        Some((tied, cut.map_or(tied.len() > 1, |cut| first < cut && cut < *above)))
    })
}
