//! A round robin's matches, as a square for each group.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use shiai_tournament::{EntrantId, Format, GameId, Table, Tournament};

use crate::Error;

/// Of a larger group, only the best this many are shown.
const MOST: usize = 150;

/// A match's entrants and their sums, once both its games are played.
pub(super) fn result(tables: &[Table]) -> Option<([EntrantId; 2], [i64; 2])> {
    let pair = [tables[0].players[0], tables[0].players[1]];
    tables
        .iter()
        .all(|table| table.result.is_some())
        .then(|| (pair, pair.map(|id| tables.iter().map(|table| table.score(id)).sum())))
}

#[derive(Default)]
struct Group<'a> {
    members: BTreeSet<EntrantId>,
    matches: Vec<(GameId, &'a [Table])>,
}

pub(crate) fn page(tournament: &Tournament) -> Result<Value, Error> {
    let Format::RoundRobin(format) = &tournament.plan().format else {
        return Err(Error::missing("cross table"));
    };
    let (mut groups, mut tier) = (BTreeMap::<_, Group>::new(), 0);
    for (section, paired) in (0..).zip(tournament.sections()) {
        tier += i32::from(paired.starts_afresh());
        for (table, tables) in (0..).step_by(2).zip(paired.tables.chunks(2)) {
            let group = groups.entry((-tier, tables[0].group)).or_default();
            group.members.extend(&tables[0].players);
            group.matches.push((GameId { section, table }, tables));
        }
    }
    let standings = tournament.standings();
    let square = |(&(tier, number), Group { members, matches }): (&(i32, u32), &Group)| {
        let shown: Vec<_> =
            standings.iter().filter(|line| members.contains(&line.id)).take(MOST).collect();
        let places: BTreeMap<EntrantId, usize> =
            shown.iter().map(|line| line.id).zip(0..).collect();
        let cell = |&(game, tables): &(GameId, &[Table])| {
            let ([a, b], [own, other]) = result(tables)?;
            Some(json!([places.get(&a)?, places.get(&b)?, own, other, game.section, game.table]))
        };
        let title = match (format.groups, tier) {
            (1, _) => String::new(),
            (_, -1) => format!("group {}", number + 1),
            _ => "second tier".into(),
        };
        json!({
            "title": title, "size": members.len(),
            "entrants": shown.iter().map(|line| json!({"id": line.id, "name": line.entrant.name})).collect::<Value>(),
            "matches": matches.iter().filter_map(cell).collect::<Value>(),
        })
    };
    Ok(json!({"groups": groups.iter().map(square).collect::<Value>()}))
}
