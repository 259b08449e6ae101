//! A worker's life: take assignments, report, and keep each report until it is settled.

mod call;
mod job;
mod pool;

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use shiai_proto::v1::from_worker::Message as Sent;
use shiai_proto::v1::report::Outcome;
use shiai_proto::v1::to_worker::Message as Received;
use shiai_proto::v1::{Assignment, Drain, Heartbeat, Hello, Report, Ticket};
use shiai_proto::{Connection, Dialer, PROTOCOL, describe};
use tokio::sync::watch;
use tokio::task::{AbortHandle, JoinSet};
use tokio::time::{MissedTickBehavior, interval};

use crate::{Cancel, Site};
use call::Call;
pub use call::Refusal;
use job::Means;
use pool::Pool;

/// A worker that is yet to run.
pub struct Worker {
    pub site: Site,
    pub name: String,
    pub slots: usize,
    /// The leader and its standbys, in any order.
    pub coordinators: Vec<Dialer>,
}

impl Worker {
    /// Works until it has drained, which `drain` or a coordinator can ask for, or until `stop`
    /// calls its games off. No program is left running when this returns.
    pub async fn run(
        self,
        drain: impl Future<Output = ()>,
        stop: impl Future<Output = ()>,
    ) -> Result<(), Refusal> {
        let (pool, threads) = Pool::start(&self.site, self.slots);
        let (connection, connections) = watch::channel(None);
        let mut shift = Shift {
            means: Means { pool, cache: self.site.cache.clone(), connection: connections },
            connection,
            attempts: HashMap::new(),
            jobs: JoinSet::new(),
            draining: false,
        };
        let outcome = tokio::select! {
            outcome = shift.work(&self, drain) => outcome,
            () = stop => Ok(()),
        };
        shift.attempts.clear();
        shift.jobs.shutdown().await;
        drop(shift);
        tokio::task::block_in_place(|| threads.into_iter().for_each(|thread| drop(thread.join())));
        outcome
    }

    fn hello(&self) -> Hello {
        let games = shiai_rules::GAMES.iter();
        Hello {
            protocol: PROTOCOL,
            name: self.name.clone(),
            instance: RandomState::new().hash_one(std::process::id()),
            slots: self.slots as u32,
            architecture: std::env::consts::ARCH.into(),
            rules_versions: games.map(|game| (game.id().into(), game.rules_version())).collect(),
            toolchains: Some(self.site.toolchains.clone().into()),
            ..Hello::default()
        }
    }
}

/// An attempt that is not settled. Dropping it calls its job off.
struct Attempt {
    cancel: Cancel,
    job: AbortHandle,
    outcome: Option<Outcome>,
}

impl Drop for Attempt {
    fn drop(&mut self) {
        self.cancel.cancel();
        self.job.abort();
    }
}

struct Shift {
    means: Means,
    connection: watch::Sender<Option<Connection>>,
    attempts: HashMap<Ticket, Attempt>,
    jobs: JoinSet<(Ticket, Outcome)>,
    draining: bool,
}

impl Shift {
    async fn work(
        &mut self,
        worker: &Worker,
        drain: impl Future<Output = ()>,
    ) -> Result<(), Refusal> {
        let (hello, calls) = (worker.hello(), Arc::default());
        let mut drain = std::pin::pin!(drain);
        while !(self.draining && self.attempts.is_empty()) {
            let holding = self.attempts.keys().cloned().collect();
            let hello = Hello { holding, draining: self.draining, ..hello.clone() };
            let dialling =
                call::reach_leader(worker.coordinators.clone(), hello, Arc::clone(&calls));
            let mut call = tokio::select! {
                call = dialling => call?,
                () = &mut drain, if !self.draining => {
                    self.draining = true;
                    continue;
                }
            };
            self.connection.send_replace(Some(call.connection.clone()));
            if let Err(trouble) = self.converse(&mut call, &mut drain).await {
                tracing::warn!(unsettled = self.attempts.len(), "lost the coordinator: {trouble}");
            }
            self.connection.send_replace(None);
        }
        Ok(())
    }

    /// Returns when the worker has drained, or with why the call ended.
    async fn converse(
        &mut self,
        call: &mut Call,
        drain: &mut (impl Future<Output = ()> + Unpin),
    ) -> Result<(), String> {
        self.attempts.keys().for_each(|ticket| self.report(call, ticket));
        let mut heartbeat = interval(call.heartbeat);
        heartbeat.set_missed_tick_behavior(MissedTickBehavior::Delay);
        // Counted in beats, so that a worker that was itself held up does not blame the coordinator.
        let (mut silence, mut released) = (std::time::Duration::ZERO, false);
        while !(released && self.attempts.is_empty()) {
            tokio::select! {
                message = call.incoming.message() => {
                    let message = message.map_err(|status| describe(status).message().to_owned())?;
                    silence = std::time::Duration::ZERO;
                    match message.ok_or("it hung up")?.message {
                        Some(Received::Assignment(assignment)) => self.begin(assignment),
                        Some(Received::Settled(ticket)) => drop(self.attempts.remove(&ticket)),
                        Some(Received::Drain(_)) => (self.draining, released) = (true, true),
                        Some(Received::Heartbeat(_) | Received::Welcome(_)) | None => {}
                    }
                }
                Some(done) = self.jobs.join_next() => match done {
                    Ok((ticket, outcome)) => self.finish(call, &ticket, outcome),
                    Err(error) if error.is_panic() => std::panic::resume_unwind(error.into_panic()),
                    Err(_) => {}
                },
                _ = heartbeat.tick() => {
                    if silence >= call.patience {
                        return Err(format!("it has been silent for {silence:?}"));
                    }
                    silence += call.heartbeat;
                    call.send(Sent::Heartbeat(Heartbeat {}));
                }
                () = &mut *drain, if !self.draining => {
                    self.draining = true;
                    call.send(Sent::Drain(Drain {}));
                }
            }
        }
        Ok(())
    }

    fn begin(&mut self, assignment: Assignment) {
        let (ticket, cancel) = (assignment.ticket.clone().unwrap_or_default(), Cancel::default());
        tracing::debug!(
            tournament = ticket.tournament,
            job = ticket.job,
            attempt = ticket.attempt,
            "assigned"
        );
        if !self.attempts.contains_key(&ticket) {
            let (work, key) =
                (self.means.clone().carry_out(assignment, cancel.clone()), ticket.clone());
            let job = self.jobs.spawn(async move { (key, work.await) });
            self.attempts.insert(ticket, Attempt { cancel, job, outcome: None });
        }
    }

    fn finish(&mut self, call: &Call, ticket: &Ticket, outcome: Outcome) {
        if let Some(attempt) = self.attempts.get_mut(ticket) {
            attempt.outcome = Some(outcome);
            self.report(call, ticket);
        }
    }

    fn report(&self, call: &Call, ticket: &Ticket) {
        if let Some(outcome) = self.attempts[ticket].outcome.clone() {
            call.send(Sent::Report(Report {
                ticket: Some(ticket.clone()),
                outcome: Some(outcome),
            }));
        }
    }
}
