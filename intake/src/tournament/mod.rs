//! Reads a tournament file into a plan.

mod document;
mod entries;
mod format;
mod game;
mod keys;
mod qualified;
mod roster;
mod settings;
mod syntax;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use shiai_rules::{Context, Game};
use shiai_tournament::{Entrant, Plan, Program};

use self::document::{Document, Field, Table};
use self::format::Fillers;
pub use self::game::read_board;
pub use self::qualified::Earlier;
use self::roster::Roster;
pub use self::roster::name as read_name;
use self::settings::Settings;
use crate::entry::{self, Fault};
use crate::locate::Locator;
use crate::program::Origin;
use crate::{Problem, read_text};

/// A program that has its `SHIAI_SEED` could try every tournament seed below this within a game.
const GUESSABLE: u64 = 1 << 40;

/// A tournament that is ready to be played.
#[derive(Clone, Debug, PartialEq)]
pub struct Submission {
    /// Filled and valid.
    pub plan: Plan,
    /// The canonical paths of all that was read, which the sandbox must hide.
    pub sources: Vec<PathBuf>,
    /// What the organiser should know although it is no error, a line each.
    pub notices: Vec<String>,
}

/// What the parts of one file share.
struct Reading<'a> {
    /// Where its paths start from.
    base: &'a Path,
    bundles: &'a Path,
    earlier: &'a mut dyn Earlier,
    locator: Locator,
    sources: BTreeSet<PathBuf>,
    notices: Vec<String>,
}

/// Reads a tournament file, and packs its entries into the folder `bundles`.
pub fn read_tournament(
    file: &Path,
    bundles: &Path,
    earlier: &mut dyn Earlier,
) -> Result<Submission, Problem> {
    let text = read_text(file)?;
    if text.trim().is_empty() {
        return Err(Problem::new(format!("{} is empty", file.display()))
            .help("a tournament needs `name`, `game`, `[format]` and its entrants"));
    }
    let document = Document::parse(file, &text)?;
    let top = document.top();
    let (locator, sources, notices) = Default::default();
    let mut reading = Reading { base: base(file), bundles, earlier, locator, sources, notices };
    let Settings { game, mut plan, fillers } = Settings::read(&top, &mut reading)?;
    let roster = Roster::read(&top, game, &mut reading)?;

    // Packing is the slow part, so a plan without the programs is checked first.
    let unread = Program::Unusable(String::new());
    let entrant =
        |name: &String| Entrant { name: name.clone(), program: unread.clone(), filler: false };
    plan.entrants = roster.entrants.keys().map(entrant).collect();
    plan.seeding = roster.seeding;
    plan.seeding.retain(|list| list.from.is_some() || plan.format.is_seeded());
    let fillers = find_fillers(&top, fillers, &plan, game, &mut reading)?;
    let mut draft = plan.clone();
    draft.fill(&vec![unread; fillers.len()]);
    draft.validate().map_err(|invalid| format::blame(&top, &invalid.to_string()))?;

    let mut packer = Packer { bundles, packed: BTreeMap::new() };
    let pack_filler = |(origin, field): (Origin, Field)| match (&origin, packer.pack(&origin)?) {
        // No entrant would bear this fault, and it would hand points to whoever meets a filler.
        (Origin::Path(at), Err(fault)) => Err(field.blame(fault.problem(&at.path))),
        (_, program) => Ok(program.unwrap_or_else(unusable)),
    };
    let fillers: Vec<Program> =
        fillers.into_iter().map(pack_filler).collect::<Result<_, Problem>>()?;
    for (entrant, listing) in plan.entrants.iter_mut().zip(roster.entrants.values()) {
        let program = packer.pack(&listing.origin).map_err(|problem| {
            if problem.is_host_failure() { problem } else { listing.field.blame(problem) }
        })?;
        entrant.program = program.unwrap_or_else(unusable);
    }
    plan.fill(&fillers);
    reading.sources.extend(packer.packed.into_keys());
    reading.notices.extend(seed_notice(&plan, game));
    Ok(Submission {
        plan,
        sources: reading.sources.into_iter().collect(),
        notices: reading.notices,
    })
}

/// Each with the line to blame for it.
fn find_fillers<'a>(
    top: &Table<'a>,
    fillers: Fillers<'a>,
    plan: &Plan,
    game: &dyn Game,
    reading: &mut Reading,
) -> Result<Vec<(Origin, Field<'a>)>, Problem> {
    let mut find =
        |spec: &str| Origin::find(spec.as_ref(), game, reading.base, &mut reading.locator);
    match (fillers, top.get("format")) {
        (Fillers::Named(fields), _) => {
            let found = |field: Field<'a>| {
                Ok((find(field.text()?).map_err(|problem| field.blame(problem))?, field))
            };
            fields.into_iter().map(found).collect()
        }
        (Fillers::Default(spec), Some(format)) if plan.fillers_wanted() > 0 => {
            let key = if plan.format.kind() == "qualifier" { "opponents" } else { "filler" };
            let origin = find(&spec).map_err(|_| {
                let cause = "this format needs fillers, and the game has no house players";
                format.problem(cause).help(format!("add `{key} = \"PATH\"`"))
            })?;
            Ok(vec![(origin, format)])
        }
        _ => Ok(Vec::new()),
    }
}

/// Where the seed decides what is hidden from the players, it must be a secret worth the name.
fn seed_notice(plan: &Plan, game: &dyn Game) -> Option<String> {
    let setup = |seed| game.setup(&plan.rules, &Context { seed, ..Context::default() });
    (plan.seed < GUESSABLE && setup(0) != setup(u64::MAX)).then(|| {
        "the seed decides what is random in each game, and is small enough for a program to guess; \
         for a real contest, choose one of 18 random digits"
            .into()
    })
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
            Origin::Known(program) => return Ok(Ok(program.clone())),
            Origin::Path(at) => at,
        };
        if !self.packed.contains_key(&at.canonical) {
            let program = entry::pack(&at.path, self.bundles)?.map(Program::Bundle);
            self.packed.insert(at.canonical.clone(), program);
        }
        Ok(self.packed[&at.canonical].as_ref().cloned())
    }
}
