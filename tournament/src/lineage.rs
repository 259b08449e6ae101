//! What a plan takes from earlier tournaments: its seeding, and the changes of rewinds.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{EntrantId, Hash, Plan, Program};

/// The longest reason for a rewind, in bytes of UTF-8.
const MAX_REASON_BYTES: usize = 2000;
/// The most changes of all rewinds together.
const MAX_CHANGES: usize = 200;

/// An earlier tournament.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Origin {
    pub name: String,
    pub digest: Hash,
}

/// Entrants, best first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Seeding {
    /// Where they qualified, or `None` for the organiser's own order.
    pub from: Option<Origin>,
    pub names: Vec<String>,
}

/// One rewind.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Amendment {
    pub parent: Origin,
    /// The first section that it applies to.
    pub section: u32,
    pub reason: String,
    pub changes: Vec<Change>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "change", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Change {
    /// `stand_in` plays in its seats, for nobody's points.
    Withdraw {
        entrant: String,
        stand_in: Program,
    },
    Replace {
        entrant: String,
        program: Program,
    },
    Replay {
        table: u32,
    },
}

impl Change {
    /// Whose seats get which program.
    pub fn substitution(&self) -> Option<(&str, &Program)> {
        match self {
            Self::Withdraw { entrant, stand_in: program } | Self::Replace { entrant, program } => {
                Some((entrant, program))
            }
            Self::Replay { .. } => None,
        }
    }
}

impl fmt::Display for Amendment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { parent: Origin { name, digest }, section, reason, changes } = self;
        let changes: Vec<String> = changes
            .iter()
            .map(|change| match change {
                Change::Withdraw { entrant, .. } => format!("{entrant} is withdrawn"),
                Change::Replace { entrant, program } => format!("{entrant} runs {program}"),
                Change::Replay { table } => format!("table {table} is played again"),
            })
            .collect();
        let changes = changes.join(", ");
        write!(
            f,
            "rewound from {name} ({digest:.12}) to section {section}: {changes}; reason: {reason}"
        )
    }
}

impl Plan {
    /// The latest change to the entrant that has begun by this section.
    fn change(&self, id: EntrantId, section: u32) -> Option<&Change> {
        let begun = self.amendments.iter().filter(|amendment| amendment.section <= section);
        begun.flat_map(|amendment| &amendment.changes).rfind(|change| {
            change.substitution().is_some_and(|(name, _)| name == self.entrant(id).name)
        })
    }

    pub fn program_in(&self, id: EntrantId, section: u32) -> &Program {
        let changed = self.change(id, section).and_then(Change::substitution);
        changed.map_or(&self.entrant(id).program, |(_, program)| program)
    }

    pub fn is_withdrawn_in(&self, id: EntrantId, section: u32) -> bool {
        matches!(self.change(id, section), Some(Change::Withdraw { .. }))
    }

    /// Who sits in the entrant's seats.
    pub fn name_in(&self, id: EntrantId, section: u32) -> Cow<'_, str> {
        let name = &self.entrant(id).name;
        match self.is_withdrawn_in(id, section) {
            true => format!("stand-in for {name}").into(),
            false => name.into(),
        }
    }

    /// What plays for a withdrawn entrant unless the organiser chooses. A lone opponent plays
    /// an empty seat; at a larger table, an empty seat would be luck for some and not for others.
    pub fn stand_in(&self) -> Program {
        let filler = self.entrants.iter().find(|entrant| entrant.filler);
        let house = self.referee().is_none().then(|| Program::House("greedy".into()));
        let program = filler.map(|filler| filler.program.clone()).or(house);
        let is_crowded = self.game().is_some_and(|game| game.players() > 2);
        program
            .filter(|_| is_crowded)
            .unwrap_or(Program::Unusable("the entrant is withdrawn".into()))
    }

    pub(crate) fn check_lineage(&self) -> Result<(), String> {
        let mut seeded = BTreeSet::new();
        for name in self.seeding.iter().flat_map(|seeding| &seeding.names) {
            if self.id(name).is_none_or(|id| self.entrant(id).filler || !seeded.insert(id)) {
                return Err(format!("{name:?} is seeded twice, or is no entrant"));
            }
        }
        let changes = || self.amendments.iter().flat_map(|amendment| &amendment.changes);
        let mut changed = changes().filter_map(Change::substitution);
        let mut reasons = self.amendments.iter().map(|amendment| amendment.reason.trim().len());
        if changes().count().max(self.amendments.len()) > MAX_CHANGES {
            Err(format!("the rewinds make more than {MAX_CHANGES} changes"))
        } else if let Some((name, _)) = changed.find(|(name, _)| self.id(name).is_none()) {
            Err(format!("there is no entrant {name:?}"))
        } else if reasons.any(|length| !(1..=MAX_REASON_BYTES).contains(&length)) {
            Err(format!("a rewind needs a reason of 1 to {MAX_REASON_BYTES} bytes"))
        } else {
            Ok(())
        }
    }
}
