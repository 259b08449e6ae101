//! `round-robin`: every two play a match, perhaps first in groups and then among the groups' best.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::script::{Draw, Script, Waiting};
use crate::section::Scoring;
use crate::standings::ahead;
use crate::{EntrantId, Section, Table, Tally};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RoundRobin {
    pub qualifiers: u32,
    /// A disqualification costs the match's points.
    pub forfeit: bool,
    pub tie_breaks: Vec<TieBreak>,
    /// More than 1 makes two tiers.
    pub groups: u32,
    /// How many of each group reach the second tier.
    pub advance: u32,
}

/// What tells equal points apart, in the order in which they apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TieBreak {
    Difference,
    Lot,
}

impl RoundRobin {
    fn group_sizes(&self, rivals: u64) -> impl Iterator<Item = u64> + use<> {
        let groups = u64::from(self.groups).clamp(1, rivals.max(1));
        (0..groups).map(move |group| rivals / groups + u64::from(group < rivals % groups))
    }

    /// The size of the second tier, if there is one.
    fn finalists(&self) -> Option<u64> {
        (self.groups > 1).then(|| u64::from(self.groups) * u64::from(self.advance))
    }

    /// One for each odd group. The second tier takes one of the same.
    pub(super) fn fillers(&self, rivals: usize) -> usize {
        let odd = self.group_sizes(rivals as u64).filter(|size| size % 2 == 1).count();
        odd.max(self.finalists().map_or(0, |size| size as usize % 2))
    }

    pub(super) fn check(&self, rivals: usize) -> Result<(), String> {
        let (groups, smallest) = (self.groups, rivals / self.groups.max(1) as usize);
        if rivals < 2 {
            Err("a round robin needs two entrants or more".into())
        } else if groups == 0 || smallest < 2 {
            Err(format!("`groups` must be from 1 to {}, so that each has two entrants", rivals / 2))
        } else if groups > 1 && !(1..=smallest).contains(&(self.advance as usize)) {
            Err(format!("`advance` must be from 1 to {smallest}, the size of the smallest group"))
        } else if !self.tie_breaks.is_sorted_by(|a, b| a < b) {
            Err("`tie_breaks` must have each once, and `lot` last".into())
        } else {
            Ok(())
        }
    }

    pub(super) fn size(&self, rivals: u64, fillers: u64) -> (u32, u64) {
        let tier = |sizes: &mut dyn Iterator<Item = u64>| {
            let mut spare = fillers;
            sizes.fold((0, 0), |(stages, games), size| {
                let filled = u64::from(size % 2 == 1 && spare > 0);
                spare -= filled;
                let size = size + filled;
                (stages.max(size + size % 2 - 1), games + size * (size - 1))
            })
        };
        let (first, second) =
            (tier(&mut self.group_sizes(rivals)), tier(&mut self.finalists().into_iter()));
        ((first.0 + second.0) as u32, first.1 + second.1)
    }

    pub(super) fn run(&self, script: &mut Script) -> Result<(), Waiting> {
        let (plan, draw) = (script.course.plan, script.draw());
        let (fillers, mut rivals): (Vec<_>, Vec<_>) =
            plan.ids().partition(|&id| plan.entrant(id).filler);
        rivals.sort_by_cached_key(|&id| draw.lot("order", &[id]));
        let count = self.groups as usize;
        let dealt =
            (0..count).map(|group| rivals[group..].iter().step_by(count).copied().collect());
        let groups = even_out(dealt.collect(), &fillers);

        let tallies = script.tallies_after(stages(&groups));
        let merit = |tallies: &[Tally], id| self.merit(&draw, tallies, id);
        for group in &groups {
            let merits: Vec<_> = group.iter().map(|&id| merit(&tallies, id)).collect();
            let places = ahead(&merits, merits.iter().copied());
            for ((&id, place), [total, difference, lot]) in group.iter().zip(places).zip(merits) {
                script.rank([id], |_| [0, -i64::from(place), total, difference, lot]);
            }
        }
        self.play_tier(script, &groups, if count > 1 { "groups, stage" } else { "stage" })?;
        if count == 1 {
            return Ok(());
        }

        let best = |mut group: Vec<EntrantId>| {
            group.retain(|&id| !plan.entrant(id).filler);
            group.sort_by_cached_key(|&id| {
                (Reverse((script.is_in(id), merit(&tallies, id))), draw.lot("cut", &[id]))
            });
            group.into_iter().take(self.advance as usize)
        };
        let finalists = even_out(vec![groups.into_iter().flat_map(best).collect()], &fillers);
        let tallies = script.course.tallies;
        script.rank(finalists.concat(), |id| {
            let [total, difference, lot] = merit(tallies, id);
            [1, 0, total, difference, lot]
        });
        self.play_tier(script, &finalists, "second tier, stage")
    }

    fn merit(&self, draw: &Draw, tallies: &[Tally], id: EntrantId) -> [i64; 3] {
        let (tally, has) = (tallies[id.index()], |tie_break| self.tie_breaks.contains(&tie_break));
        let lot = has(TieBreak::Lot).then(|| -((draw.lot("cut", &[id]) >> 1) as i64));
        [
            tally.total,
            if has(TieBreak::Difference) { tally.difference } else { 0 },
            lot.unwrap_or(0),
        ]
    }

    /// No stage waits for another.
    fn play_tier(
        &self,
        script: &mut Script,
        groups: &[Vec<EntrantId>],
        title: &str,
    ) -> Result<(), Waiting> {
        for stage in 0..stages(groups) {
            script.section(|draw| {
                let (scoring, board) = (Scoring::Match { forfeit: self.forfeit }, draw.section);
                let tables = (0..).zip(groups).flat_map(|(group, members)| {
                    let seatings =
                        circle(members, stage).flat_map(|[a, b]| [vec![a, b], vec![b, a]]);
                    seatings.map(move |players| Table {
                        players,
                        group,
                        scoring,
                        board,
                        ..Table::default()
                    })
                });
                Section {
                    title: format!("{title} {}", stage + 1),
                    tables: tables.collect(),
                    fresh: if stage == 0 { groups.concat() } else { Vec::new() },
                    ..Section::default()
                }
            })?;
        }
        script.await_results()
    }
}

/// Gives each odd group a filler while there are any. One that stays odd has byes.
fn even_out(mut groups: Vec<Vec<EntrantId>>, fillers: &[EntrantId]) -> Vec<Vec<EntrantId>> {
    let odd = groups.iter_mut().filter(|group| group.len() % 2 == 1);
    odd.zip(fillers).for_each(|(group, &filler)| group.push(filler));
    groups
}

fn stages(groups: &[Vec<EntrantId>]) -> usize {
    groups.iter().map(|group| group.len().next_multiple_of(2) - 1).max().unwrap_or(0)
}

/// The circle method: all but the last place form a ring, in which `stage` meets the last place and
/// the others meet their mirror images.
fn circle(members: &[EntrantId], stage: usize) -> impl Iterator<Item = [EntrantId; 2]> {
    let ring = members.len().next_multiple_of(2) - 1;
    let matches = if stage < ring { ring.div_ceil(2) } else { 0 };
    (0..matches).filter_map(move |step| {
        let opposite = if step == 0 { ring } else { (stage + ring - step) % ring };
        Some([members[(stage + step) % ring], *members.get(opposite)?])
    })
}
