//! One entrant's tournament.

use std::cmp::Ordering;

use serde::Serialize;
use serde_json::{Value, json};
use shiai_rules::{Game, Score};
use shiai_tournament::{EntrantId, GameId, Table, Tournament};

use super::evidence;
use super::standings::{Line, has_matches};
use crate::Error;
use crate::mirror::Mirror;

/// How it has fared as one of the game's players.
#[derive(Default, Serialize)]
struct Role {
    role: String,
    side: usize,
    games: u32,
    wins: u32,
    draws: u32,
    losses: u32,
    disqualifications: u32,
    points: i64,
}

/// The games that it has played itself, each with the player that it was.
pub(crate) fn games(
    tournament: &Tournament,
    id: EntrantId,
) -> impl Iterator<Item = (GameId, &Table, usize)> {
    tournament.tables(0..usize::MAX).filter_map(move |(game, table)| {
        let player = table.players.iter().position(|&other| other == id)?;
        let is_own = table.result.is_some()
            && !tournament.plan().is_withdrawn_in(id, table.identity(game).section);
        is_own.then_some((game, table, player))
    })
}

pub(crate) fn page(mirror: &Mirror, id: EntrantId, admin: bool) -> Result<Value, Error> {
    let (tournament, game) = (&mirror.tournament, mirror.tournament.game());
    let entrant =
        tournament.plan().entrants.get(id.index()).ok_or_else(|| Error::missing("entrant"))?;
    let sides = game.sides();
    let role = |player| Role { role: role(game, player), side: sides[player], ..Role::default() };
    let (mut roles, mut lines): (Vec<Role>, _) =
        ((0..game.players()).map(role).collect(), Vec::new());
    for (at, table, player) in games(tournament, id) {
        let scores = table.result.as_ref().map_or(&[][..], |result| &result.scores);
        let (fault, role) = (table.fault(game, player), &mut roles[player]);
        let (count, outcome) = match outcome(&sides, scores, player) {
            Ordering::Greater => (&mut role.wins, "win"),
            Ordering::Equal => (&mut role.draws, "draw"),
            Ordering::Less => (&mut role.losses, "loss"),
        };
        let is_void = table.is_void(game);
        let outcome = if is_void { "void" } else { outcome };
        if !is_void {
            *count += 1;
            role.games += 1;
            role.points += scores[player].total();
        }
        role.disqualifications += u32::from(fault.is_some());
        let names = tournament.names(at);
        let rivals: Vec<_> = names
            .iter()
            .zip(&sides)
            .filter(|(_, side)| **side != sides[player])
            .map(|(name, _)| name)
            .collect();
        lines.push(json!({
            "section": at.section, "table": at.table, "title": tournament.sections()[at.section as usize].title,
            "player": player, "score": scores[player].total(), "outcome": outcome, "opponents": rivals,
            "fault": fault.map(|(seat, it)| {
                json!({"seat": seat, "verdict": it.verdict, "reason": evidence(it.verdict, &it.reason, admin)})
            }),
        }));
    }
    let standings = tournament.standings();
    let moments =
        || mirror.history.iter().map(|moment| (moment.sections, moment.places[id.index()]));
    Ok(json!({
        "id": id, "name": entrant.name, "entrants": standings.len(), "matches": has_matches(tournament),
        "standing": standings.iter().find(|line| line.id == id).map(|line| Line::of(mirror, line)),
        "history": {
            "sections": moments().map(|(sections, _)| sections).collect::<Value>(),
            "ranks": moments().map(|(_, (rank, _))| rank).collect::<Value>(),
            "totals": moments().map(|(_, (_, total))| total).collect::<Value>(),
        },
        "roles": roles, "games": lines,
    }))
}

/// Its seat's name, or with several seats the words that they begin with, such as "red".
fn role(game: &dyn Game, player: usize) -> String {
    let seats = game.seats().iter().enumerate().filter(|(_, owner)| **owner == player);
    let common = |a: String, b: String| {
        a.split(' ')
            .zip(b.split(' '))
            .take_while(|(a, b)| a == b)
            .map(|(word, _)| word)
            .collect::<Vec<_>>()
            .join(" ")
    };
    seats.map(|(seat, _)| game.seat_name(seat)).reduce(common).unwrap_or_default()
}

/// The player's side against the best of the others.
fn outcome(sides: &[usize], scores: &[Score], player: usize) -> Ordering {
    let sum = |side: usize| {
        sides
            .iter()
            .zip(scores)
            .filter(|(own, _)| **own == side)
            .map(|(_, score)| score.total())
            .sum::<i64>()
    };
    let best = sides.iter().filter(|&&side| side != sides[player]).map(|&side| sum(side)).max();
    best.map_or(Ordering::Equal, |best| sum(sides[player]).cmp(&best))
}
