//! The `[format]` table.

use std::ops::RangeInclusive;

use serde_json::Value;
use shiai_rules::Game;
use shiai_tournament::{Format, GAMES_EACH, MAX_ENTRANTS, REPLAYS, RoundRobin, SECTIONS, TieBreak};

use super::document::{Field, Table};
use crate::Problem;
use crate::problem::excerpt;
use crate::suggest::correction;

/// Each kind, and its keys beside `kind`.
pub(super) const KINDS: [(&str, &[&str]); 6] = [
    ("sections", &["sections", "qualifiers", "filler"]),
    ("round-robin", &["qualifiers", "forfeit", "tie_breaks", "groups", "advance", "filler"]),
    ("knockout", &["third_place", "replays"]),
    ("leagues", &["groups", "filler"]),
    ("qualifier", &["games", "qualifiers", "opponents"]),
    ("tables", &["tables", "final_games", "filler"]),
];
const TIE_BREAKS: [(&str, TieBreak); 2] =
    [("difference", TieBreak::Difference), ("lot", TieBreak::Lot)];
const DEFAULT_FILLER: &str = "house:greedy";
const MOST: u32 = MAX_ENTRANTS as u32;

/// What the fillers run.
pub(super) enum Fillers<'a> {
    /// In turn.
    Named(Vec<Field<'a>>),
    Default(String),
    /// A round robin can have byes instead.
    None,
}

pub(super) fn read<'a>(
    table: &Table<'a>,
    game: &dyn Game,
) -> Result<(Format, Fillers<'a>), Problem> {
    let (kind, given) = (kind(table)?, Given { table, customs: game.customs() });
    let format = match kind {
        "sections" => Format::Sections {
            sections: table.require("sections", "`sections = 100`")?.number(SECTIONS)?,
            qualifiers: given.number("qualifiers", 0..=MOST, 6)?,
        },
        "round-robin" => {
            let groups = given.number("groups", 1..=MOST, 1)?;
            Format::RoundRobin(RoundRobin {
                qualifiers: given.number("qualifiers", 0..=MOST, 16)?,
                forfeit: given.truth("forfeit", false)?,
                tie_breaks: given.tie_breaks()?,
                groups,
                advance: match (groups, table.get("advance")) {
                    (1, Some(field)) => Err(field.problem("`advance` needs two `groups` or more"))?,
                    (1, None) => 0,
                    _ => table
                        .require("advance", "`advance = 8`, for each group")?
                        .number(1..=MOST)?,
                },
            })
        }
        "knockout" => Format::Knockout {
            third_place: given.truth("third_place", true)?,
            replays: given.number("replays", REPLAYS, 0)?,
        },
        "leagues" => Format::Leagues { groups: given.number("groups", 1..=6, 3)? },
        "qualifier" => Format::Qualifier {
            games: given.number("games", GAMES_EACH, 1)?,
            qualifiers: given.number("qualifiers", 0..=MOST, 16)?,
        },
        _ => Format::Tables {
            tables: given.number("tables", 1..=1024, 4)?,
            final_games: given.number("final_games", GAMES_EACH, 3)?,
        },
    };
    if let Some(cause) = format.misfit(game) {
        let others = match game.players() {
            2 => ", round-robin, knockout",
            4 => ", tables",
            6 => ", leagues",
            _ => "",
        };
        let help = format!("the kinds that fit are sections, qualifier{others}");
        return Err(table.blame_key("kind", Problem::new(cause).help(help)));
    }
    Ok((format, given.fillers(kind, game)?))
}

/// Places why a plan is invalid on the line of the key that `cause` begins with, or else on `[format]`.
pub(super) fn blame(top: &Table, cause: &str) -> Problem {
    let key = cause.strip_prefix('`').and_then(|rest| rest.split('`').next()).unwrap_or_default();
    match top.get("format").and_then(|field| field.table().ok()) {
        Some(table) => table.blame_key(key, Problem::new(cause)),
        None => Problem::new(cause),
    }
}

/// The kind, if all the keys are its own.
fn kind(table: &Table) -> Result<&'static str, Problem> {
    let field = table.require("kind", "`kind = \"sections\"`")?;
    let written = field.text()?;
    let Some(&(kind, keys)) = KINDS.iter().find(|(kind, _)| *kind == written) else {
        let cause = format!("unknown kind of format `{}`", excerpt(written));
        return Err(field.problem(cause).help(correction(
            written,
            "kinds",
            &KINDS.map(|(kind, _)| kind),
        )));
    };
    match table.fields().find(|field| field.key != "kind" && !keys.contains(&field.key)) {
        Some(field) => Err(field
            .problem(format!("the format `{kind}` has no `{}`", field.key))
            .help(format!("its keys are {}", keys.join(", ")))),
        None => Ok(kind),
    }
}

/// A key's value is the organiser's, or else that of the game's own contest, or else the default.
struct Given<'t, 'a> {
    table: &'t Table<'a>,
    customs: Value,
}

impl<'a> Given<'_, 'a> {
    fn number(&self, key: &str, range: RangeInclusive<u32>, default: u32) -> Result<u32, Problem> {
        let custom = self.customs[key].as_u64().map_or(default, |number| number as u32);
        self.table.get(key).map_or(Ok(custom), |field| field.number(range))
    }

    fn truth(&self, key: &str, default: bool) -> Result<bool, Problem> {
        self.table
            .get(key)
            .map_or(Ok(self.customs[key].as_bool().unwrap_or(default)), |field| field.truth())
    }

    fn tie_breaks(&self) -> Result<Vec<TieBreak>, Problem> {
        let Some(field) = self.table.get("tie_breaks") else {
            return Ok(
                serde_json::from_value(self.customs["tie_breaks"].clone()).unwrap_or_default()
            );
        };
        let tie_break = |item: Field| {
            let written = item.text()?;
            let found =
                TIE_BREAKS.iter().find(|(name, _)| *name == written).map(|&(_, found)| found);
            found.ok_or_else(|| {
                let help = correction(written, "tie-breaks", &TIE_BREAKS.map(|(name, _)| name));
                item.problem(format!("unknown tie-break `{}`", excerpt(written))).help(help)
            })
        };
        field.items().into_iter().map(tie_break).collect()
    }

    fn fillers(&self, kind: &str, game: &dyn Game) -> Result<Fillers<'a>, Problem> {
        if let Some(field) = self.table.get("opponents") {
            let (named, seats) = (field.items(), game.players() - 1);
            return match named.len() {
                count if count == 1 || count == seats => Ok(Fillers::Named(named)),
                count => Err(field
                    .problem(format!("there are {count} opponents for {seats} seats"))
                    .help("name one program for each, or one for all")),
            };
        }
        Ok(match (self.table.get("filler"), self.customs["filler"].as_str()) {
            (Some(field), _) if kind == "round-robin" && field.truth() == Ok(false) => {
                Fillers::None
            }
            (Some(field), _) if field.truth().is_ok() => Err(field
                .problem("`filler` must name a program, such as `house:greedy`")
                .help("only a round robin can do without, by `filler = false`"))?,
            (Some(field), _) => Fillers::Named(vec![field]),
            (None, None) if kind == "round-robin" => Fillers::None,
            (None, custom) => Fillers::Default(custom.unwrap_or(DEFAULT_FILLER).into()),
        })
    }
}
