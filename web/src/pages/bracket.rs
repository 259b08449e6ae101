//! A knockout's matches, round by round.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use shiai_tournament::{EntrantId, Format, GameId, Section, Tournament};

use super::cross::result;
use crate::Error;

pub(crate) fn page(tournament: &Tournament) -> Result<Value, Error> {
    let plan = tournament.plan();
    let Format::Knockout { third_place, .. } = plan.format else {
        return Err(Error::missing("bracket"));
    };
    let standings = tournament.standings();
    let firsts: Vec<&Section> = tournament.sections().iter().filter(|it| !it.extra).collect();
    // The format has settled ties and withdrawals, so the winner is whom it has sent on.
    let winner = |round: usize, place: u32, pair: &[EntrantId]| match firsts.get(round + 1) {
        Some(next) => {
            let at = next.tables.partition_point(|table| table.group < place / 2);
            next.tables.get(at)?.players.iter().copied().find(|id| pair.contains(id))
        }
        None if !tournament.finished() => None,
        None => standings.iter().map(|line| line.id).find(|id| pair.contains(id)),
    };
    let count = plan.entrants.len().next_power_of_two().ilog2() as usize;
    let (mut rounds, mut begun) = (vec![BTreeMap::new(); count], 0);
    for (section, paired) in (0..).zip(tournament.sections()) {
        begun += usize::from(!paired.extra);
        for (table, tables) in (0..).step_by(2).zip(paired.tables.chunks(2)) {
            let (place, pair) = (tables[0].group, &tables[0].players);
            let names = pair.iter().zip(tournament.names(GameId { section, table }));
            let entrants: Value = names.map(|(id, name)| json!({"id": id, "name": name})).collect();
            let shown = json!({
                "place": place, "entrants": entrants, "sums": result(tables).map(|(_, sums)| sums),
                "winner": winner(begun - 1, place, pair),
                "replayed": paired.extra, "section": section, "table": table,
            });
            // A replay takes the place of the drawn match.
            rounds[begun - 1].insert(place, shown);
        }
    }
    let rounds: Value =
        rounds.into_iter().map(|matches| matches.into_values().collect::<Value>()).collect();
    Ok(json!({"rounds": rounds, "third_place": third_place && plan.entrants.len() >= 4}))
}
