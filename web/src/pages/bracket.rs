//! A knockout's matches, round by round.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use shiai_tournament::{EntrantId, Format, Tournament};

use super::cross::result;
use crate::Error;

pub(crate) fn page(tournament: &Tournament) -> Result<Value, Error> {
    let plan = tournament.plan();
    let Format::Knockout { third_place, .. } = plan.format else {
        return Err(Error::missing("bracket"));
    };
    let ranks: BTreeMap<EntrantId, u32> =
        tournament.standings().iter().map(|line| (line.id, line.rank)).collect();
    let begun = tournament.sections().iter().filter(|section| !section.extra).count();
    let mut rounds =
        vec![BTreeMap::new(); plan.entrants.len().next_power_of_two().ilog2() as usize];
    let mut round = 0;
    for (section, paired) in tournament.sections().iter().enumerate() {
        round += usize::from(!paired.extra);
        for (table, tables) in (0..).step_by(2).zip(paired.tables.chunks(2)) {
            // The format has settled ties and withdrawals, and ranks each winner above its loser.
            let is_decided = round < begun || tournament.finished();
            let winner =
                tables[0].players.iter().min_by_key(|id| ranks.get(id)).filter(|_| is_decided);
            let entrants = tables[0]
                .players
                .iter()
                .map(|&id| json!({"id": id, "name": plan.entrant(id).name}));
            // A replay takes the place of the drawn match.
            rounds[round - 1].insert(
                tables[0].group,
                json!({
                    "place": tables[0].group, "entrants": entrants.collect::<Value>(),
                    "sums": result(tables).map(|(_, sums)| sums), "winner": winner,
                    "replayed": paired.extra, "section": section, "table": table,
                }),
            );
        }
    }
    let rounds: Value =
        rounds.into_iter().map(|matches| matches.into_values().collect::<Value>()).collect();
    Ok(json!({"rounds": rounds, "third_place": third_place && plan.entrants.len() >= 4}))
}
