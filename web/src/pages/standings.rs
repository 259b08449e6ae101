//! The leaderboard, and the ratings beside it.

use serde::Serialize;
use serde_json::{Value, json};
use shiai_ratings::{Meeting, Rating, rate};
use shiai_tournament::{Bout, Format, Standing, Tournament};

use crate::mirror::Mirror;

/// How many entrants the chart follows.
const LEADERS: usize = 6;

#[derive(Serialize)]
pub(super) struct Line<'a> {
    id: u32,
    rank: u32,
    /// Places gained.
    change: i64,
    name: &'a str,
    total: i64,
    winning_points: i64,
    occupation_points: i64,
    difference: i64,
    games: u32,
    disqualifications: u32,
    filler: bool,
    qualifies: bool,
    withdrawn: bool,
}

impl<'a> Line<'a> {
    pub(super) fn of(mirror: &Mirror, line: &Standing<'a>) -> Self {
        let &Standing { rank, id, entrant, tally, qualifies, withdrawn } = line;
        Self {
            id: id.0,
            rank,
            change: mirror.former_rank(id).map_or(0, |former| i64::from(former) - i64::from(rank)),
            name: &entrant.name,
            total: tally.total,
            winning_points: tally.winning_points,
            occupation_points: tally.occupation_points,
            difference: tally.difference,
            games: tally.games,
            disqualifications: tally.disqualifications,
            filler: entrant.filler,
            // Before the first result everyone is level, and so would qualify.
            qualifies: qualifies && mirror.tournament.games_played() > 0,
            withdrawn,
        }
    }
}

/// Typed, since it has thousands of lines and is made every second.
#[derive(Serialize)]
struct Page<'a> {
    #[serde(flatten)]
    head: Value,
    standings: Vec<Line<'a>>,
}

pub(crate) fn page(mirror: &Mirror) -> impl Serialize {
    let (tournament, plan) = (&mirror.tournament, mirror.tournament.plan());
    let mut lines = tournament.standings();
    // A lot may have drawn the qualifying line through a rank.
    lines.sort_by_key(|line| (line.rank, !line.qualifies));
    let course = |line: &Standing| {
        let ranks: Value =
            mirror.history.iter().map(|moment| moment.places[line.id.index()].0).collect();
        json!({"id": line.id, "name": line.entrant.name, "ranks": ranks})
    };
    let head = json!({
        "name": plan.name, "game": plan.game, "format": plan.format.kind(),
        "matches": has_matches(tournament),
        "finished": tournament.finished(),
        "digest": tournament.finished().then(|| tournament.digest()),
        "sections_begun": tournament.sections().len(),
        "amendments": plan.amendments.iter().map(ToString::to_string).collect::<Value>(),
        "history": {
            "sections": mirror.history.iter().map(|moment| moment.sections).collect::<Value>(),
            "leaders": lines.iter().take(LEADERS).map(course).collect::<Value>(),
        },
    });
    Page { head, standings: lines.iter().map(|line| Line::of(mirror, line)).collect() }
}

pub(super) fn has_matches(tournament: &Tournament) -> bool {
    matches!(tournament.plan().format, Format::RoundRobin(_) | Format::Knockout { .. })
}

/// By entrant.
pub(crate) fn ratings(entrants: usize, bouts: Option<Vec<Bout>>) -> Value {
    let meeting = |Bout { sides, outcome }| Meeting {
        sides: sides.map(|side| side.iter().map(|id| id.0).collect()),
        outcome,
    };
    let ratings = bouts.map(|bouts| {
        let rated = rate(entrants, &bouts.into_iter().map(meeting).collect::<Vec<_>>());
        rated.into_iter().map(|rating| json!(rating.map(Rating::rounded))).collect::<Value>()
    });
    json!({"ratings": ratings})
}
