//! What a tournament needs next.

use std::collections::BTreeSet;

use shiai_rules::Context;

use super::{Import, Tournament};
use crate::format::Outlook;
use crate::{
    Build, Entrant, EntrantId, Event, Fixture, Format, GameId, Hash, Job, Program, Runnable,
    Toolchains, lot, seat_seed,
};

/// A referee that fails this often in a row is faulty, and not just unlucky with its host.
const REFEREE_ATTEMPTS: u32 = 3;

impl Tournament {
    /// The next section's pairing, if the results that it depends on are in.
    pub fn next_pairing(&self) -> Option<Event> {
        let tables =
            (self.outlook == Outlook::Pairing).then(|| self.course().next_section())??.tables;
        Some(Event::Paired {
            section: self.sections.len() as u32,
            tables: tables.into_iter().map(|table| table.players).collect(),
            given: Vec::new(),
        })
    }

    /// The same, once nothing else stands in its way.
    pub fn pairing_due(&self) -> Option<Event> {
        let held = self.cancelled || self.broken.is_some() || self.import == Import::Incomplete;
        if held || self.unbuilt > 0 { None } else { self.next_pairing() }
    }

    /// The pause that `job` calls for, once it has used up its attempts.
    pub fn pause_due(&self, job: Job) -> Option<Event> {
        let (streak, voids) = (*self.open.get(&job)?, self.voids(job));
        let last = voids.last()?;
        let by_referee =
            voids.iter().rev().take(streak as usize).filter(|void| void.referee).count();
        let used_up = streak >= self.plan.limits.attempts || by_referee as u32 >= REFEREE_ATTEMPTS;
        let sent = |entrant: &&Entrant| matches!((job, &entrant.program), (Job::Build(a), Program::Bundle(b)) if a == *b);
        let whose =
            || self.plan.entrants.iter().find(sent).map(|one| format!(" for {:?}", one.name));
        let advice = match job {
            Job::Game(game) if by_referee > 0 => format!(
                "; {} played it, and `shiai rewind` can withdraw whichever the referee cannot bear",
                self.names(game).join(", ")
            ),
            _ => String::new(),
        };
        (self.paused.is_none() && used_up).then(|| Event::Paused {
            reason: format!(
                "{job}{} was voided {streak} times in a row, last on {}: {}{advice}",
                whose().unwrap_or_default(),
                last.attempt.worker,
                last.cause
            ),
        })
    }

    /// What to play for an open game whose programs are built.
    pub fn fixture(&self, id: GameId) -> Option<Fixture> {
        let table = self.table(id).filter(|_| self.is_open(Job::Game(id)))?;
        let (seed, players, identity) = (self.plan.seed, &table.players, table.identity(id));
        let context = || Context {
            ranks: players.iter().map(|id| self.opening.ranks[id.index()]).collect(),
            totals: players.iter().map(|id| self.opening.totals[id.index()]).collect(),
            seed: lot(seed, "setup", id.section, &[&table.draw.to_string()]),
            board: table.board,
            shuffle: lot(seed, "boards", 0, &[]),
            decisive: matches!(self.plan.format, Format::Tables { .. }),
            untimed: match self.plan.format {
                Format::Qualifier { .. } => (1..players.len()).collect(),
                _ => Vec::new(),
            },
        };
        let setup = match &table.given {
            Some(given) => given.setup.clone(),
            None => self.game.setup(&self.plan.rules, &context()),
        };
        let referee = match self.plan.referee().map(|bundle| self.builds.get(&bundle)) {
            None => None,
            Some(Some(Build::Ready(built))) => Some(*built),
            Some(_) => return None,
        };
        let programs = players.iter().map(|&id| self.runnable(id, identity.section));
        Some(Fixture {
            game: self.plan.game.clone(),
            setup,
            programs: programs.collect::<Option<_>>()?,
            seeds: (0..self.game.seats().len())
                .map(|seat| seat_seed(seed, identity, seat))
                .collect(),
            referee,
        })
    }

    /// An entrant's program in a section, or `None` while its build is open.
    pub fn runnable(&self, entrant: EntrantId, section: u32) -> Option<Runnable> {
        Some(match self.plan.program_in(entrant, section) {
            Program::House(name) => Runnable::House(name.clone()),
            Program::Unusable(reason) => Runnable::Failed(reason.clone()),
            Program::Bundle(bundle) => self.builds.get(bundle)?.clone().into(),
        })
    }

    /// The programs that have been built.
    pub fn built(&self) -> BTreeSet<Hash> {
        let ready =
            |build: &Build| if let Build::Ready(built) = build { Some(*built) } else { None };
        self.builds.values().filter_map(ready).collect()
    }

    /// The blobs that the jobs still to come may read.
    pub fn blobs_needed(&self) -> BTreeSet<Hash> {
        if self.finished() || self.cancelled {
            return BTreeSet::new();
        }
        let unbuilt =
            self.plan.bundles().into_iter().filter(|bundle| !self.builds.contains_key(bundle));
        unbuilt.chain(self.built()).collect()
    }

    /// Whether a worker may take part: a program must not fare differently by where it plays.
    pub fn admits(&self, toolchains: &Toolchains) -> bool {
        self.workers.values().next().is_none_or(|first| first.flags() == toolchains.flags())
    }

    /// Builds first, and then games by section and table.
    pub fn open_jobs(&self) -> impl ExactSizeIterator<Item = Job> {
        self.open.keys().copied()
    }

    pub fn is_open(&self, job: Job) -> bool {
        self.open.contains_key(&job)
    }

    pub fn builds_open(&self) -> usize {
        self.unbuilt
    }

    /// The number of the job's current attempt, or of the one that counted.
    pub fn attempt_number(&self, job: Job) -> u32 {
        self.voids(job).len() as u32 + 1
    }
}
