//! Everything in a tournament file but the entrants.

use serde_json::Map;
use shiai_rules::Game;
use shiai_tournament::{Limits, Plan};

use super::document::Table;
use super::format::{self, Fillers};
use super::keys::Place;
use super::{Reading, game, roster};
use crate::Problem;

pub(super) struct Settings<'a> {
    pub(super) game: &'static dyn Game,
    /// Without entrants.
    pub(super) plan: Plan,
    pub(super) fillers: Fillers<'a>,
}

impl<'a> Settings<'a> {
    pub(super) fn read(top: &Table<'a>, reading: &mut Reading) -> Result<Self, Problem> {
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
        let (game, rules) = game::read(top, reading)?;
        let format = format.ok_or_else(|| {
            top.lacks("`[format]`")
                .help("add the lines `[format]`, `kind = \"sections\"` and `sections = 100`")
        })?;
        let (format, fillers) = format::read(&format, game)?;
        let plan = Plan {
            seed: top.get("seed").map_or(Ok(0), |seed| seed.number(0..=u64::MAX))?,
            limits: limits.as_ref().map_or(Ok(Limits::default()), self::limits)?,
            ..Plan::new(&name, game, rules, format)
        };
        Ok(Self { game, plan, fillers })
    }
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
