//! `qualifier`: each entrant plays the same opponents on the same boards, and is ranked by its own score.

use super::script::{Script, Waiting};
use crate::{Section, Table};

pub(super) fn run(script: &mut Script, games: u32) -> Result<(), Waiting> {
    let (plan, tallies, seeds) = (script.course.plan, script.course.tallies, script.seeds());
    script.rank(plan.ids(), |id| [0, tallies[id.index()].total, seeds.merit(id), 0, 0]);
    for board in 0..games {
        script.section(|_| {
            let (opponents, rivals): (Vec<_>, Vec<_>) =
                plan.ids().partition(|&id| plan.entrant(id).filler);
            let table =
                |id| Table { players: [&[id], &opponents[..]].concat(), board, ..Table::default() };
            Section { tables: rivals.into_iter().map(table).collect(), ..Section::default() }
        })?;
    }
    script.await_results()
}
