//! `[[qualified]]`: the entrants that a final takes from earlier tournaments.

use std::collections::BTreeSet;
use std::path::Path;

use shiai_rules::Game;
use shiai_tournament::{Format, Hash, MAX_ENTRANTS, Program, Seeding, Standing, Tournament, lot};

use super::Reading;
use super::document::{Field, Table};
use super::keys::Place;
use super::roster::{self, Listing, Roster};
use crate::program::Origin;
use crate::{Problem, suggest};

/// Opens earlier tournaments. An error is a message for the organiser.
pub trait Earlier {
    /// `from` is a state folder or an archive. `name` may be empty where it holds only one.
    fn open(&mut self, from: &Path, name: &str) -> Result<Tournament, String>;

    /// Copies a bundle of the one last opened into the folder `bundles`.
    fn fetch(&mut self, bundle: Hash, bundles: &Path) -> Result<(), String>;
}

/// Adds those of one `[[qualified]]` that the roster has no newer program for, and returns all of
/// them in order. `taken` have qualified already, so their places go to the next best.
pub(super) fn read<'a>(
    table: &Table<'a>,
    game: &dyn Game,
    taken: &[Seeding],
    roster: &mut Roster<'a>,
    reading: &mut Reading,
) -> Result<Seeding, Problem> {
    Place::Qualified.check(table, None)?;
    let field = table.require("from", "`from = \"prelim-state\"`, a state folder or an archive")?;
    let at = reading
        .locator
        .find(reading.base, Path::new(field.text()?))
        .map_err(|problem| field.blame(problem))?;
    let name = table.get("tournament").map_or(Ok(""), |field| field.text())?;
    let failed = |message: String| field.blame(Problem::relayed(&message));
    let earlier = reading.earlier.open(&at.path, name).map_err(failed)?;
    reading.sources.insert(at.canonical);
    let plan = earlier.plan();
    if !earlier.finished() {
        return Err(field
            .problem(format!("{} is not finished", plan.name))
            .help("play it to its end first"));
    }
    // One of the whole, under the same seed, that came out the same is as good as the original.
    let is_given = matches!(plan.format, Format::Given { .. });
    if let Some(of) = plan.rerun_of.as_ref().filter(|of| is_given || of.digest != earlier.digest())
    {
        let cause = format!("this is a rerun of {}, with standings of its own", of.name);
        return Err(field.problem(cause).help("name the original"));
    }

    let mut lines = earlier.standings();
    lines.retain(|line| !line.entrant.filler && !line.withdrawn);
    lines.sort_by_cached_key(|line| (line.rank, lot(plan.seed, "cut", 0, &[&line.entrant.name])));
    let places = lines.iter().filter(|line| line.qualifies).count();
    lines.retain(|line| taken.iter().all(|list| !list.names.contains(&line.entrant.name)));
    let mut names = Vec::new();
    for Standing { id, entrant, .. } in choose(table, lines, places)? {
        names.push(entrant.name.clone());
        if roster.entrants.contains_key(&entrant.name) {
            continue;
        }
        let help = format!("give {} a program under `entries` or `[[entrant]]`", entrant.name);
        if plan.game != game.id() {
            let cause = format!("the programs of {} are for another game", plan.name);
            return Err(field.problem(cause).help(help));
        }
        let program = plan.program_in(id, u32::MAX).clone();
        if let Program::Bundle(bundle) = program {
            reading
                .earlier
                .fetch(bundle, reading.bundles)
                .map_err(|message| failed(message).help(format!("or {help}")))?;
        }
        roster.add(entrant.name.clone(), Listing { origin: Origin::Known(program), field })?;
    }
    Ok(Seeding { from: Some(earlier.origin()), names })
}

/// The best and the picks, in the order of `lines`. `places` is how many their own format let through.
fn choose<'s>(
    table: &Table,
    lines: Vec<Standing<'s>>,
    places: usize,
) -> Result<Vec<Standing<'s>>, Problem> {
    let best = match table.get("best") {
        Some(field) => field.number(0..=MAX_ENTRANTS)?,
        None if places > 0 => places,
        None => {
            return Err(table
                .lacks("`best`")
                .help("that tournament marked no qualifiers; add `best = 16`"));
        }
    };
    if best > lines.len() {
        let cause = format!("{best} are to qualify, but only {} entrants can", lines.len());
        return Err(table.blame_key("best", Problem::new(cause)));
    }
    let place = |pick: Field| {
        let name = roster::name(pick.text()?).map_err(|problem| pick.blame(problem))?;
        match lines.iter().position(|line| line.entrant.name == name) {
            Some(place) if place >= best => Ok(place),
            Some(_) => {
                Err(pick.problem(format!("`{name}` is among the best {best}, and needs no pick")))
            }
            None => {
                let meant = suggest(&name, lines.iter().map(|line| &*line.entrant.name));
                let problem =
                    pick.problem(format!("that tournament has no entrant `{name}` left to pick"));
                Err(problem.maybe_help(meant.map(|meant| format!("did you mean `{meant}`?"))))
            }
        }
    };
    let mut picks = BTreeSet::new();
    for pick in table.get("picks").iter().flat_map(Field::items) {
        let place = place(pick)?;
        if !picks.insert(place) {
            return Err(pick.problem(format!("`{}` is picked twice", lines[place].entrant.name)));
        }
    }
    let chosen =
        lines.into_iter().enumerate().filter(|(place, _)| *place < best || picks.contains(place));
    Ok(chosen.map(|(_, line)| line).collect())
}
