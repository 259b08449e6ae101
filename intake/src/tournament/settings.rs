//! Everything in a tournament file but the entrants.

use serde_json::{Map, Value};
use shiai_rules::{GAMES, Game};
use shiai_tournament::{Format, Limits, MAX_ENTRANTS, Plan, SECTIONS};

use super::document::{Field, Table};
use super::keys::Place;
use super::roster;
use crate::Problem;
use crate::problem::excerpt;
use crate::suggest::correction;

const KINDS: [&str; 1] = ["sections"];
const DEFAULT_QUALIFIERS: u32 = 6;

pub(super) struct Settings<'a> {
    pub(super) game: &'static dyn Game,
    /// Without entrants.
    pub(super) plan: Plan,
    pub(super) filler: Option<Field<'a>>,
}

impl<'a> Settings<'a> {
    pub(super) fn read(top: &Table<'a>) -> Result<Self, Problem> {
        // Keys are checked before values everywhere, since a misspelt key is also a missing one.
        let named = top.get("game").and_then(|field| shiai_rules::game(field.text().ok()?));
        Place::Top.check(top, named)?;
        let table = |key, place: Place| -> Result<_, Problem> {
            let table = top.get(key).map(|field| field.table()).transpose()?;
            table.map(|table| place.check(&table, named).map(|()| table)).transpose()
        };
        let (format, limits) = (table("format", Place::Format)?, table("limits", Place::Limits)?);
        let name = top.require("name", "`name = \"spring-prelim\"` at the top")?;
        let name = roster::name(name.text()?).map_err(|problem| name.blame(problem))?;
        let game = game(top)?;
        let format = format.ok_or_else(|| {
            top.lacks("`[format]`")
                .help("add the lines `[format]`, `kind = \"sections\"` and `sections = 100`")
        })?;
        let plan = Plan {
            name,
            game: game.id().into(),
            seed: top.get("seed").map_or(Ok(0), |seed| seed.number(0..=u64::MAX))?,
            rules: rules(table("rules", Place::Rules)?.as_ref(), game)?,
            format: sections(&format)?,
            limits: limits.as_ref().map_or(Ok(Limits::default()), self::limits)?,
            entrants: Vec::new(),
        };
        Ok(Self { game, plan, filler: format.get("filler") })
    }
}

fn game(top: &Table) -> Result<&'static dyn Game, Problem> {
    let field = top.require("game", "`game = \"samurai3x3-2015\"` at the top")?;
    let id = field.text()?;
    shiai_rules::game(id).ok_or_else(|| {
        let ids: Vec<&str> = GAMES.iter().map(|game| game.id()).collect();
        field.problem(format!("unknown game `{}`", excerpt(id))).help(correction(id, "games", &ids))
    })
}

fn sections(format: &Table) -> Result<Format, Problem> {
    let field = format.require("kind", "`kind = \"sections\"`")?;
    let kind = field.text()?;
    if !KINDS.contains(&kind) {
        let cause = format!("unknown kind of format `{}`", excerpt(kind));
        return Err(field.problem(cause).help(correction(kind, "kinds", &KINDS)));
    }
    let qualifiers = format.get("qualifiers").map(|field| field.number(0..=MAX_ENTRANTS as u32));
    Ok(Format::Sections {
        sections: format.require("sections", "`sections = 100`")?.number(SECTIONS)?,
        qualifiers: qualifiers.unwrap_or(Ok(DEFAULT_QUALIFIERS))?,
    })
}

fn rules(table: Option<&Table>, game: &dyn Game) -> Result<Value, Problem> {
    let mut given = Map::new();
    for field in table.into_iter().flat_map(Table::fields) {
        given.insert(field.key.into(), field.json()?);
    }
    game.settings(&given.into()).map_err(|error| {
        let problem = Problem::new(error.message);
        match table {
            Some(table) => table.blame_key(&error.key.unwrap_or_default(), problem),
            None => problem,
        }
    })
}

/// Goes through JSON so that the keys and ranges are stated only in [`Limits::fields`].
fn limits(table: &Table) -> Result<Limits, Problem> {
    let mut limits = Map::new();
    for (key, default, range) in Limits::default().fields() {
        let value = table.get(key).map_or(Ok(default), |field| field.number(range))?;
        limits.insert(key.into(), value.into());
    }
    Ok(serde_json::from_value(limits.into())
        .expect("`Limits::fields` names the fields of `Limits`"))
}
