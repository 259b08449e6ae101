//! Programs as users name them: `house:NAME` or a path.

use std::ffi::OsStr;
use std::path::Path;

use shiai_rules::Game;
use shiai_tournament::{Hash, Program};

use crate::locate::{Located, Locator};
use crate::problem::excerpt;
use crate::suggest::correction;
use crate::{Problem, entry, suggest};

const HOUSE: &str = "house:";
/// What stands before the path of an organiser's own game.
pub const REFEREE: &str = "referee:";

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
        Origin::Known(program) => Ok(Entry::Usable(program)),
        Origin::Path(Located { path, .. }) => Ok(match entry::pack(&path, bundles)? {
            Ok(hash) => Entry::Usable(Program::Bundle(hash)),
            Err(fault) => Entry::Unusable(fault.problem(&path)),
        }),
    }
}

/// Packs an organiser's own referee, which has the form of an entry, into the folder `bundles`.
pub fn read_referee(path: &Path, bundles: &Path) -> Result<Hash, Problem> {
    pack_referee(&Locator::default().find(Path::new(""), path)?.path, bundles)
}

pub(crate) fn pack_referee(path: &Path, bundles: &Path) -> Result<Hash, Problem> {
    entry::pack(path, bundles)?.map_err(|fault| fault.problem(path))
}

/// Where a program comes from.
pub(crate) enum Origin {
    /// A house player, or an earlier tournament's program.
    Known(Program),
    /// It exists, but has not been read.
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
                return Ok(Self::Known(Program::House(name.into())));
            } else if names.is_empty() {
                return Err(Problem::new("an organiser's own game has no house players")
                    .help("name a folder or an archive"));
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
