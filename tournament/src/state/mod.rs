//! What a journal adds up to.

mod due;
mod results;

use std::collections::BTreeMap;

use shiai_rules::{Context, Game};

use crate::format::{Course, History, Outlook};
use crate::standings::{self, Tally};
use crate::{
    Attempt, Build, EntrantId, Event, Format, GameId, GameResult, Given, Hash, Hasher, Job, Plan,
    Section, Table, Toolchains, Void,
};
pub use results::Bout;

/// Far above any game's, and low enough that no sum overflows.
const MAX_SCORE: i64 = 1 << 40;

/// Why an event cannot follow the ones before it.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Misfit(String);

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<(), Misfit> {
    if holds { Ok(()) } else { Err(Misfit(otherwise())) }
}

/// Whether a journal began with events from elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Import {
    None,
    Incomplete,
    Complete,
}

/// The state of one tournament.
pub struct Tournament {
    plan: Plan,
    game: &'static dyn Game,
    rules_version: u32,
    events: u64,
    builds: BTreeMap<Hash, Build>,
    unbuilt: usize,
    sections: Vec<Section>,
    /// By section, how many games are open.
    unplayed: Vec<usize>,
    /// How many of the first sections have all their results.
    closed: usize,
    outlook: Outlook,
    /// The sections and the games of the format, with those that ties have added.
    planned: (u32, u64),
    played: u64,
    /// The jobs to be done now, each with the attempts voided since the last resumption.
    open: BTreeMap<Job, u32>,
    voids: BTreeMap<Job, Vec<Void>>,
    workers: BTreeMap<String, Toolchains>,
    paused: Option<String>,
    /// Why it can never go on.
    broken: Option<String>,
    import: Import,
    cancelled: bool,
    lost_events: u64,
    tallies: Vec<Tally>,
    /// The entrants of the latest tier, league or round. The totals of the others do not compare.
    remaining: Vec<EntrantId>,
    /// Ranks and totals when results were last awaited: what programs are told.
    opening: Context,
    history: History,
    /// Fed a section at a time, as each closes.
    digest: Hasher,
}

impl Tournament {
    /// Starts from a journal's first event.
    pub fn new(first: Event) -> Result<Self, Misfit> {
        let Event::Created { version, rules_version, plan } = first else {
            return Err(Misfit("the journal does not begin with the tournament's plan".into()));
        };
        require(version == Event::VERSION, || format!("the journal has version {version}"))?;
        plan.validate().map_err(|invalid| Misfit(invalid.to_string()))?;
        let (game, bundles) =
            (plan.game().expect("a valid plan names a known game"), plan.bundles());
        let mut tournament = Self {
            game,
            rules_version,
            events: 1,
            builds: BTreeMap::new(),
            unbuilt: bundles.len(),
            sections: Vec::new(),
            unplayed: Vec::new(),
            closed: 0,
            outlook: Outlook::Results,
            planned: plan.format.size(&plan, game.players()),
            played: 0,
            open: bundles.into_iter().map(|bundle| (Job::Build(bundle), 0)).collect(),
            voids: BTreeMap::new(),
            workers: BTreeMap::new(),
            paused: None,
            broken: None,
            import: Import::None,
            cancelled: false,
            lost_events: 0,
            tallies: vec![Tally::default(); plan.entrants.len()],
            remaining: plan.ids().collect(),
            opening: Context::default(),
            history: History::new(game, plan.entrants.len()),
            digest: Hasher::default(),
            plan: *plan,
        };
        tournament.outlook = tournament.course().outlook();
        Ok(tournament)
    }

    /// Adds the journal's next event. A misfit changes nothing.
    pub fn apply(&mut self, event: Event) -> Result<(), Misfit> {
        match event {
            Event::Recovered { lost_events } => {
                self.lost_events = self.lost_events.saturating_add(lost_events);
            }
            Event::Importing => self.import = Import::Incomplete,
            Event::Imported => self.import = Import::Complete,
            _ if self.cancelled => return Err(Misfit("the tournament is cancelled".into())),
            Event::Cancelled => self.cancelled = true,
            Event::Created { .. } => return Err(Misfit("the plan occurs twice".into())),
            Event::Joined { worker, toolchains } => {
                require(self.admits(&toolchains), || format!("{worker} has other toolchains"))?;
                self.workers.insert(worker, toolchains);
            }
            Event::Built { bundle, attempt, build } => {
                self.require_current(Job::Build(bundle), &attempt)?;
                if let (Build::Failed(why), true) = (&build, self.plan.referee() == Some(bundle)) {
                    self.broken = Some(format!("the referee cannot be built: {why}"));
                }
                self.open.remove(&Job::Build(bundle));
                self.builds.insert(bundle, build);
                self.unbuilt -= 1;
            }
            Event::Paired { section, tables, given } => {
                let paired = self.read_pairing(section, tables, given)?;
                self.open_section(paired);
            }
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

    fn course(&self) -> Course<'_> {
        let Self { plan, game, sections, closed, tallies, history, .. } = self;
        Course { plan, game: *game, sections, closed: *closed, tallies, history }
    }

    fn require_current(&self, job: Job, attempt: &Attempt) -> Result<(), Misfit> {
        require(self.is_open(job), || format!("{job} is not open"))?;
        let (found, due) = (attempt.number, self.attempt_number(job));
        require(found == due, || format!("{job} is at attempt {due}, not {found}"))
    }

    fn read_pairing(
        &self,
        number: u32,
        tables: Vec<Vec<EntrantId>>,
        given: Vec<Given>,
    ) -> Result<Section, Misfit> {
        let is_given = matches!(self.plan.format, Format::Given { .. });
        let due = if is_given { number < self.planned.0 } else { self.outlook == Outlook::Pairing };
        require(due && number as usize == self.sections.len(), || {
            format!("section {number} is not due")
        })?;
        let fits = |players: &Vec<EntrantId>| {
            players.len() == self.game.players()
                && players.iter().all(|id| id.index() < self.tallies.len())
        };
        let whole = !tables.is_empty() && tables.iter().all(fits);
        require(whole && given.len() == if is_given { tables.len() } else { 0 }, || {
            format!("the tables of section {number} do not fit the game and the entrants")
        })?;
        match self.plan.format {
            Format::Given { .. } => {
                let table = |(players, given)| Table {
                    players,
                    given: Some(Box::new(given)),
                    ..Table::default()
                };
                Ok(Section {
                    tables: tables.into_iter().zip(given).map(table).collect(),
                    ..Section::default()
                })
            }
            // Drawing these lots again would be most of the work of resuming, so only an audit does.
            Format::Sections { .. } => {
                let mut seated: Vec<EntrantId> = tables.concat();
                seated.sort_unstable();
                require(seated.into_iter().eq(self.plan.ids()), || {
                    format!("section {number} does not seat everyone once")
                })?;
                Ok(Section::of_neighbours(number, tables))
            }
            _ => {
                let due = self.course().next_section().expect("a pairing is due");
                let same = due.tables.iter().map(|table| &table.players).eq(&tables);
                require(same, || format!("section {number} is not paired as its format says"))?;
                Ok(due)
            }
        }
    }

    fn open_section(&mut self, section: Section) {
        for id in &section.fresh {
            let Tally { games, disqualifications, .. } = self.tallies[id.index()];
            self.tallies[id.index()] = Tally { games, disqualifications, ..Tally::default() };
        }
        if section.starts_afresh() {
            self.remaining.clone_from(&section.fresh);
        }
        if section.follows_results {
            let totals: Vec<i64> = self.tallies.iter().map(|tally| tally.total).collect();
            let among = self.remaining.iter().map(|id| totals[id.index()]);
            self.opening.ranks = standings::ahead(&totals, among);
            self.opening.totals = totals;
        }
        if let Format::Sections { .. } = self.plan.format {
            section.tables.iter().for_each(|table| self.history.add(&table.players));
        }
        let (number, games) = (self.sections.len() as u32, section.tables.len());
        if section.extra {
            self.planned = (self.planned.0 + 1, self.planned.1 + games as u64);
        }
        let jobs = (0..games as u32).map(|table| Job::Game(GameId { section: number, table }));
        self.open.extend(jobs.map(|job| (job, 0)));
        self.unplayed.push(games);
        self.sections.push(section);
        self.outlook = self.course().outlook();
    }

    fn count(&mut self, game: GameId, result: GameResult) -> Result<(), Misfit> {
        let mut points = result.scores.iter().flat_map(|score| [score.occupation, score.winning]);
        let fits = result.scores.len() == self.game.players()
            && result.seats.len() == self.game.seats().len()
            && points.all(|points| (-MAX_SCORE..=MAX_SCORE).contains(&points));
        require(fits, || format!("the result of {game} does not fit the game"))?;
        let section = &mut self.sections[game.section as usize];
        section.tables[game.table as usize].result = Some(result);
        let completes =
            section.bout(game.table as usize).iter().all(|table| table.result.is_some());
        section.count(&self.plan, game, completes, &mut self.tallies);
        self.open.remove(&Job::Game(game));
        self.played += 1;
        self.unplayed[game.section as usize] -= 1;

        let before = self.closed;
        self.closed += self.unplayed[before..].iter().take_while(|&&games| games == 0).count();
        if self.closed > before {
            self.digest = self.digest_with(before..self.closed);
            self.outlook = self.course().outlook();
        }
        Ok(())
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn game(&self) -> &'static dyn Game {
        self.game
    }

    /// The version of the game's rules that it was begun with.
    pub fn rules_version(&self) -> u32 {
        self.rules_version
    }

    /// The length of the journal.
    pub fn events(&self) -> u64 {
        self.events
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

    /// Why no job is to be started, if none is.
    pub fn paused(&self) -> Option<&str> {
        match self.import {
            Import::Incomplete => Some("its import is not complete; give that command again"),
            _ => self.broken.as_deref().or(self.paused.as_deref()),
        }
    }

    pub fn import(&self) -> Import {
        self.import
    }

    pub fn cancelled(&self) -> bool {
        self.cancelled
    }

    pub fn finished(&self) -> bool {
        self.outlook == Outlook::Over && self.import != Import::Incomplete
    }

    pub fn lost_events(&self) -> u64 {
        self.lost_events
    }
}
