//! Reads a tournament file into a plan.

mod document;
mod entries;
mod keys;
mod roster;
mod settings;
mod syntax;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use shiai_tournament::{Entrant, Plan, Program};

use self::document::{Document, Field};
use self::roster::Roster;
use self::settings::Settings;
use crate::entry::{self, Fault};
use crate::locate::Locator;
use crate::program::Origin;
use crate::{Problem, read_text};

const DEFAULT_FILLER: &str = "house:greedy";

/// A tournament that is ready to be played.
#[derive(Clone, Debug, PartialEq)]
pub struct Submission {
    /// Filled and valid.
    pub plan: Plan,
    /// The canonical paths of the entries folder and of every program that was read, which the
    /// sandbox must hide.
    pub sources: Vec<PathBuf>,
    /// What the organiser should know although it is no error, a line each.
    pub notices: Vec<String>,
}

/// Reads a tournament file, and packs its entries into the folder `bundles`.
pub fn read_tournament(file: &Path, bundles: &Path) -> Result<Submission, Problem> {
    let text = read_text(file)?;
    if text.trim().is_empty() {
        return Err(Problem::new(format!("{} is empty", file.display()))
            .help("a tournament needs `name`, `game`, `[format]` and its entrants"));
    }
    let document = Document::parse(file, &text)?;
    let top = document.top();
    let Settings { game, mut plan, filler: filler_field } = Settings::read(&top)?;

    let (base, mut locator) = (base(file), Locator::default());
    let filler = filler_field.as_ref().map_or(Ok(DEFAULT_FILLER), Field::text)?;
    let blame_filler = |problem| match &filler_field {
        Some(field) => field.blame(problem),
        None => problem,
    };
    let filler = Origin::find(filler.as_ref(), game, base, &mut locator).map_err(blame_filler)?;
    let roster = Roster::read(&top, game, base, bundles, &mut locator)?;
    // Packing is the slow part, so a plan without the programs is checked first.
    let unread = Program::Unusable(String::new());
    let entrant =
        |name: &String| Entrant { name: name.clone(), program: unread.clone(), filler: false };
    plan.entrants = roster.entrants.keys().map(entrant).collect();
    let mut draft = plan.clone();
    draft.fill(&unread);
    draft.validate().map_err(|invalid| top.blame_key("game", Problem::new(invalid.to_string())))?;

    let mut packer = Packer { bundles, packed: BTreeMap::new() };
    let filler = match (&filler, packer.pack(&filler)?) {
        // No entrant would bear this fault, and it would hand points to whoever meets a filler.
        (Origin::Path(at), Err(fault)) => return Err(blame_filler(fault.problem(&at.path))),
        (_, program) => program.unwrap_or_else(unusable),
    };
    for (entrant, listing) in plan.entrants.iter_mut().zip(roster.entrants.values()) {
        let program = packer.pack(&listing.origin).map_err(|problem| {
            if problem.is_host_failure() { problem } else { listing.field.blame(problem) }
        })?;
        entrant.program = program.unwrap_or_else(unusable);
    }
    plan.fill(&filler);
    let sources: BTreeSet<PathBuf> = packer.packed.into_keys().chain(roster.folder).collect();
    Ok(Submission { plan, sources: sources.into_iter().collect(), notices: roster.notices })
}

/// The folder that paths in `file` start from. A pipe has none, so the working directory serves.
fn base(file: &Path) -> &Path {
    let is_stream =
        !file.is_file() || file == Path::new("/dev/stdin") || file.starts_with("/dev/fd");
    file.parent().filter(|_| !is_stream).unwrap_or(Path::new(""))
}

fn unusable(fault: &Fault) -> Program {
    Program::Unusable(fault.reason())
}

/// Packs each path once, however many entrants use it.
struct Packer<'a> {
    bundles: &'a Path,
    packed: BTreeMap<PathBuf, Result<Program, Fault>>,
}

impl Packer<'_> {
    fn pack(&mut self, origin: &Origin) -> Result<Result<Program, &Fault>, Problem> {
        let at = match origin {
            Origin::House(name) => return Ok(Ok(Program::House(name.clone()))),
            Origin::Path(at) => at,
        };
        if !self.packed.contains_key(&at.canonical) {
            let program = entry::pack(&at.path, self.bundles)?.map(Program::Bundle);
            self.packed.insert(at.canonical.clone(), program);
        }
        Ok(self.packed[&at.canonical].as_ref().cloned())
    }
}
