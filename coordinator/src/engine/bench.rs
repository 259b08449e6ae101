//! Keeps a worker whose host keeps failing away from real games, until it plays a canary game well.

use std::time::{Duration, Instant};

use shiai_proto::v1::assignment::Work;
use shiai_proto::v1::to_worker::Message;
use shiai_proto::v1::{Assignment, Ticket};
use shiai_rules::{Context, Verdict};
use shiai_tournament::{Fixture, Limits, Runnable};

use super::Engine;
use crate::vet::Finding;

/// How many host faults in a row bench a worker.
const STRIKES: u32 = 3;

/// How many failed canaries, about two minutes' worth, show that the trouble is not passing.
const HOPELESS: u32 = 10;

const CANARY_LIMIT: Duration = Duration::from_millis(40);
const LONGEST_REST: Duration = Duration::from_secs(30);

#[derive(Default)]
pub(super) struct Bench {
    strikes: u32,
    failed_canaries: u32,
    last_fault: String,
    /// When the next canary may be sent, if not at once.
    rested: Option<Instant>,
}

impl Bench {
    /// Why the worker is benched, if it is.
    pub(super) fn reason(&self) -> Option<&str> {
        (self.strikes >= STRIKES).then_some(&self.last_fault)
    }

    pub(super) fn is_hopeless(&self) -> bool {
        self.failed_canaries >= HOPELESS
    }

    pub(super) fn strike(&mut self, worker: &str, fault: &str) {
        (self.strikes, self.last_fault) = (self.strikes + 1, fault.into());
        if self.strikes == STRIKES {
            tracing::warn!(worker, fault, "benched a worker until it passes a canary game");
        }
    }

    /// A job went well. One that was under way when the worker was benched does not release it.
    pub(super) fn praise(&mut self) {
        if self.reason().is_none() {
            self.strikes = 0;
        }
    }

    pub(super) fn judge_canary(&mut self, worker: &str, finding: &Finding, now: Instant) {
        let fault = match finding {
            Finding::Played { claim, result, .. } if claim.misfit(&canary()).is_none() => result
                .seats
                .iter()
                .find(|seat| seat.verdict != Verdict::Ok)
                .map(|seat| &*seat.reason),
            Finding::Void(cause) => Some(&**cause),
            _ => Some("it reported something else"),
        };
        if let Some(fault) = fault {
            self.strike(worker, &format!("its canary game failed: {fault}"));
            self.failed_canaries += 1;
            let doublings = self.failed_canaries.min(8);
            self.rested =
                Some(now + (Duration::from_millis(250) * (1 << doublings)).min(LONGEST_REST));
        } else {
            tracing::info!(worker, "a worker has passed its canary game");
            *self = Self::default();
        }
    }
}

/// A short game in which every seat computes for half its time.
fn canary() -> Fixture {
    let game = shiai_rules::GAMES[0];
    Fixture {
        game: game.id().into(),
        setup: game.setup(&game.drill_settings(CANARY_LIMIT), &Context::default()),
        programs: vec![Runnable::House(shiai_bots::zoo::thinker(CANARY_LIMIT / 2)); game.players()],
        seeds: vec![0; game.seats().len()],
        referee: None,
    }
}

pub(super) fn is_canary(ticket: &Ticket) -> bool {
    ticket.tournament.is_empty()
}

impl Engine<'_> {
    pub(super) fn send_canaries(&mut self, now: Instant) {
        for worker in self.workers.values_mut() {
            let due = worker.bench.reason().is_some() && worker.bench.rested <= Some(now);
            if due && worker.is_on_duty() && worker.has_room() && !worker.held.iter().any(is_canary)
            {
                self.assignments += 1;
                let ticket = Ticket {
                    job: "canary".into(),
                    fingerprint: self.assignments,
                    ..Ticket::default()
                };
                worker.held.insert(ticket.clone());
                let (limits, work) =
                    (Some(Limits::default().into()), Some(Work::Game(canary().into())));
                self.outbox.send(
                    worker,
                    Message::Assignment(Assignment { ticket: Some(ticket), limits, work }),
                );
            }
        }
    }
}
