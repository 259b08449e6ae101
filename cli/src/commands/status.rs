use crate::failure::Outcome;
use crate::flags::Source;
use crate::output::{self, Table, count};

pub async fn run(source: Source) -> Outcome {
    let status = source.open().await?.status(&source.name).await?;
    if source.json {
        return output::json(&status);
    }
    let mut table =
        Table::new(&["tournament", "state", ">sections", ">games", ">running", ">voided", ""]);
    for one in &status.tournaments {
        let sections = format!("{}/{}", one.sections_played, one.sections);
        let games = format!("{}/{}", one.games_played, one.games);
        let remarks = [
            (!one.reason.is_empty()).then(|| one.reason.clone()),
            (one.builds_left > 0).then(|| format!("{} left", count(one.builds_left, "build"))),
            (one.lost_events > 0)
                .then(|| format!("the store lost {}", count(one.lost_events, "event"))),
        ];
        let remarks = remarks.into_iter().flatten().collect::<Vec<_>>().join("; ");
        table.row(&[
            &one.name,
            &one.state,
            &sections,
            &games,
            &one.jobs_running,
            &one.voided_attempts,
            &remarks,
        ]);
    }
    if status.tournaments.is_empty() { output::print("no tournaments") } else { table.print() }?;

    let mut table =
        Table::new(&["worker", "state", ">busy slots", ">jobs", ">voided", "toolchains", ""]);
    for one in &status.workers {
        let slots = format!("{}/{}", one.busy_slots, one.slots);
        let unguarded = if one.sandboxed || one.slots == 0 { "" } else { ", no sandbox" };
        let toolchains = format!("{}{unguarded}", one.toolchains);
        table.row(&[
            &one.name,
            &one.state,
            &slots,
            &one.jobs_done,
            &one.voided_attempts,
            &toolchains,
            &one.reason,
        ]);
    }
    output::print("")?;
    if status.workers.is_empty() { output::print("no workers") } else { table.print() }
}
