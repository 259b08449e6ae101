//! The tables of one section.

use serde_json::{Value, json};
use shiai_rules::Verdict;
use shiai_tournament::{GameId, Table, Tournament};

use crate::Error;

pub(crate) fn page(tournament: &Tournament, number: u32) -> Result<Value, Error> {
    let section =
        tournament.sections().get(number as usize).ok_or_else(|| Error::missing("section"))?;
    let (game, sides) = (tournament.game(), tournament.game().sides());
    let table = |(id, table): (GameId, &Table)| {
        let players = tournament.names(id).into_iter().enumerate().map(|(player, name)| {
            json!({
                "entrant": table.players[player], "name": name, "side": sides[player],
                "score": table.result.as_ref().map(|result| result.scores[player].total()),
                "verdict": table.fault(game, player).map_or(Verdict::Ok, |(_, seat)| seat.verdict),
            })
        });
        json!({"table": id.table, "group": table.group, "played": table.result.is_some(), "players": players.collect::<Value>()})
    };
    let tables: Value =
        tournament.tables(number as usize..number as usize + 1).map(table).collect();
    Ok(
        json!({"section": number, "title": section.title, "sections_begun": tournament.sections().len(), "tables": tables}),
    )
}
