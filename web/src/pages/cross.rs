//! A round robin's matches, as a square for each group.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use shiai_tournament::{EntrantId, Format, GameId, Standing, Table, Tournament};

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
        // A stand-in plays for nobody's points.
        let points = |game: GameId, id: EntrantId| {
            let section = &tournament.sections()[game.section as usize];
            let is_own = !tournament.plan().is_withdrawn_in(id, game.section);
            is_own.then(|| section.match_points(tournament.game(), game.table as usize, id))
        };
        let played = || matches.iter().filter_map(|&(game, tables)| Some((game, result(tables)?)));
        let mut sums: BTreeMap<EntrantId, i64> = members.iter().map(|&id| (id, 0)).collect();
        for (game, id) in played().flat_map(|(game, (pair, _))| pair.map(|id| (game, id))) {
            *sums.entry(id).or_default() += points(game, id).unwrap_or(0);
        }
        let mut shown: Vec<_> =
            standings.iter().filter(|line| members.contains(&line.id)).collect();
        shown.sort_by_key(|line| (line.withdrawn, -sums[&line.id]));
        shown.truncate(MOST);
        let places: BTreeMap<EntrantId, usize> =
            shown.iter().map(|line| line.id).zip(0..).collect();
        let cell = |(game, ([a, b], [own, other])): (GameId, ([EntrantId; 2], [i64; 2]))| {
            let (row, column, GameId { section, table }) = (places.get(&a)?, places.get(&b)?, game);
            Some(json!([row, column, own, other, section, table, points(game, a), points(game, b)]))
        };
        let entrant =
            |it: &&Standing| json!({"id": it.id, "name": it.entrant.name, "points": sums[&it.id]});
        let title = match (format.groups, tier) {
            (1, _) => String::new(),
            (_, -1) => format!("group {}", number + 1),
            _ => "second tier".into(),
        };
        json!({
            "title": title, "size": members.len(),
            "entrants": shown.iter().map(entrant).collect::<Value>(),
            "matches": played().filter_map(cell).collect::<Value>(),
        })
    };
    Ok(json!({"groups": groups.iter().map(square).collect::<Value>()}))
}
