//! Everything that is decided before the first game.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::Hash;

/// The most entrants of one tournament, fillers included.
pub const MAX_ENTRANTS: usize = 12_000;
/// The longest name of a tournament or an entrant, in bytes of UTF-8.
pub const MAX_NAME_BYTES: usize = 255;
/// How many sections a tournament may have.
pub const SECTIONS: RangeInclusive<u32> = 1..=100_000;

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
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Format {
    Sections { sections: u32, qualifiers: u32 },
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

/// What one seat or build may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Limits {
    pub memory_mib: u32,
    /// Processes and threads together.
    pub processes: u32,
    /// What may be written, beyond the program's own files.
    pub disk_mib: u32,
    pub build_seconds: u32,
    pub build_memory_mib: u32,
    /// How many attempts at one game may be voided in a row before the tournament pauses.
    pub attempts: u32,
    /// Busy processes that compete for the core of every game, for stress tests.
    pub load: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            memory_mib: 1024,
            processes: 128,
            disk_mib: 256,
            build_seconds: 300,
            build_memory_mib: 2048,
            attempts: 20,
            load: 0,
        }
    }
}

impl Limits {
    /// Each limit's key, value and allowed range.
    pub fn fields(&self) -> [(&'static str, u32, RangeInclusive<u32>); 7] {
        [
            ("memory_mib", self.memory_mib, 16..=1 << 20),
            ("processes", self.processes, 4..=4096),
            ("disk_mib", self.disk_mib, 1..=1024),
            ("build_seconds", self.build_seconds, 1..=7200),
            ("build_memory_mib", self.build_memory_mib, 16..=1 << 20),
            ("attempts", self.attempts, 1..=1000),
            ("load", self.load, 0..=16),
        ]
    }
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
    /// Adds fillers that run `program` until the tables come out even, and sorts the entrants.
    pub fn fill(&mut self, program: &Program) {
        let Format::Sections { .. } = self.format;
        let missing = self.entrants.len().next_multiple_of(crate::sections::TABLE);
        let missing = missing - self.entrants.len();
        let names: Vec<String> = (1..)
            .map(|number| format!("filler-{number}"))
            .filter(|name| self.entrants.iter().all(|entrant| entrant.name != *name))
            .take(missing)
            .collect();
        let filler = |name| Entrant { name, program: program.clone(), filler: true };
        self.entrants.extend(names.into_iter().map(filler));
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
        let Some(game) = shiai_rules::game(&self.game) else {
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
        let Format::Sections { sections, .. } = self.format;
        let (count, table) = (self.entrants.len(), crate::sections::TABLE);
        if !SECTIONS.contains(&sections) {
            invalid(format!("{sections} sections is outside {SECTIONS:?}"))
        } else if game.players() != table {
            invalid(format!("sections need a game of {table} players, which {} is not", self.game))
        } else if count == 0 || count > MAX_ENTRANTS || count % table != 0 {
            invalid(format!("{count} entrants is not a multiple of {table} up to {MAX_ENTRANTS}"))
        } else {
            Ok(())
        }
    }

    /// The distinct bundles of all entrants.
    pub fn bundles(&self) -> BTreeSet<Hash> {
        let bundle = |entrant: &Entrant| match entrant.program {
            Program::Bundle(hash) => Some(hash),
            _ => None,
        };
        self.entrants.iter().filter_map(bundle).collect()
    }

    /// How `new` differs from this plan, a sentence for each difference.
    pub fn changes(&self, new: &Plan) -> Vec<String> {
        let mut changes = Vec::new();
        let (before, after) = (self.settings(), new.settings());
        for key in before.keys().chain(after.keys()).collect::<BTreeSet<_>>() {
            let [old, new] = [&before, &after].map(|side| side.get(key).unwrap_or(&Value::Null));
            if old != new {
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
