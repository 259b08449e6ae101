//! One tournament, its queue, and what of both is not stored yet.

use std::collections::BTreeSet;

use prost::Message;
use shiai_proto::v1::assignment::Work;
use shiai_proto::v1::{Assignment, Ticket};
use shiai_tournament::{Attempt, EntrantId, Event, Hash, Job, Misfit, Plan, Tournament, Void};

use crate::Error;
use crate::store::{Change, Store, Turnover};

pub(super) struct Ledger {
    pub(super) state: Tournament,
    /// The open jobs that nobody holds.
    pub(super) waiting: BTreeSet<Job>,
    /// When it last got a slot, by the engine's count of assignments.
    pub(super) served: u64,
    /// The version of the game's rules that it was begun with.
    rules_version: u32,
    change: Change,
}

impl Ledger {
    pub(super) fn create(plan: Plan) -> Result<Self, String> {
        let first = Event::created(plan);
        let json = to_json(&first);
        let mut ledger = Self::new(first).map_err(|misfit| misfit.to_string())?;
        ledger.change = Change { after: 0, events: vec![json], ..Change::default() };
        ledger.restate(&BTreeSet::new());
        Ok(ledger)
    }

    fn new(first: Event) -> Result<Self, Misfit> {
        let rules_version =
            if let Event::Created { rules_version, .. } = first { rules_version } else { 0 };
        let (state, change) = (Tournament::new(first)?, Change::default());
        Ok(Self { state, waiting: BTreeSet::new(), served: 0, rules_version, change })
    }

    /// Reads a journal, if there is one, and calls `between_pages` often while it does.
    pub(super) fn load(
        store: &mut dyn Store,
        name: &str,
        between_pages: impl Fn(&mut dyn Store) -> Result<(), Error>,
    ) -> Result<Option<Self>, Error> {
        let (mut ledger, mut read): (Option<Self>, u64) = (None, 0);
        loop {
            let page = store.events(name, read)?;
            if page.is_empty() {
                let change = Change { after: read, ..Change::default() };
                return Ok(ledger.map(|ledger| Self { change, ..ledger }));
            }
            for json in page {
                read += 1;
                let damaged = |cause: &dyn std::fmt::Display| {
                    Error::Fatal(format!(
                        "the journal of {name:?} is damaged at event {read}: {cause}"
                    ))
                };
                if read == 1 {
                    check_version(name, &json)?;
                }
                let event = serde_json::from_str(&json).map_err(|error| damaged(&error))?;
                let applied = match &mut ledger {
                    Some(ledger) => ledger.state.apply(event),
                    None => Self::new(event).map(|new| ledger = Some(new)),
                };
                applied.map_err(|misfit| damaged(&misfit))?;
            }
            between_pages(store)?;
        }
    }

    /// All the games of a tournament must be played by the same rules.
    pub(super) fn check_rules(&self) -> Result<(), Error> {
        let (theirs, ours) = (self.rules_version, self.state.game().rules_version());
        if theirs == ours || self.is_over() {
            return Ok(());
        }
        Err(Error::Fatal(format!(
            "the tournament {:?} was begun with version {theirs} of the rules, and this shiai has \
             version {ours}\n  help: finish or cancel it with the shiai that began it",
            self.name()
        )))
    }

    /// Writes the queue and the leaderboard anew from the journal, with the jobs that are `held`.
    pub(super) fn restate(&mut self, held: &BTreeSet<Job>) {
        if !self.state.cancelled() {
            let free: Vec<Job> = self.state.open_jobs().filter(|job| !held.contains(job)).collect();
            free.into_iter().for_each(|job| self.enqueue(job));
        }
        (0..self.state.plan().entrants.len() as u32).for_each(|id| self.post_total(EntrantId(id)));
    }

    pub(super) fn name(&self) -> &str {
        &self.state.plan().name
    }

    pub(super) fn is_over(&self) -> bool {
        self.state.finished() || self.state.cancelled()
    }

    pub(super) fn running(&self) -> usize {
        if self.is_over() { 0 } else { self.state.open_jobs().len() - self.waiting.len() }
    }

    /// Adds an event that the caller knows to fit.
    pub(super) fn append(&mut self, event: Event) {
        self.change.events.push(to_json(&event));
        self.state.apply(event).expect("the engine makes only events that fit");
    }

    pub(super) fn note(&mut self, job: Job, turnover: Turnover) {
        self.change.queue.push((job.key(), turnover));
    }

    fn enqueue(&mut self, job: Job) {
        self.waiting.insert(job);
        self.note(job, Turnover::Waits);
    }

    fn post_total(&mut self, id: EntrantId) {
        let name = self.state.plan().entrants[id.index()].name.clone();
        self.change.totals.push((name, self.state.tally(id).total()));
    }

    pub(super) fn attempt(&self, job: Job, worker: &str) -> Attempt {
        Attempt { number: self.state.attempt_number(job), worker: worker.into() }
    }

    /// Closes a held job with its `Built` or `Played` event.
    pub(super) fn complete(&mut self, job: Job, event: Event, record: Vec<u8>) {
        self.append(event);
        self.note(job, Turnover::Leaves);
        self.change.records.push((job.key(), record));
        if let Job::Game(game) = job {
            let players = self.state.table(game).map(|table| table.players.clone());
            players.into_iter().flatten().for_each(|id| self.post_total(id));
        }
        if self.state.finished() {
            tracing::info!(tournament = self.name(), digest = %self.state.digest(), "finished");
        }
    }

    /// Puts a held job back.
    pub(super) fn void(&mut self, job: Job, worker: &str, cause: String) {
        let attempt = self.attempt(job, worker);
        tracing::info!(
            tournament = self.name(),
            worker,
            cause,
            "voided attempt {} at {job}",
            attempt.number
        );
        self.append(Event::Voided(Void { job, attempt, cause }));
        self.enqueue(job);
        if let Some(pause) = self.state.pause_due(job) {
            self.append(pause);
            tracing::warn!(tournament = self.name(), reason = self.state.paused(), "paused");
        }
    }

    pub(super) fn pair_if_due(&mut self) {
        if let Some(pairing) = self.state.pairing_due() {
            self.append(pairing);
            self.state
                .open_jobs()
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|job| self.enqueue(job));
        }
    }

    /// The current attempt at an open job.
    pub(super) fn assignment(&self, job: Job) -> Assignment {
        let work = match job {
            Job::Build(bundle) => Work::Build(bundle.into()),
            Job::Game(game) => {
                Work::Game(self.state.fixture(game).expect("the game is open").into())
            }
        };
        let limits = Some(self.state.plan().limits.into());
        let mut assignment = Assignment { ticket: None, limits, work: Some(work) };
        let mut covered = assignment.encode_to_vec();
        // Entrants with the same program are still different entrants.
        if let Some(table) = if let Job::Game(game) = job { self.state.table(game) } else { None } {
            covered.extend(table.players.iter().flat_map(|id| id.0.to_be_bytes()));
        }
        let fingerprint =
            *Hash::of(&covered).as_bytes().first_chunk().expect("a hash has 32 bytes");
        assignment.ticket = Some(Ticket {
            tournament: self.name().into(),
            job: job.key(),
            attempt: self.state.attempt_number(job),
            fingerprint: u64::from_be_bytes(fingerprint),
        });
        assignment
    }

    pub(super) fn save(&mut self, store: &mut dyn Store) -> Result<(), Error> {
        if !self.change.is_empty() {
            store.commit(self.name(), &self.change)?;
            self.change = Change { after: self.state.events(), ..Change::default() };
        }
        Ok(())
    }
}

fn to_json(event: &Event) -> String {
    serde_json::to_string(event).expect("an event has only string keys")
}

/// A newer journal need not even parse, so its version is read by itself.
fn check_version(name: &str, first: &str) -> Result<(), Error> {
    #[derive(serde::Deserialize)]
    struct Header {
        version: u32,
    }
    match serde_json::from_str(first) {
        Ok(Header { version }) if version > Event::VERSION => {
            Err(Error::newer(format!("the journal of {name:?}"), version, Event::VERSION))
        }
        _ => Ok(()),
    }
}
