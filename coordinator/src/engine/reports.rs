//! Counts a report once, or not at all.

use std::time::Instant;

use shiai_proto::v1::Ticket;
use shiai_proto::v1::to_worker::Message;
use shiai_tournament::{Event, Job};

use super::Engine;
use super::bench::is_canary;
use super::ledger::Ledger;
use crate::vet::Finding;

impl Engine<'_> {
    /// A report needs its lease, and uses it up. So a late or repeated one changes nothing.
    pub(crate) fn report(&mut self, name: &str, ticket: Ticket, finding: Finding, now: Instant) {
        let Some(worker) = self.workers.get_mut(name) else { return };
        let leased = worker.held.remove(&ticket);
        self.outbox.send(worker, Message::Settled(ticket.clone()));
        if leased && is_canary(&ticket) {
            return worker.bench.judge_canary(name, &finding, now);
        }
        let ledger = self.ledgers.get_mut(&ticket.tournament).filter(|_| leased);
        let Some((ledger, job)) = ledger.zip(Job::from_key(&ticket.job)) else { return };
        // The worker is not to blame for that.
        if let Finding::RefereeFailed(cause) = finding {
            return ledger.void(job, name, cause, true);
        }
        match result(ledger, job, name, finding) {
            Ok((event, record)) => {
                worker.jobs_done += 1;
                worker.bench.praise();
                ledger.complete(job, event, record);
            }
            Err(cause) => {
                worker.voided_attempts += 1;
                worker.bench.strike(name, &cause);
                ledger.void(job, name, cause, false);
            }
        }
    }
}

/// The event and the record that close the job, or why the attempt is void.
fn result(
    ledger: &mut Ledger,
    job: Job,
    worker: &str,
    finding: Finding,
) -> Result<(Event, Vec<u8>), String> {
    let attempt = ledger.attempt(job, worker);
    match (job, finding) {
        (_, Finding::Void(cause)) => Err(cause),
        (Job::Build(bundle), Finding::Built { build, log }) => {
            Ok((Event::Built { bundle, attempt, build }, log))
        }
        (Job::Game(game), Finding::Played { claim, result, record, thought_us })
            if ledger
                .state
                .fixture(game)
                .is_some_and(|fixture| claim.misfit(&fixture).is_none()) =>
        {
            let players = ledger.state.table(game).map_or(&[][..], |table| &table.players);
            ledger.queue.learn(players, &thought_us);
            Ok((Event::Played { game, attempt, result }, record))
        }
        _ => Err("the report is not of the job that was assigned".into()),
    }
}
