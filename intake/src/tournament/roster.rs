//! Who plays: the entries folder, and the `[[entrant]]` and `[[qualified]]` tables.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use shiai_rules::Game;
use shiai_tournament::{MAX_ENTRANTS, MAX_NAME_BYTES, Seeding, name_fault};

use super::document::{Field, Table};
use super::keys::Place;
use super::{Reading, entries, qualified};
use crate::problem::{escape, excerpt};
use crate::program::Origin;
use crate::{Problem, file_name};

/// Text pasted from a web page or a document has these where its author sees ordinary spaces.
const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];

#[derive(Default)]
pub(super) struct Roster<'a> {
    /// By name.
    pub(super) entrants: BTreeMap<String, Listing<'a>>,
    /// A list for each `[[qualified]]`, and one for the other `[[entrant]]`s.
    pub(super) seeding: Vec<Seeding>,
}

pub(super) struct Listing<'a> {
    pub(super) origin: Origin,
    /// The `name`, `entries` or `from` line that brought the entrant in.
    pub(super) field: Field<'a>,
}

impl<'a> Roster<'a> {
    pub(super) fn read(
        top: &Table<'a>,
        game: &dyn Game,
        reading: &mut Reading,
    ) -> Result<Self, Problem> {
        let (mut roster, mut listed) = (Self::default(), Vec::new());
        let tables = |key| top.get(key).map_or(Ok(Vec::new()), |field| field.tables());
        if let Some(field) = top.get("entries") {
            let blame = |problem| field.blame(problem);
            let folder =
                reading.locator.find(reading.base, Path::new(field.text()?)).map_err(blame)?;
            let found = entries::scan(&folder.path, reading.bundles).map_err(blame)?;
            for (written, at) in found.entries {
                let rename =
                    |problem: Problem| problem.help(format!("rename {}", at.path.display()));
                let name = name(&written).map_err(rename).map_err(blame)?;
                roster.add(name, Listing { origin: Origin::Path(at), field })?;
            }
            reading.sources.insert(folder.canonical);
            reading.notices.extend(found.notices);
        }
        for table in tables("entrant")? {
            Place::Entrant.check(&table, Some(game))?;
            let field = table.require("name", "a line such as `name = \"piyo\"`")?;
            let name = name(field.text()?).map_err(|problem| field.blame(problem))?;
            let program = table.require("program", "a line such as `program = \"piyo.zip\"`")?;
            let origin =
                Origin::find(program.text()?.as_ref(), game, reading.base, &mut reading.locator);
            let origin = origin.map_err(|problem| program.blame(problem))?;
            roster.add(name.clone(), Listing { origin, field })?;
            listed.push(name);
        }
        let mut seeding = Vec::new();
        for table in tables("qualified")? {
            seeding.push(qualified::read(&table, game, &seeding, &mut roster, reading)?);
        }
        if !seeding.is_empty() {
            let qualified: BTreeSet<&String> =
                seeding.iter().flat_map(|list| &list.names).collect();
            listed.retain(|name| !qualified.contains(name));
            let is_out = |name: &String, listing: &mut Listing| {
                listing.field.key == "entries" && !qualified.contains(name)
            };
            let out: Vec<String> =
                roster.entrants.extract_if(.., is_out).map(|(name, _)| name).collect();
            if !out.is_empty() {
                let names = escape(&excerpt(&out.join(", ")));
                reading
                    .notices
                    .push(format!("these entries have not qualified, and do not play: {names}"));
            }
        }
        seeding.extend((!listed.is_empty()).then_some(Seeding { from: None, names: listed }));
        roster.seeding = seeding;
        if roster.entrants.is_empty() {
            return Err(match top.get("entries") {
                Some(field) => field
                    .problem("the entries folder holds no folder or archive")
                    .help("put each entrant's folder, zip or tar.gz in it"),
                None => {
                    top.lacks("entrants").help("add `entries = \"FOLDER\"` or an `[[entrant]]`")
                }
            });
        }
        Ok(roster)
    }

    pub(super) fn add(&mut self, name: String, listing: Listing<'a>) -> Result<(), Problem> {
        if let Some(first) = self.entrants.get(&name) {
            let (first, second) = (first.place(), listing.place());
            return Err(listing
                .field
                .problem(format!("two entrants are named `{name}`"))
                .help(format!("rename or remove one of them: {first} or {second}")));
        }
        if self.entrants.len() == MAX_ENTRANTS {
            return Err(listing
                .field
                .problem(format!("there are more than {MAX_ENTRANTS} entrants"))
                .help("divide them among several tournaments"));
        }
        self.entrants.insert(name, listing);
        Ok(())
    }
}

impl Listing<'_> {
    /// Where the organiser finds this entrant's name.
    fn place(&self) -> String {
        match &self.origin {
            Origin::Path(at) if self.field.key == "entries" => at.path.display().to_string(),
            _ => format!("line {}", self.field.line_number()),
        }
    }
}

/// The name of a tournament or an entrant, in a form in which names that look alike are equal.
pub fn name(written: &str) -> Result<String, Problem> {
    let trimmed = written.trim_matches(|c: char| c.is_whitespace() && !c.is_control());
    let name = file_name::compose(&trimmed.replace(NO_BREAK_SPACES, " "));
    match name_fault(&name) {
        Some(fault) => Err(Problem::new(format!("the name `{}` {fault}", excerpt(written)))
            .help(format!("choose a name of 1 to {MAX_NAME_BYTES} bytes, on one line"))),
        None => Ok(name),
    }
}
