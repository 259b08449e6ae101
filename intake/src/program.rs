//! Programs as users name them: `house:NAME` or a path.

use std::ffi::OsStr;
use std::path::Path;

use shiai_rules::Game;
use shiai_tournament::Program;

use crate::locate::{Located, Locator};
use crate::problem::excerpt;
use crate::suggest::correction;
use crate::{Problem, entry, suggest};

const HOUSE: &str = "house:";

/// What became of a program that exists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Entry {
    Usable(Program),
    /// The entry itself is at fault: it has no `run.sh`, is damaged, escapes or passes a limit.
    Unusable(Problem),
}

/// Reads `house:NAME`, or packs the folder or archive at a path into the folder `bundles`.
///
/// An error is the caller's mistake or the host's failure, never the entry's fault.
pub fn read_program(spec: &OsStr, game: &dyn Game, bundles: &Path) -> Result<Entry, Problem> {
    match Origin::find(spec, game, Path::new(""), &mut Locator::default())? {
        Origin::House(name) => Ok(Entry::Usable(Program::House(name))),
        Origin::Path(Located { path, .. }) => Ok(match entry::pack(&path, bundles)? {
            Ok(hash) => Entry::Usable(Program::Bundle(hash)),
            Err(fault) => Entry::Unusable(fault.problem(&path)),
        }),
    }
}

/// Where a program comes from. It is known to exist but has not been read.
pub(crate) enum Origin {
    House(String),
    Path(Located),
}

impl Origin {
    /// Looks `spec` up, taking a path as relative to `base`.
    pub(crate) fn find(
        spec: &OsStr,
        game: &dyn Game,
        base: &Path,
        locator: &mut Locator,
    ) -> Result<Self, Problem> {
        let text = spec.to_string_lossy();
        let names = shiai_bots::names(game.id());
        if let Some(name) = text.strip_prefix(HOUSE) {
            if shiai_bots::exists(game.id(), name) {
                return Ok(Self::House(name.into()));
            }
            let help = match suggest(name, names.iter().copied()) {
                Some(name) => format!("did you mean `{HOUSE}{name}`?"),
                None => correction(name, "house players", names),
            };
            let cause = format!("{} has no house player `{}`", game.id(), excerpt(name));
            return Err(Problem::new(cause).help(help));
        }
        locator.find(base, Path::new(spec)).map(Self::Path).map_err(|problem| {
            // `greedy`, `House:greedy` and `house：greedy` are no paths at all.
            let last = text.rsplit([':', '：']).next().unwrap_or_default().trim();
            let house = names.iter().find(|name| name.eq_ignore_ascii_case(last));
            problem.maybe_help(house.map(|name| format!("the house player is `{HOUSE}{name}`")))
        })
    }
}
