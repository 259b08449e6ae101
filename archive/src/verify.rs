//! Checks that every event follows from the plan and from the replies before it.

use std::io;

use shiai_rules::Record;
use shiai_tournament::{Claim, EntrantId, Event, Format, GameId, GameResult, Hash, Tournament};

use crate::{Archive, Entry, Error, Manifest};

/// Checks one record by its game's rules. A fault of the record is an [`Error::Wrong`].
pub type Replay<'a> = &'a mut dyn FnMut(&Record) -> Result<(), Error>;

/// The [`Replay`] for the games that come with shiai.
pub fn by_the_rules(record: &Record) -> Result<(), Error> {
    shiai_rules::replay(record).map_err(|error| Error::Wrong(error.to_string()))
}

/// Returns the tournament if all of it holds, and else the first thing that is wrong.
pub fn verify(
    archive: &mut Archive,
    published: Option<Hash>,
    replay: Replay,
) -> Result<Tournament, Error> {
    let tournament = archive.read(|tournament, entry| audit(tournament, entry, replay))?;
    let (claimed, digest) = (archive.manifest().clone(), tournament.digest());
    if let Some(published) = published.filter(|&published| published != digest) {
        return Err(Error::Wrong(format!(
            "these are not the games that were published\n  found: their digest is {digest}, not {published}"
        )));
    }
    // Any tournament's games can be dressed as given ones, with the same digest and other standings.
    if published.is_some() && matches!(tournament.plan().format, Format::Given { .. }) {
        return Err(Error::Wrong(
            "these games have the published digest, but their tables are given, so no pairing or rank can be checked\n  \
             help: verify the original, not a rerun at its tables"
                .into(),
        ));
    }
    check_manifest(&claimed, &Manifest::of(&tournament, claimed.contents)).map_err(Error::Wrong)?;
    for hash in tournament.plan().bundles().into_iter().chain(tournament.built()) {
        if claimed.contents.programs || archive.has_program(hash) {
            archive.copy_program(hash, &mut io::sink())?;
        }
    }
    Ok(tournament)
}

fn check_manifest(claimed: &Manifest, found: &Manifest) -> Result<(), String> {
    let mut lines = claimed.standings.iter().zip(&found.standings);
    if claimed.digest != found.digest {
        Err(format!(
            "the manifest has the digest {}, and the games give {}",
            claimed.digest, found.digest
        ))
    } else if let Some((claimed, found)) = lines.find(|(claimed, found)| claimed != found) {
        let [claimed, found] = [claimed, found].map(|line| serde_json::json!(line));
        Err(format!(
            "the manifest's standings are not those of the games\n  found: {claimed}\n  due: {found}"
        ))
    } else {
        let [claimed, found] = [claimed, found].map(|manifest| serde_json::json!(manifest));
        let mut keys = found.as_object().into_iter().flatten();
        match keys.find(|(key, value)| claimed[key] != **value) {
            Some((key, _)) => Err(format!("the manifest's `{key}` is not what the journal gives")),
            None => Ok(()),
        }
    }
}

/// Checks what [`Tournament::apply`] takes on trust of the entry that comes next.
pub fn audit(tournament: &Tournament, entry: &Entry, replay: Replay) -> Result<(), Error> {
    match &entry.event {
        Event::Paired { section, tables, .. } => check_pairing(tournament, *section, tables),
        Event::Played { game, result, .. } => {
            check_rules(tournament)?;
            check_game(tournament, *game, result, entry.record.as_ref(), replay).map_err(|error| {
                match error {
                    Error::Wrong(cause) => Error::Wrong(format!("{game}: {cause}")),
                    other => other,
                }
            })
        }
        Event::Importing | Event::Imported | Event::Recovered { .. } => {
            Err(Error::Wrong("it has an event that only a store's own journal can have".into()))
        }
        _ => Ok(()),
    }
}

fn check_rules(tournament: &Tournament) -> Result<(), Error> {
    let (theirs, ours) = (tournament.rules_version(), tournament.game().rules_version());
    if theirs == ours {
        return Ok(());
    }
    Err(Error::Version(format!(
        "the tournament was played by version {theirs} of the rules of {}, and this shiai has version {ours}\n  \
         help: use the shiai that played it",
        tournament.plan().game
    )))
}

fn check_pairing(
    tournament: &Tournament,
    section: u32,
    tables: &[Vec<EntrantId>],
) -> Result<(), Error> {
    // Where none is due, the tournament refuses the event itself, unless its tables are given.
    let Some(Event::Paired { tables: due, .. }) = tournament.next_pairing() else { return Ok(()) };
    let Some(table) = (0..due.len().max(tables.len())).find(|&at| due.get(at) != tables.get(at))
    else {
        return Ok(());
    };
    let [found, due] = [tables, &due].map(|tables| {
        let name = |id: &EntrantId| {
            tournament.plan().entrants.get(id.index()).map_or("?", |one| &one.name)
        };
        tables.get(table).map_or("nobody".into(), |players| {
            players.iter().map(name).collect::<Vec<_>>().join(", ")
        })
    });
    Err(Error::Wrong(format!(
        "section {section} table {table} is not seated as the lots and the standings say\n  found: {found}\n  due: {due}"
    )))
}

fn check_game(
    tournament: &Tournament,
    game: GameId,
    result: &GameResult,
    record: Option<&Record>,
    replay: Replay,
) -> Result<(), Error> {
    let wrong = |cause: &str| Error::Wrong(cause.into());
    let fixture =
        tournament.fixture(game).ok_or_else(|| wrong("it is not due, or has a result already"))?;
    let record = record.ok_or_else(|| wrong("its record is missing"))?;
    Claim::of(record).misfit(&fixture).map_or(Ok(()), |misfit| Err(wrong(&misfit)))?;
    replay(record)?;
    let found = GameResult::of(record);
    if found.scores != result.scores {
        Err(wrong("the scores that were counted are not those of its record"))
    } else if !found
        .seats
        .iter()
        .map(|seat| seat.verdict)
        .eq(result.seats.iter().map(|seat| seat.verdict))
    {
        Err(wrong("the verdicts that were counted are not those of its record"))
    } else if found.digest != result.digest {
        Err(wrong("its record does not match the record's digest"))
    } else {
        Ok(())
    }
}
