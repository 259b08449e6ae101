//! Workers' comings and goings, and the life of their leases.

use std::collections::BTreeSet;
use std::time::Instant;

use shiai_proto::PROTOCOL;
use shiai_proto::v1::to_worker::Message;
use shiai_proto::v1::{Drain, Heartbeat, Hello, Ticket, Welcome};
use shiai_tournament::{Job, Toolchains, name_fault};
use tonic::Status;

use super::bench::Bench;
use super::{Engine, Link};
use crate::store::Turnover;

const MAX_SLOTS: u32 = 4096;

pub(super) struct Worker {
    /// `None` between calls.
    pub(super) link: Option<Link>,
    /// The instance and the number of its call. `None` while it is known only from its leases.
    call: Option<(u64, u64)>,
    pub(super) slots: usize,
    pub(super) toolchains: Toolchains,
    /// Its leases, which all end at `deadline`.
    pub(super) held: BTreeSet<Ticket>,
    deadline: Instant,
    pub(super) draining: bool,
    pub(super) bench: Bench,
    pub(super) jobs_done: u64,
    pub(super) voided_attempts: u64,
}

impl Worker {
    pub(super) fn absent(deadline: Instant) -> Self {
        Self {
            link: None,
            call: None,
            slots: 0,
            toolchains: Toolchains::default(),
            held: BTreeSet::new(),
            deadline,
            draining: false,
            bench: Bench::default(),
            jobs_done: 0,
            voided_attempts: 0,
        }
    }

    pub(super) fn is_on_duty(&self) -> bool {
        self.link.is_some() && !self.draining
    }

    pub(super) fn has_room(&self) -> bool {
        self.held.len() < self.slots
    }

    fn is_on(&self, link: &Link) -> bool {
        self.link.as_ref().is_some_and(|own| own.same_channel(link))
    }
}

/// Why this worker's games could differ from another's.
fn incompatibility(hello: &Hello) -> Option<String> {
    const HELP: &str = "\n  help: run the same version of shiai on both";
    let architecture = std::env::consts::ARCH;
    let other_rules = shiai_rules::GAMES.iter().find_map(|game| {
        let (id, ours) = (game.id(), game.rules_version());
        let theirs = hello.rules_versions.get(id);
        let has =
            theirs.map_or("no rules".into(), |version| format!("version {version} of the rules"));
        (theirs != Some(&ours))
            .then(|| format!("it has {has} of {id}, and the coordinator version {ours}{HELP}"))
    });
    if hello.protocol != PROTOCOL {
        Some(format!("it speaks protocol {}, and the coordinator {PROTOCOL}{HELP}", hello.protocol))
    } else if hello.architecture != architecture {
        Some(format!(
            "its architecture is {:?}, and this cluster's is {architecture}\n  \
             help: programs are built once for all workers, so use machines of one architecture",
            hello.architecture
        ))
    } else if !(1..=MAX_SLOTS).contains(&hello.slots) {
        Some(format!("it has {} slots, and 1 to {MAX_SLOTS} are allowed", hello.slots))
    } else {
        other_rules.or_else(|| name_fault(&hello.name).map(|fault| format!("its name {fault}")))
    }
}

impl Engine<'_> {
    pub(crate) fn connect(&mut self, hello: Hello, link: Link, now: Instant) -> Result<(), Status> {
        if let Some(reason) = incompatibility(&hello) {
            tracing::warn!(worker = hello.name, reason, "turned a worker away");
            return Err(Status::failed_precondition(reason));
        }
        let toolchains: Toolchains = hello.toolchains.unwrap_or_default().try_into()?;
        let worker = self.workers.entry(hello.name.clone()).or_insert_with(|| Worker::absent(now));
        let same = worker.call.is_none_or(|(instance, _)| instance == hello.instance);
        if same && worker.call.is_some_and(|(_, call)| call > hello.call) {
            return Err(Status::aborted("a later call has overtaken this one"));
        } else if !same && worker.link.is_some() {
            return Err(Status::already_exists("another worker has the same name"));
        }
        tracing::info!(worker = hello.name, slots = hello.slots, "a worker has joined");
        if !toolchains.sandboxed && !same {
            tracing::warn!(worker = hello.name, "this worker has no sandbox");
        }
        self.outbox.hang_up(worker, "the worker has called again");
        worker.link = Some(link);
        worker.call = Some((hello.instance, hello.call));
        worker.slots = hello.slots as usize;
        worker.toolchains = toolchains;
        worker.deadline = now + self.timing.lease();
        worker.draining = hello.draining || (same && worker.draining);

        let [heartbeat_ms, patience_ms] =
            [self.timing.heartbeat(), self.timing.patience()].map(|time| time.as_millis() as u32);
        self.outbox.send(worker, Message::Welcome(Welcome { heartbeat_ms, patience_ms }));
        let holding: BTreeSet<Ticket> = hello.holding.into_iter().collect();
        for stale in holding.difference(&worker.held) {
            self.outbox.send(worker, Message::Settled(stale.clone()));
        }
        if worker.draining {
            self.outbox.send(worker, Message::Drain(Drain {}));
        }
        let lost: Vec<Ticket> =
            worker.held.extract_if(.., |held| !holding.contains(held)).collect();
        self.void_all(&hello.name, lost, "the worker or its connection was restarted");
        Ok(())
    }

    pub(crate) fn heartbeat(&mut self, name: &str, link: &Link, now: Instant) {
        let Some(worker) = self.workers.get_mut(name).filter(|worker| worker.is_on(link)) else {
            return;
        };
        worker.deadline = now + self.timing.lease();
        self.outbox.send(worker, Message::Heartbeat(Heartbeat {}));
        for ticket in &worker.held {
            if let Some((ledger, job)) =
                self.ledgers.get_mut(&ticket.tournament).zip(Job::from_key(&ticket.job))
            {
                ledger.note(job, Turnover::RenewedBy(name.into()));
            }
        }
    }

    pub(crate) fn disconnect(&mut self, name: &str, link: &Link, now: Instant) {
        if let Some(worker) = self.workers.get_mut(name).filter(|worker| worker.is_on(link)) {
            worker.link = None;
            let gone = worker.draining && worker.held.is_empty();
            worker.deadline =
                if gone { now } else { worker.deadline.min(now + self.timing.grace()) };
        }
    }

    pub(crate) fn drain(&mut self, name: &str) -> Result<(), Status> {
        let Some(worker) = self.workers.get_mut(name) else {
            let help = "help: `shiai status` lists the workers";
            return Err(Status::not_found(format!("there is no worker {name:?}\n  {help}")));
        };
        worker.draining = true;
        self.outbox.send(worker, Message::Drain(Drain {}));
        Ok(())
    }

    pub(super) fn expire_leases(&mut self, now: Instant) {
        // A coordinator that was itself held up has not heard what its workers sent meanwhile.
        let away = now.saturating_duration_since(self.flushed);
        if away > 2 * self.timing.heartbeat() {
            let latest = now + self.timing.lease();
            self.workers
                .values_mut()
                .for_each(|worker| worker.deadline = latest.min(worker.deadline + away));
        }
        let expired: Vec<_> =
            self.workers.extract_if(.., |_, worker| worker.deadline <= now).collect();
        for (name, mut worker) in expired {
            tracing::info!(worker = name, leases = worker.held.len(), "a worker has gone");
            let cause = if worker.link.is_some() {
                "the worker fell silent"
            } else {
                "the worker was lost"
            };
            self.outbox.hang_up(&mut worker, "the worker's leases have run out");
            self.void_all(&name, worker.held, cause);
        }
    }

    fn void_all(&mut self, worker: &str, tickets: impl IntoIterator<Item = Ticket>, cause: &str) {
        for ticket in tickets {
            if let Some((ledger, job)) =
                self.ledgers.get_mut(&ticket.tournament).zip(Job::from_key(&ticket.job))
            {
                ledger.void(job, worker, cause.into(), false);
            }
        }
    }
}
