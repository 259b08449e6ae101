//! One game, frame by frame. A frame holds only what differs from the one before.

use serde::Serialize;
use serde_json::{Value, json};
use shiai_rules::scene::{Figure, FigureState, Picture, Scene, Sides, Tile};
use shiai_rules::{Frame, Log, Record};
use shiai_tournament::{EntrantId, GameId, Job, Tournament, Void};

use super::evidence;
use crate::Error;
use crate::secrecy::Secrecy;

/// What a tournament adds to a game's record.
pub(crate) struct Billing {
    pub(crate) names: Vec<String>,
    entrants: Vec<EntrantId>,
    head: Value,
    secrecy: Secrecy,
}

impl Billing {
    pub(crate) fn of(
        tournament: &Tournament,
        id: GameId,
        secrecy: Secrecy,
        admin: bool,
    ) -> Result<Self, Error> {
        let table = tournament
            .table(id)
            .filter(|table| table.result.is_some())
            .ok_or_else(|| Error::missing("game"))?;
        let (section, voids) =
            (&tournament.sections()[id.section as usize], tournament.voids(Job::Game(id)));
        let void = |void: &Void| json!({"worker": void.attempt.worker, "cause": void.cause});
        let head = json!({
            "section": id.section, "table": id.table, "title": section.title,
            "voided_attempts": voids.len(),
            "voided": admin.then(|| voids.iter().map(void).collect::<Value>()),
        });
        let names = tournament.names(id).into_iter().map(String::from).collect();
        Ok(Self { names, entrants: table.players.clone(), head, secrecy })
    }

    pub(crate) fn lone(log: &Log) -> Self {
        Self {
            names: log.names.clone(),
            entrants: Vec::new(),
            head: json!({}),
            secrecy: Secrecy::None,
        }
    }
}

#[derive(Serialize)]
struct Page<'a> {
    #[serde(flatten)]
    head: Value,
    board: Option<Value>,
    frames: Vec<Change<'a>>,
}

#[derive(Default, Serialize)]
struct Change<'a> {
    #[serde(flatten)]
    ask: Option<Ask<'a>>,
    /// By player, what it has gained on the board.
    #[serde(skip_serializing_if = "Option::is_none")]
    scores: Option<Vec<i64>>,
    /// Pairs of a cell and its new tile.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    cells: Vec<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    figures: Vec<Pose>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
}

#[derive(Serialize)]
struct Ask<'a> {
    seat: usize,
    turn: Option<u32>,
    reply: Option<&'a str>,
    us: u64,
    limit_us: Option<u64>,
}

/// A figure's number, and then all of it that can change.
type Pose = (usize, usize, usize, Option<(i8, i8)>, FigureState, u32, Option<i64>, Sides);

/// Turns frames into changes.
#[derive(Default)]
struct Reel<'a> {
    changes: Vec<Change<'a>>,
    /// Each distinct one.
    tiles: Vec<Tile>,
    last: Option<Picture>,
    scores: Option<Vec<i64>>,
    /// With the frame in which it went out.
    out: Vec<(usize, usize)>,
}

impl<'a> Reel<'a> {
    fn add(&mut self, record: &'a Record, Frame { cause, picture, scores }: Frame) {
        let ask = cause.map(|cause| {
            let turn = &record.turns[cause.index];
            self.out.extend(cause.fatal.then_some((turn.seat, self.changes.len())));
            let limit_us = cause.limit.and_then(|limit| limit.as_micros().try_into().ok());
            Ask {
                seat: turn.seat,
                turn: cause.number,
                reply: turn.reply.as_deref(),
                us: turn.wall_us,
                limit_us,
            }
        });
        let scores = scores.map(|scores| scores.iter().map(|score| score.occupation).collect());
        let is_new = std::mem::replace(&mut self.scores, scores.clone()) != scores;
        let mut change = Change { ask, scores: scores.filter(|_| is_new), ..Change::default() };
        match (&picture, self.last.take()) {
            (Picture::Board(scene), Some(Picture::Board(before))) => {
                self.compare(scene, Some(&before), &mut change)
            }
            (Picture::Board(scene), _) => self.compare(scene, None, &mut change),
            (Picture::Text(text), last) => {
                change.text = (last.as_ref() != Some(&picture)).then(|| text.clone())
            }
        }
        self.last = Some(picture);
        self.changes.push(change);
    }

    fn compare(&mut self, scene: &Scene, before: Option<&Scene>, change: &mut Change) {
        for (cell, tile) in scene.tiles.iter().enumerate() {
            if before.is_none_or(|before| before.tiles[cell] != *tile) {
                let known = self.tiles.iter().position(|known| known == tile);
                change.cells.extend([cell, known.unwrap_or(self.tiles.len())]);
                self.tiles.extend(known.is_none().then_some(tile));
            }
        }
        for (number, figure) in scene.figures.iter().enumerate() {
            if before.is_none_or(|before| before.figures[number] != *figure) {
                let &Figure { x, y, facing, state, timer, points, seen_by, .. } = figure;
                change.figures.push((number, x, y, facing, state, timer, points, seen_by));
            }
        }
    }
}

pub(crate) fn page(
    record: &Record,
    billing: Billing,
    admin: bool,
) -> Result<impl Serialize, Error> {
    let Billing { names, entrants, mut head, secrecy } = billing;
    let (game, mut reel) = (record.rules().map_err(Error::failed)?, Reel::default());
    if secrecy != Secrecy::Drawn {
        let filmed = record.film(&mut |frame| reel.add(record, frame));
        filmed.map_err(|error| Error::failed(format!("the game does not replay: {error}")))?;
    }

    let hides =
        reel.tiles.iter().any(|tile| tile.item.is_some_and(|item| item.seen_by != Sides::ALL));
    let withheld = secrecy == Secrecy::Drawn || secrecy == Secrecy::IfAnythingIsHidden && hides;
    let players = names.iter().zip(game.sides()).zip(&record.scores).enumerate();
    let players = players.map(|(player, ((name, side), score))| {
        json!({
            "name": name, "entrant": entrants.get(player), "side": side,
            "score": score.total(), "occupation_points": score.occupation,
            "winning_points": score.winning,
        })
    });
    let seats = record.seats.iter().enumerate().map(|(number, seat)| {
        json!({
            "player": game.seats()[number], "role": game.seat_name(number),
            "verdict": seat.verdict, "reason": evidence(seat.verdict, &seat.reason, admin),
            "out_at": reel.out.iter().find(|(out, _)| *out == number).map(|(_, frame)| frame),
            "stderr": admin.then_some(&seat.stderr), "seed": admin.then_some(seat.seed),
        })
    });
    (head["game"], head["withheld"]) = (json!(game.id()), json!(withheld));
    (head["players"], head["seats"]) = (players.collect(), seats.collect());
    let board = match reel.last {
        Some(Picture::Board(Scene { width, height, figures, .. })) if !withheld => {
            let figure = |it: &Figure| json!({"kind": it.kind, "side": it.side, "seat": it.seat});
            let figures: Value = figures.iter().map(figure).collect();
            Some(json!({"width": width, "height": height, "tiles": reel.tiles, "figures": figures}))
        }
        _ => None,
    };
    Ok(Page { head, board, frames: if withheld { Vec::new() } else { reel.changes } })
}
