//! The beginnings of new tournaments, made from an old one. Each is written to a `file` as an archive
//! without programs, and ends where play is to go on.

use std::collections::BTreeMap;
use std::fs::File;

use shiai_tournament::{
    Amendment, Attempt, Change, Event, Format, GameId, Given, Job, Origin, Plan, Tournament, lot,
};

use crate::{Archive, Contents, Entry, Error, Writer};

/// What the reruns of one tournament have in common.
pub struct Reruns {
    original: Tournament,
    builds: Vec<Entry>,
    /// The games that may be played again at their recorded tables.
    chosen: BTreeMap<GameId, Given>,
}

impl Reruns {
    /// With `rebuild`, the programs are built anew from their sources.
    pub fn of(
        archive: &mut Archive,
        rebuild: bool,
        choose: impl Fn(GameId) -> bool,
    ) -> Result<Self, Error> {
        let (mut builds, mut chosen) = (Vec::new(), BTreeMap::new());
        let original = archive.read(|tournament, entry| {
            match entry.event {
                Event::Built { bundle, ref attempt, ref build } if !rebuild => {
                    let (attempt, build) =
                        (Attempt { number: 1, ..attempt.clone() }, build.clone());
                    builds.push(Entry {
                        event: Event::Built { bundle, attempt, build },
                        ..entry.clone()
                    });
                }
                Event::Played { game, .. } => {
                    let identity = tournament.table(game).map(|table| table.identity(game));
                    let fixture =
                        identity.filter(|&id| choose(id)).and_then(|_| tournament.fixture(game));
                    let given = identity
                        .zip(fixture)
                        .map(|(game, fixture)| Given { game, setup: fixture.setup });
                    chosen.extend(given.map(|given| (game, given)));
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(Self { original, builds, chosen })
    }

    pub fn original(&self) -> &Tournament {
        &self.original
    }

    /// Paired afresh. Rerun number 0 has the original's seed, and each other one a seed of its own.
    pub fn whole(&self, name: &str, number: u32, file: File) -> Result<(), Error> {
        let plan = self.original.plan();
        let seed = if number == 0 { plan.seed } else { lot(plan.seed, "luck", number, &[]) };
        let plan = Plan {
            name: name.into(),
            seed,
            rerun_of: Some(self.original.origin()),
            ..plan.clone()
        };
        self.begin(plan, file)?.finish().map(drop)
    }

    /// The chosen games, each with its recorded table, setup and seeds.
    pub fn same_tables(&self, name: &str, file: File) -> Result<(), Error> {
        let chosen: Vec<_> = self.chosen.iter().collect();
        let sections: Vec<_> = chosen.chunk_by(|a, b| a.0.section == b.0.section).collect();
        if sections.is_empty() {
            return Err(Error::Usage(format!(
                "no such game was played; {}",
                extent(&self.original)
            )));
        }
        let digest = self.original.digest_of(self.chosen.keys().copied());
        let plan = Plan {
            name: name.into(),
            format: Format::Given { sections: sections.len() as u32, games: chosen.len() as u64 },
            rerun_of: Some(Origin { digest, ..self.original.origin() }),
            ..self.original.plan().clone()
        };
        let mut writer = self.begin(plan, file)?;
        for (section, games) in (0..).zip(sections) {
            let tables =
                games.iter().filter_map(|(id, _)| Some(self.original.table(**id)?.players.clone()));
            let given = games.iter().map(|&(_, given)| given.clone()).collect();
            writer.add(Event::Paired { section, tables: tables.collect(), given })?;
        }
        writer.finish().map(drop)
    }

    fn begin(&self, plan: Plan, file: File) -> Result<Writer, Error> {
        let mut writer = begin(plan, file)?;
        self.builds.iter().try_for_each(|entry| writer.add(entry.clone()))?;
        Ok(writer)
    }
}

fn begin(plan: Plan, file: File) -> Result<Writer, Error> {
    plan.validate().map_err(|invalid| Error::Usage(invalid.to_string()))?;
    Writer::new(file, Event::created(plan), Contents { programs: false, private: true }, true)
}

/// Which games there are, for a message.
fn extent(tournament: &Tournament) -> String {
    let widest = tournament.sections().iter().map(|section| section.tables.len()).max();
    widest.map_or("no section has begun".into(), |tables| {
        format!(
            "the sections are 0 to {}, and the tables 0 to {}",
            tournament.sections().len() - 1,
            tables - 1
        )
    })
}

/// The `parent`, which is what `archive` holds, with an amendment. It keeps every game that the
/// amendment leaves as it was, up to the first section that has to wait for a new result.
pub fn rewind(
    archive: &mut Archive,
    parent: &Tournament,
    name: &str,
    amendment: Amendment,
    file: File,
) -> Result<(), Error> {
    check(parent, &amendment).map_err(Error::Usage)?;
    let section = amendment.section;
    let changes = amendment.changes.clone();
    let is_annulled = |game: GameId| {
        game.section == section && changes.contains(&Change::Replay { table: game.table })
    };
    let mut plan = Plan { name: name.into(), rerun_of: None, ..parent.plan().clone() };
    plan.amendments.push(amendment);

    let mut writer = begin(plan, file)?;
    archive.read(|old, entry| {
        let new = writer.tournament();
        let kept = match &entry.event {
            Event::Paired { section, .. } if *section as usize == new.sections().len() => {
                return new.next_pairing().map_or(Ok(()), |pairing| writer.add(pairing));
            }
            Event::Joined { .. } | Event::Built { .. } => true,
            &Event::Played { game, .. } => {
                !is_annulled(game)
                    && new.table(game).map(|table| &table.players)
                        == old.table(game).map(|table| &table.players)
                    && new.fixture(game).is_some_and(|fixture| Some(fixture) == old.fixture(game))
            }
            _ => false,
        };
        if kept {
            let voids = entry.event.closes().map_or(&[][..], |job: Job| old.voids(job));
            voids.iter().try_for_each(|void| writer.add(Event::Voided(void.clone())))?;
            writer.add(entry.clone())?;
        }
        Ok(())
    })?;
    writer.finish().map(drop)
}

fn check(
    parent: &Tournament,
    Amendment { section, changes, .. }: &Amendment,
) -> Result<(), String> {
    let plan = parent.plan();
    if let Format::Given { .. } = plan.format {
        return Err("a rerun at given tables cannot be rewound\n  help: rewind the original".into());
    }
    // An unfinished tournament can be amended from the section that is to come.
    let last = parent.sections().len() + usize::from(!parent.finished());
    if *section as usize >= last {
        return Err(format!("there is no section {section}; {}", extent(parent)));
    }
    let mut changed = Vec::new();
    for (number, change) in changes.iter().enumerate() {
        if let Change::Replay { table } = *change {
            let game = GameId { section: *section, table };
            if changes[..number].contains(change) {
                return Err(format!("{game} is named twice"));
            }
            parent.table(game).ok_or_else(|| format!("there is no {game}; {}", extent(parent)))?;
        }
        let Some((name, program)) = change.substitution() else { continue };
        let id = plan.id(name).ok_or_else(|| format!("there is no entrant {name:?}"))?;
        let withdrawn = plan.is_withdrawn_in(id, *section);
        match change {
            _ if changed.contains(&name) => return Err(format!("{name} is changed twice")),
            Change::Withdraw { .. } if withdrawn => {
                return Err(format!("{name} is withdrawn already"));
            }
            // A later change overrides an earlier one, so this would undo the withdrawal.
            Change::Replace { .. } if !withdrawn && plan.is_withdrawn_in(id, u32::MAX) => {
                let help = "rewind a tournament from before that, and then withdraw it again";
                return Err(format!("{name} is withdrawn from a later section\n  help: {help}"));
            }
            Change::Replace { .. } if !withdrawn && plan.program_in(id, *section) == program => {
                return Err(format!("{name} runs this very program already"));
            }
            _ => changed.push(name),
        }
    }
    Ok(())
}
