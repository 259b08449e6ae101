//! Which keys a tournament file has, and where each belongs.

use std::collections::BTreeSet;

use serde_json::json;
use shiai_rules::Game;
use shiai_tournament::Limits;

use super::document::Table;
use super::format::KINDS;
use crate::Problem;
use crate::problem::excerpt;
use crate::suggest::correction;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Top,
    Format,
    Rules,
    Limits,
    Entrant,
    Qualified,
}

impl Place {
    const ALL: [Self; 6] =
        [Self::Top, Self::Format, Self::Rules, Self::Limits, Self::Entrant, Self::Qualified];

    /// Refuses the first key of `table` that does not belong in this place.
    pub(super) fn check(self, table: &Table, game: Option<&dyn Game>) -> Result<(), Problem> {
        let known = self.keys(game);
        let known: Vec<&str> = known.iter().map(String::as_str).collect();
        let Some(field) = table.fields().find(|field| !known.contains(&field.key)) else {
            return Ok(());
        };
        let home =
            Self::ALL.iter().find(|place| place.keys(game).iter().any(|key| key == field.key));
        let help = match home {
            Some(home) => format!("`{}` belongs {}", field.key, home.whereabouts()),
            None => correction(field.key, "keys here", &known),
        };
        Err(field.problem(format!("unknown key `{}`", excerpt(field.key))).help(help))
    }

    fn keys(self, game: Option<&dyn Game>) -> Vec<String> {
        let keys: &[&str] = match self {
            Self::Top => &[
                "name",
                "game",
                "seed",
                "entries",
                "format",
                "rules",
                "limits",
                "entrant",
                "qualified",
            ],
            Self::Format => {
                let keys = KINDS.iter().flat_map(|(_, keys)| keys.iter()).chain(&["kind"]);
                return BTreeSet::from_iter(keys).into_iter().map(|&key| key.into()).collect();
            }
            Self::Qualified => &["from", "tournament", "best", "picks"],
            Self::Limits => &Limits::default().fields().map(|(key, ..)| key),
            Self::Entrant => &["name", "program"],
            Self::Rules => {
                let defaults = game.and_then(|game| game.settings(&json!({})).ok());
                let defaults = defaults.as_ref().and_then(|defaults| defaults.as_object());
                return defaults.into_iter().flat_map(|table| table.keys().cloned()).collect();
            }
        };
        keys.iter().map(|&key| key.into()).collect()
    }

    fn whereabouts(self) -> &'static str {
        match self {
            Self::Top => "at the top of the file, above the first `[table]` line",
            Self::Format => "under `[format]`",
            Self::Rules => "under `[rules]`",
            Self::Limits => "under `[limits]`",
            Self::Entrant => "under an `[[entrant]]`",
            Self::Qualified => "under a `[[qualified]]`",
        }
    }
}
