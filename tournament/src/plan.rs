//! Everything that is decided before the first game.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use shiai_rules::Game;

use crate::{Amendment, EntrantId, Format, Hash, Limits, Origin, Seeding};

/// The most entrants of one tournament, fillers included.
pub const MAX_ENTRANTS: usize = 12_000;
/// The longest name of a tournament or an entrant, in bytes of UTF-8.
pub const MAX_NAME_BYTES: usize = 255;

/// A tournament file with every default filled in and every program pinned.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plan {
    pub name: String,
    pub game: String,
    pub seed: u64,
    /// The game's settings, as `Game::settings` returns them.
    pub rules: Value,
    pub format: Format,
    pub limits: Limits,
    /// In the byte order of their names, fillers among them.
    pub entrants: Vec<Entrant>,
    /// For formats that rank the entrants before the first game. Those it leaves out follow by lot.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub seeding: Vec<Seeding>,
    /// The rewinds that led to this tournament, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub amendments: Vec<Amendment>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rerun_of: Option<Origin>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entrant {
    pub name: String,
    pub program: Program,
    /// Only there to make up the numbers, so it cannot qualify.
    pub filler: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Program {
    /// One of shiai's own players, by its name after `house:`.
    House(String),
    /// The entry's files as a tar archive in the blob store.
    Bundle(Hash),
    /// An entry that cannot be run, and why. It plays as `build-failed`.
    Unusable(String),
}

/// Why a name cannot be used.
pub fn name_fault(name: &str) -> Option<String> {
    if name.trim().is_empty() {
        Some("is empty".into())
    } else if name.len() > MAX_NAME_BYTES {
        Some(format!("is longer than {MAX_NAME_BYTES} bytes"))
    } else {
        name.contains(char::is_control).then(|| "holds a control character".into())
    }
}

/// Why a plan cannot be played.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidPlan(String);

impl Plan {
    /// With the seed 0, the default limits and no entrants.
    pub fn new(name: &str, game: &dyn Game, rules: Value, format: Format) -> Self {
        Self {
            name: name.into(),
            game: game.id().into(),
            seed: 0,
            rules,
            format,
            limits: Limits::default(),
            entrants: Vec::new(),
            seeding: Vec::new(),
            amendments: Vec::new(),
            rerun_of: None,
        }
    }

    pub fn game(&self) -> Option<&'static dyn Game> {
        shiai_rules::game_of(&self.game, &self.rules)
    }

    /// The bundle of an organiser's own referee.
    pub fn referee(&self) -> Option<Hash> {
        shiai_rules::own::referee(&self.game, &self.rules)?.parse().ok()
    }

    pub fn id(&self, name: &str) -> Option<EntrantId> {
        let found = self.entrants.binary_search_by(|entrant| (*entrant.name).cmp(name));
        found.ok().map(|index| EntrantId(index as u32))
    }

    pub fn ids(&self) -> impl Iterator<Item = EntrantId> + use<> {
        (0..self.entrants.len() as u32).map(EntrantId)
    }

    pub fn entrant(&self, id: EntrantId) -> &Entrant {
        &self.entrants[id.index()]
    }

    /// How many fillers the format wants beside the entrants that are none.
    pub fn fillers_wanted(&self) -> usize {
        let rivals = self.entrants.iter().filter(|entrant| !entrant.filler).count();
        self.game().map_or(0, |game| self.format.fillers(game.players(), rivals))
    }

    /// Adds the fillers, which run `programs` in turn, and sorts the entrants.
    pub fn fill(&mut self, programs: &[Program]) {
        let names = (1..).map(|number| format!("filler-{number}"));
        let fillers: Vec<Entrant> = names
            .filter(|name| self.entrants.iter().all(|entrant| entrant.name != *name))
            .zip(programs.iter().cycle())
            .map(|(name, program)| Entrant { name, program: program.clone(), filler: true })
            .take(self.fillers_wanted())
            .collect();
        self.entrants.extend(fillers);
        self.entrants.sort_by(|a, b| a.name.cmp(&b.name));
    }

    /// Checks everything that the rest of shiai relies on.
    pub fn validate(&self) -> Result<(), InvalidPlan> {
        let invalid = |message: String| Err(InvalidPlan(message));
        let names = self.entrants.iter().map(|entrant| &entrant.name);
        for name in names.chain([&self.name]) {
            if let Some(fault) = name_fault(name) {
                return invalid(format!("the name {name:?} {fault}"));
            }
        }
        let Some(game) = self.game() else {
            return invalid(format!("the game {:?} is unknown", self.game));
        };
        if game.settings(&self.rules).map_err(|error| InvalidPlan(error.message))? != self.rules {
            return invalid("the game's settings are not all spelt out".into());
        }
        for (key, value, range) in self.limits.fields() {
            if !range.contains(&value) {
                return invalid(format!("the limit {key} is {value}, outside {range:?}"));
            }
        }
        if !self.entrants.is_sorted_by(|a, b| a.name < b.name) {
            return invalid("the entrants are not in order of name, or a name occurs twice".into());
        }
        if !(1..=MAX_ENTRANTS).contains(&self.entrants.len()) {
            let count = self.entrants.len();
            return invalid(format!("there are {count} entrants, and not 1 to {MAX_ENTRANTS}"));
        }
        self.check_lineage().and_then(|()| self.format.check(self, game)).map_err(InvalidPlan)
    }

    /// The entrants' programs, and those that amendments bring.
    pub fn programs(&self) -> impl Iterator<Item = &Program> {
        let changes = self.amendments.iter().flat_map(|amendment| &amendment.changes);
        let brought = changes.filter_map(|change| Some(change.substitution()?.1));
        self.entrants.iter().map(|entrant| &entrant.program).chain(brought)
    }

    /// The distinct bundles of all programs, and the referee's.
    pub fn bundles(&self) -> BTreeSet<Hash> {
        let bundle = |program: &Program| match *program {
            Program::Bundle(hash) => Some(hash),
            _ => None,
        };
        self.programs().filter_map(bundle).chain(self.referee()).collect()
    }

    /// How `new` differs from this plan, a sentence for each difference.
    pub fn changes(&self, new: &Plan) -> Vec<String> {
        let mut changes = Vec::new();
        let (before, after) = (self.settings(), new.settings());
        for key in before.keys().chain(after.keys()).collect::<BTreeSet<_>>() {
            let [old, new] = [&before, &after].map(|side| side.get(key).unwrap_or(&Value::Null));
            // Such a value is a list of boards or the like.
            let is_long = |value: &Value| value.to_string().len() > 200;
            if old != new && (is_long(old) || is_long(new)) {
                changes.push(format!("{key} is not the same"));
            } else if old != new {
                changes.push(format!("{key} was {old} and is now {new}"));
            }
        }
        let (before, after) = (self.by_name(), new.by_name());
        for name in before.keys().chain(after.keys()).collect::<BTreeSet<_>>() {
            changes.push(match (before.get(name), after.get(name)) {
                (Some(old), Some(new)) if old == new => continue,
                (Some(old), Some(new)) if old.filler != new.filler => {
                    format!("{name} changed between filler and entrant")
                }
                (Some(old), Some(new)) => {
                    format!("the program of {name} was {} and is now {}", old.program, new.program)
                }
                (Some(_), None) => format!("the entrant {name} was removed"),
                (None, _) => format!("the entrant {name} was added"),
            });
        }
        changes
    }

    fn by_name(&self) -> BTreeMap<&str, &Entrant> {
        self.entrants.iter().map(|entrant| (entrant.name.as_str(), entrant)).collect()
    }

    /// Everything but the entrants, under the keys of a tournament file.
    fn settings(&self) -> BTreeMap<String, Value> {
        let Ok(Value::Object(plan)) = serde_json::to_value(self) else {
            unreachable!("a plan is a JSON object");
        };
        let mut flat = BTreeMap::new();
        for (key, value) in plan.into_iter().filter(|(key, _)| key != "entrants") {
            match value {
                Value::Object(table) => {
                    flat.extend(table.into_iter().map(|(name, v)| (format!("{key}.{name}"), v)));
                }
                value => flat.extend([(key, value)]),
            }
        }
        flat
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::House(name) => write!(f, "house:{name}"),
            Self::Bundle(hash) => write!(f, "sha256:{hash:.12}"),
            Self::Unusable(reason) => write!(f, "unusable ({reason})"),
        }
    }
}
