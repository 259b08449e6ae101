//! What a journal adds up to.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;
use shiai_rules::{Context, Game, Verdict};

use crate::sections::{History, TABLE};
use crate::standings::{self, Standing, Tally};
use crate::{
    Attempt, Build, Entrant, EntrantId, Event, Format, GameId, GameResult, Hash, Hasher, Job, Plan,
    Program, Toolchains, Void, digest, lot, seat_seed,
};

/// Why an event cannot follow the ones before it.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Misfit(String);

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<(), Misfit> {
    if holds { Ok(()) } else { Err(Misfit(otherwise())) }
}

/// Who plays one game, and how it ended if it has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub players: Vec<EntrantId>,
    pub result: Option<GameResult>,
}

/// Everything that a referee needs to play one game.
#[derive(Clone, Debug, PartialEq)]
pub struct Fixture {
    pub game: String,
    pub setup: Value,
    /// By player.
    pub programs: Vec<Runnable>,
    /// By seat.
    pub seeds: Vec<u32>,
}

/// A program after its build.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Runnable {
    House(String),
    Built(Hash),
    Failed(String),
}

impl From<Build> for Runnable {
    fn from(build: Build) -> Self {
        match build {
            Build::Ready(built) => Self::Built(built),
            Build::Failed(reason) => Self::Failed(reason),
        }
    }
}

/// The state of one tournament.
pub struct Tournament {
    plan: Plan,
    game: &'static dyn Game,
    events: u64,
    builds: BTreeMap<Hash, Build>,
    sections: Vec<Vec<Table>>,
    /// The jobs to be done now, each with the attempts voided since the last resumption.
    open: BTreeMap<Job, u32>,
    voids: BTreeMap<Job, Vec<Void>>,
    workers: BTreeMap<String, Toolchains>,
    paused: Option<String>,
    cancelled: bool,
    lost_events: u64,
    tallies: Vec<Tally>,
    /// Ranks and totals when the current section was paired: what its programs are told.
    opening: Context,
    history: History,
    /// Fed a section at a time, as each closes.
    digest: Hasher,
}

impl Tournament {
    /// Starts from a journal's first event.
    pub fn new(first: Event) -> Result<Self, Misfit> {
        let Event::Created { version, plan, .. } = first else {
            return Err(Misfit("the journal does not begin with the tournament's plan".into()));
        };
        require(version == Event::VERSION, || format!("the journal has version {version}"))?;
        plan.validate().map_err(|invalid| Misfit(invalid.to_string()))?;
        Ok(Self {
            game: shiai_rules::game(&plan.game).expect("a valid plan names a known game"),
            events: 1,
            builds: BTreeMap::new(),
            sections: Vec::new(),
            open: plan.bundles().into_iter().map(|bundle| (Job::Build(bundle), 0)).collect(),
            voids: BTreeMap::new(),
            workers: BTreeMap::new(),
            paused: None,
            cancelled: false,
            lost_events: 0,
            tallies: vec![Tally::default(); plan.entrants.len()],
            opening: Context::default(),
            history: History::new(plan.entrants.len()),
            digest: Hasher::default(),
            plan,
        })
    }

    /// Adds the journal's next event. A misfit changes nothing.
    pub fn apply(&mut self, event: Event) -> Result<(), Misfit> {
        match event {
            Event::Recovered { lost_events } => self.lost_events += lost_events,
            _ if self.cancelled => return Err(Misfit("the tournament is cancelled".into())),
            Event::Cancelled => self.cancelled = true,
            Event::Created { .. } => return Err(Misfit("the plan occurs twice".into())),
            Event::Joined { worker, toolchains } => {
                require(self.admits(&toolchains), || format!("{worker} has other toolchains"))?;
                self.workers.insert(worker, toolchains);
            }
            Event::Built { bundle, attempt, build } => {
                self.require_current(Job::Build(bundle), &attempt)?;
                self.open.remove(&Job::Build(bundle));
                self.builds.insert(bundle, build);
            }
            Event::Paired { section, tables } => self.open_section(section, tables)?,
            Event::Played { game, attempt, result } => {
                self.require_current(Job::Game(game), &attempt)?;
                self.count(game, result)?;
            }
            Event::Voided(void) => {
                self.require_current(void.job, &void.attempt)?;
                *self.open.entry(void.job).or_default() += 1;
                self.voids.entry(void.job).or_default().push(void);
            }
            Event::Paused { reason } => self.paused = Some(reason),
            Event::Resumed => {
                self.paused = None;
                self.open.values_mut().for_each(|streak| *streak = 0);
            }
        }
        self.events += 1;
        Ok(())
    }

    fn require_current(&self, job: Job, attempt: &Attempt) -> Result<(), Misfit> {
        require(self.is_open(job), || format!("{job} is not open"))?;
        let (found, due) = (attempt.number, self.attempt_number(job));
        require(found == due, || format!("{job} is at attempt {due}, not {found}"))
    }

    fn open_section(&mut self, section: u32, tables: Vec<Vec<EntrantId>>) -> Result<(), Misfit> {
        let due = self.open.is_empty() && !self.finished() && section == self.sections_closed();
        require(due, || format!("section {section} is not due"))?;
        let mut seated: Vec<usize> = tables.iter().flatten().map(|id| id.index()).collect();
        seated.sort_unstable();
        let whole = seated.into_iter().eq(0..self.tallies.len())
            && tables.iter().all(|table| table.len() == TABLE);
        require(whole, || format!("section {section} does not seat everyone once"))?;

        self.opening.totals = self.totals();
        self.opening.ranks = standings::ahead(&self.opening.totals, self.totals().into_iter());
        tables.iter().for_each(|table| self.history.add(table));
        let jobs = (0..tables.len() as u32).map(|table| Job::Game(GameId { section, table }));
        self.open = jobs.map(|job| (job, 0)).collect();
        let tables = tables.into_iter().map(|players| Table { players, result: None });
        self.sections.push(tables.collect());
        Ok(())
    }

    fn count(&mut self, game: GameId, result: GameResult) -> Result<(), Misfit> {
        let seats = self.game.seats();
        let fits = result.scores.len() == self.game.players() && result.seats.len() == seats.len();
        require(fits, || format!("the result of {} has the wrong size", Job::Game(game)))?;
        let table = &mut self.sections[game.section as usize][game.table as usize];
        for (player, (id, score)) in table.players.iter().zip(&result.scores).enumerate() {
            let mut own = seats.iter().zip(&result.seats).filter(|(owner, _)| **owner == player);
            let tally = &mut self.tallies[id.index()];
            tally.occupation_points += score.occupation;
            tally.winning_points += score.winning;
            tally.games += 1;
            tally.disqualifications += u32::from(own.any(|(_, seat)| seat.verdict != Verdict::Ok));
        }
        table.result = Some(result);
        self.open.remove(&Job::Game(game));
        if self.open.is_empty() {
            for (index, table) in (0..).zip(&self.sections[game.section as usize]) {
                let name = |id: &EntrantId| &*self.plan.entrants[id.index()].name;
                let names: Vec<&str> = table.players.iter().map(name).collect();
                let played = table.result.as_ref().expect("no game is open").digest;
                digest::add_game(&mut self.digest, GameId { table: index, ..game }, &names, played);
            }
        }
        Ok(())
    }

    /// The pairing of the next section, once nothing stands in its way.
    pub fn pairing_due(&self) -> Option<Event> {
        (self.open.is_empty() && !self.finished() && !self.cancelled).then(|| {
            let section = self.sections_closed();
            Event::Paired {
                section,
                tables: self.history.pair(&self.plan, section, &self.totals()),
            }
        })
    }

    /// The pause that `job` calls for, once it has used up its attempts.
    pub fn pause_due(&self, job: Job) -> Option<Event> {
        let streak = *self.open.get(&job)?;
        let last = self.voids(job).last()?;
        let sent = |entrant: &&Entrant| matches!((job, &entrant.program), (Job::Build(a), Program::Bundle(b)) if a == *b);
        let whose =
            || self.plan.entrants.iter().find(sent).map(|one| format!(" for {:?}", one.name));
        (self.paused.is_none() && streak >= self.plan.limits.attempts).then(|| Event::Paused {
            reason: format!(
                "{job}{} was voided {streak} times in a row, last on {}: {}",
                whose().unwrap_or_default(),
                last.attempt.worker,
                last.cause
            ),
        })
    }

    /// What to play for an open game.
    pub fn fixture(&self, game: GameId) -> Option<Fixture> {
        let players = &self.table(game).filter(|_| self.is_open(Job::Game(game)))?.players;
        let context = Context {
            ranks: players.iter().map(|id| self.opening.ranks[id.index()]).collect(),
            totals: players.iter().map(|id| self.opening.totals[id.index()]).collect(),
            seed: lot(self.plan.seed, "setup", game.section, &[&game.table.to_string()]),
            ..Context::default()
        };
        let seats = 0..self.game.seats().len();
        Some(Fixture {
            game: self.plan.game.clone(),
            setup: self.game.setup(&self.plan.rules, &context),
            programs: players.iter().map(|&id| self.runnable(id)).collect::<Option<_>>()?,
            seeds: seats.map(|seat| seat_seed(self.plan.seed, game, seat)).collect(),
        })
    }

    /// An entrant's program, or `None` while its build is open.
    pub fn runnable(&self, entrant: EntrantId) -> Option<Runnable> {
        Some(match &self.plan.entrants[entrant.index()].program {
            Program::House(name) => Runnable::House(name.clone()),
            Program::Unusable(reason) => Runnable::Failed(reason.clone()),
            Program::Bundle(bundle) => self.builds.get(bundle)?.clone().into(),
        })
    }

    /// The blobs that the jobs still to come will read.
    pub fn blobs_needed(&self) -> BTreeSet<Hash> {
        let needed = |bundle| match self.builds.get(&bundle) {
            None => Some(bundle),
            Some(Build::Ready(built)) if !self.finished() => Some(*built),
            Some(_) => None,
        };
        self.plan.bundles().into_iter().filter_map(needed).collect()
    }

    /// Whether a worker may take part: a program must not fare differently by where it plays.
    pub fn admits(&self, toolchains: &Toolchains) -> bool {
        self.workers.values().next().is_none_or(|first| first.flags() == toolchains.flags())
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn game(&self) -> &'static dyn Game {
        self.game
    }

    /// The length of the journal.
    pub fn events(&self) -> u64 {
        self.events
    }

    pub fn open_jobs(&self) -> impl ExactSizeIterator<Item = Job> {
        self.open.keys().copied()
    }

    pub fn is_open(&self, job: Job) -> bool {
        self.open.contains_key(&job)
    }

    /// The number of the job's current attempt, or of the one that counted.
    pub fn attempt_number(&self, job: Job) -> u32 {
        self.voids(job).len() as u32 + 1
    }

    pub fn voids(&self, job: Job) -> &[Void] {
        self.voids.get(&job).map_or(&[], Vec::as_slice)
    }

    pub fn voided_attempts(&self) -> usize {
        self.voids.values().map(Vec::len).sum()
    }

    pub fn workers(&self) -> &BTreeMap<String, Toolchains> {
        &self.workers
    }

    pub fn paused(&self) -> Option<&str> {
        self.paused.as_deref()
    }

    pub fn cancelled(&self) -> bool {
        self.cancelled
    }

    pub fn lost_events(&self) -> u64 {
        self.lost_events
    }

    /// The sections paired so far.
    pub fn sections(&self) -> &[Vec<Table>] {
        &self.sections
    }

    pub fn table(&self, game: GameId) -> Option<&Table> {
        self.sections.get(game.section as usize)?.get(game.table as usize)
    }

    pub fn sections_planned(&self) -> u32 {
        let Format::Sections { sections, .. } = self.plan.format;
        sections
    }

    pub fn sections_closed(&self) -> u32 {
        self.sections.len() as u32 - u32::from(self.games_open() > 0)
    }

    pub fn games_planned(&self) -> u64 {
        u64::from(self.sections_planned()) * (self.tallies.len() / TABLE) as u64
    }

    pub fn games_played(&self) -> u64 {
        (self.sections.len() * (self.tallies.len() / TABLE) - self.games_open()) as u64
    }

    /// Builds come before the first section, so the open jobs are all of one kind.
    fn games_open(&self) -> usize {
        if self.sections.is_empty() { 0 } else { self.open.len() }
    }

    pub fn builds_open(&self) -> usize {
        self.open.len() - self.games_open()
    }

    pub fn finished(&self) -> bool {
        self.sections_closed() == self.sections_planned()
    }

    pub fn tally(&self, entrant: EntrantId) -> Tally {
        self.tallies[entrant.index()]
    }

    fn totals(&self) -> Vec<i64> {
        self.tallies.iter().map(Tally::total).collect()
    }

    pub fn standings(&self) -> Vec<Standing<'_>> {
        standings::standings(&self.plan, &self.tallies)
    }

    /// The digest of the closed sections.
    pub fn digest(&self) -> Hash {
        self.digest.clone().finish()
    }
}
