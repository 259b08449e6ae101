//! One tournament, its queue, and what of both is not stored yet.

use std::collections::BTreeSet;

use prost::Message;
use shiai_proto::v1::assignment::Work;
use shiai_proto::v1::{Assignment, Ticket};
use shiai_tournament::{Attempt, EntrantId, Event, Hash, Import, Job, Tournament, Void};

use super::queue::Queue;
use crate::Error;
use crate::store::{Change, Store, Turnover};

/// With this many jobs waiting, no further section is paired. That bounds the size of one write.
const QUEUE_JOBS: usize = 20_000;

pub(super) struct Ledger {
    pub(super) state: Tournament,
    pub(super) queue: Queue,
    /// When it last got a slot, by the engine's count of assignments.
    pub(super) served: u64,
    /// Tells the call that is importing it from an earlier one.
    pub(super) importer: Option<u64>,
    change: Change,
}

impl Ledger {
    /// Begins a journal. One that is to be `imported` waits for the rest of its events.
    pub(super) fn create(first: Event, imported: bool) -> Result<Self, String> {
        let json = to_json(&first);
        let mut ledger = Self::new(Tournament::new(first).map_err(|misfit| misfit.to_string())?);
        ledger.change = Change { after: 0, events: vec![json], ..Change::default() };
        if imported {
            ledger.append(Event::Importing);
        }
        ledger.restate(&BTreeSet::new());
        Ok(ledger)
    }

    /// Goes on with a journal that is stored.
    pub(super) fn new(state: Tournament) -> Self {
        let queue = Queue::new(state.plan().entrants.len());
        let change = Change { after: state.events(), ..Change::default() };
        Self { state, queue, served: 0, importer: None, change }
    }

    /// All the games of a tournament must be played by the same rules.
    pub(super) fn check_rules(&self) -> Result<(), Error> {
        let (theirs, ours) = (self.state.rules_version(), self.state.game().rules_version());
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
        if !self.state.cancelled() && !self.is_importing() {
            let free: Vec<Job> = self.state.open_jobs().filter(|job| !held.contains(job)).collect();
            free.into_iter().for_each(|job| self.enqueue(job));
        }
        self.post_totals();
    }

    pub(super) fn is_importing(&self) -> bool {
        self.state.import() == Import::Incomplete
    }

    pub(super) fn name(&self) -> &str {
        &self.state.plan().name
    }

    pub(super) fn is_over(&self) -> bool {
        self.state.finished() || self.state.cancelled()
    }

    pub(super) fn waiting(&self) -> usize {
        self.queue.places.len()
    }

    pub(super) fn running(&self) -> usize {
        if self.is_over() || self.is_importing() {
            0
        } else {
            self.state.open_jobs().len() - self.waiting()
        }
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
        self.queue.add(job, &self.state);
        self.note(job, Turnover::Waits);
    }

    fn post_totals(&mut self) {
        self.state.plan().ids().for_each(|id| self.post_total(id));
    }

    fn post_total(&mut self, id: EntrantId) {
        let plan = self.state.plan();
        if plan.format.lists(plan.entrant(id)) {
            self.change.totals.push((plan.entrant(id).name.clone(), self.state.tally(id).total));
        }
    }

    pub(super) fn attempt(&self, job: Job, worker: &str) -> Attempt {
        Attempt { number: self.state.attempt_number(job), worker: worker.into() }
    }

    /// Adds an event that was made elsewhere, with its packed record or log.
    pub(super) fn adopt(&mut self, event: Event, record: Vec<u8>) {
        self.change.records.extend(event.closes().map(|job| (job.key(), record)));
        self.append(event);
    }

    /// Closes a held job with its `Built` or `Played` event.
    pub(super) fn complete(&mut self, job: Job, event: Event, record: Vec<u8>) {
        self.adopt(event, record);
        self.note(job, Turnover::Leaves);
        if let Job::Game(game) = job {
            let players = self.state.table(game).map(|table| table.players.clone());
            players.into_iter().flatten().for_each(|id| self.post_total(id));
        }
        if self.state.finished() {
            tracing::info!(tournament = self.name(), digest = %self.state.digest(), "finished");
        }
    }

    /// Puts a held job back. `referee` says that the organiser's own referee is to blame.
    pub(super) fn void(&mut self, job: Job, worker: &str, cause: String, referee: bool) {
        let attempt = self.attempt(job, worker);
        tracing::info!(
            tournament = self.name(),
            worker,
            cause,
            "voided attempt {} at {job}",
            attempt.number
        );
        self.append(Event::Voided(Void { job, attempt, cause, referee }));
        self.enqueue(job);
        if let Some(pause) = self.state.pause_due(job) {
            self.append(pause);
            tracing::warn!(tournament = self.name(), reason = self.state.paused(), "paused");
        }
    }

    /// Pairs every section that waits for no result, as far as the queue has room.
    pub(super) fn pair_if_due(&mut self) {
        let paired = self.state.sections().len();
        while self.waiting() < QUEUE_JOBS
            && let Some(pairing) = self.state.pairing_due()
        {
            let section = self.state.sections().len();
            self.append(pairing);
            let games: Vec<_> = self.state.tables(section..usize::MAX).map(|(id, _)| id).collect();
            games.into_iter().for_each(|game| self.enqueue(Job::Game(game)));
        }
        if self.state.sections()[paired..].iter().any(|section| section.starts_afresh()) {
            self.post_totals();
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
