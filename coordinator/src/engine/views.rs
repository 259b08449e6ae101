//! Answers to organisers' questions.

use std::ops::RangeInclusive;

use shiai_proto::{state, v1};
use shiai_rules::Verdict;
use shiai_tournament::{EntrantId, GameId, Job, Program, Runnable, Standing, Tournament};
use tonic::Status;

use super::Engine;
use super::ledger::Ledger;
use crate::Error;
use crate::store::Store;

/// How many lines of a list are made at once, while the engine does nothing else.
const PAGE: usize = 128;

/// A line of a list, and what is stored with it if that was needed.
pub(crate) type WithRecord<T> = (T, Option<Vec<u8>>);

impl Engine<'_> {
    pub(crate) fn progress(&self, name: &str) -> Result<v1::Progress, Status> {
        self.ledger(name).map(|ledger| self.progress_of(ledger))
    }

    fn progress_of(&self, ledger: &Ledger) -> v1::Progress {
        let mut progress = v1::Progress::from(&ledger.state);
        progress.jobs_running = ledger.running() as u32;
        progress.jobs_waiting = ledger.waiting() as u32;
        if progress.state == state::RUNNING {
            progress.reason = self.obstacle(&ledger.state).unwrap_or_default();
        }
        progress
    }

    /// Why none of the workers on duty can be expected to play for it.
    fn obstacle(&self, tournament: &Tournament) -> Option<String> {
        let on_duty = || self.workers.iter().filter(|(_, worker)| worker.is_on_duty());
        let fit = || on_duty().filter(|(_, worker)| tournament.admits(&worker.toolchains));
        on_duty().next()?;
        let Some((name, first)) = fit().next() else {
            let began = tournament.workers().values().next()?.flags();
            return Some(format!("it began with {began}, and no worker has the same"));
        };
        let fault = first.bench.reason()?;
        fit()
            .all(|(_, worker)| worker.bench.is_hopeless())
            .then(|| format!("every worker keeps failing, such as {name}: {fault}"))
    }

    pub(crate) fn tournament(&self, name: &str) -> Result<&Tournament, Status> {
        self.ledger(name).map(|ledger| &ledger.state)
    }

    /// Of one tournament, or for an empty name of all.
    pub(crate) fn status(&self, name: &str) -> Result<v1::ClusterStatus, Status> {
        let tournaments = match name {
            "" => self.ledgers.values().map(|ledger| self.progress_of(ledger)).collect(),
            name => vec![self.progress(name)?],
        };
        Ok(v1::ClusterStatus {
            tournaments,
            workers: self.workers.keys().map(|name| self.worker(name)).collect(),
        })
    }

    pub(crate) fn worker(&self, name: &str) -> v1::Worker {
        let worker = &self.workers[name];
        let state = match worker.bench.reason() {
            _ if worker.link.is_none() => "disconnected",
            _ if worker.draining => "draining",
            Some(_) => "benched",
            None => "ready",
        };
        v1::Worker {
            name: name.into(),
            state: state.into(),
            reason: worker.bench.reason().unwrap_or_default().into(),
            slots: worker.slots as u32,
            busy_slots: worker.held.len() as u32,
            jobs_done: worker.jobs_done,
            voided_attempts: worker.voided_attempts,
            toolchains: worker.toolchains.description.clone(),
            sandboxed: worker.toolchains.sandboxed,
        }
    }

    pub(crate) fn standings(&self, name: &str) -> Result<v1::Standings, Status> {
        let tournament = &self.ledger(name)?.state;
        let line = |Standing { rank, entrant, tally, qualifies, withdrawn, .. }| v1::Standing {
            rank,
            name: entrant.name.clone(),
            total: tally.total,
            winning_points: tally.winning_points,
            occupation_points: tally.occupation_points,
            games: tally.games,
            disqualifications: tally.disqualifications,
            filler: entrant.filler,
            qualifies,
            withdrawn,
            difference: tally.difference,
        };
        Ok(v1::Standings {
            name: tournament.plan().name.clone(),
            game: tournament.plan().game.clone(),
            finished: tournament.finished(),
            digest: tournament.digest().into(),
            sections: tournament.sections_planned(),
            sections_played: tournament.sections_closed(),
            voided_attempts: tournament.voided_attempts() as u64,
            format: tournament.plan().format.kind().into(),
            amendments: tournament.plan().amendments.iter().map(ToString::to_string).collect(),
            standings: tournament.standings().into_iter().map(line).collect(),
        })
    }

    /// The next few played games of `range`. Those with a verdict come with their record.
    pub(crate) fn games(
        &mut self,
        name: &str,
        range: RangeInclusive<GameId>,
        all_records: bool,
    ) -> Result<Vec<WithRecord<v1::Game>>, Status> {
        let tournament = &self.ledger(name)?.state;
        let ids = tournament.tables(range.start().section as usize..usize::MAX).map(|(id, _)| id);
        let ids = ids.skip_while(|id| id < range.start()).take_while(|id| id <= range.end());
        let games: Vec<v1::Game> = ids.filter_map(|id| game(tournament, id)).take(PAGE).collect();
        let with_record = |game: v1::Game| {
            let wanted =
                all_records || game.seats.iter().any(|seat| seat.verdict != Verdict::Ok.as_str());
            let job = Job::Game(GameId { section: game.section, table: game.table });
            Ok((game, self.record(name, wanted.then_some(job))?))
        };
        games.into_iter().map(with_record).collect()
    }

    /// The builds of the next few entrants from number `from` on, or of one by name.
    pub(crate) fn builds(
        &mut self,
        request: &v1::BuildsRequest,
        from: usize,
    ) -> Result<Vec<WithRecord<v1::Build>>, Status> {
        let (tournament, wanted) = (&self.ledger(&request.name)?.state, &request.entrant);
        let entrants = (0..).map(EntrantId).zip(&tournament.plan().entrants);
        let entrants = entrants.filter(|(_, entrant)| wanted.is_empty() || entrant.name == *wanted);
        let builds: Vec<_> =
            entrants.skip(from).take(PAGE).map(|(id, _)| build(tournament, id)).collect();
        if builds.is_empty() && from == 0 {
            return Err(Status::not_found(format!("there is no entrant {wanted:?}")));
        }
        let with_log = |(build, job): (v1::Build, Option<Job>)| {
            Ok((build, self.record(&request.name, job.filter(|_| request.logs))?))
        };
        builds.into_iter().map(with_log).collect()
    }

    /// Some of the events that follow the first `after`.
    pub(crate) fn events(&mut self, name: &str, after: u64) -> Result<Vec<String>, Status> {
        self.read(name, |store, name| store.events(name, after))
    }

    pub(crate) fn record(
        &mut self,
        name: &str,
        job: Option<Job>,
    ) -> Result<Option<Vec<u8>>, Status> {
        job.map_or(Ok(None), |job| self.read(name, |store, name| store.record(name, &job.key())))
    }

    fn read<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(&mut dyn Store, &str) -> Result<T, Error>,
    ) -> Result<T, Status> {
        let name = self.ledger(name)?.name().to_owned();
        read(self.store, &name).map_err(|error| {
            let status = Status::unavailable(error.to_string());
            self.failure = matches!(error, Error::Outage(_)).then_some(error);
            status
        })
    }
}

fn game(tournament: &Tournament, id: GameId) -> Option<v1::Game> {
    let table = tournament.table(id)?;
    let (result, names) = (table.result.as_ref()?, tournament.names(id));
    let seats =
        tournament.game().seats().iter().zip(&result.seats).map(|(&player, seat)| v1::Seat {
            name: names[player].to_string(),
            score: result.scores[player].total(),
            occupation_points: result.scores[player].occupation,
            winning_points: result.scores[player].winning,
            verdict: seat.verdict.to_string(),
            reason: seat.reason.to_string(),
            stderr: String::new(),
        });
    let voided = tournament.voids(Job::Game(id)).iter().map(|void| v1::VoidedAttempt {
        attempt: void.attempt.number,
        worker: void.attempt.worker.clone(),
        cause: void.cause.clone(),
    });
    Some(v1::Game {
        section: id.section,
        table: id.table,
        title: tournament.sections()[id.section as usize].title.clone(),
        group: table.group,
        seats: seats.collect(),
        voided: voided.collect(),
        record_json: Vec::new(),
    })
}

fn build(tournament: &Tournament, id: EntrantId) -> (v1::Build, Option<Job>) {
    let entrant = &tournament.plan().entrants[id.index()];
    // After a rewind, the program that it has now.
    let program = tournament.plan().program_in(id, u32::MAX);
    let (program, job) = match program {
        Program::Bundle(bundle) => (format!("sha256:{bundle}"), Some(Job::Build(*bundle))),
        Program::House(_) => (program.to_string(), None),
        Program::Unusable(_) => (String::new(), None),
    };
    let (state, reason) = match tournament.runnable(id, u32::MAX) {
        None => ("waiting", String::new()),
        Some(Runnable::Failed(reason)) => ("failed", reason),
        Some(_) => ("ready", String::new()),
    };
    (
        v1::Build {
            entrant: entrant.name.clone(),
            program,
            state: state.into(),
            reason,
            log: String::new(),
        },
        job,
    )
}
