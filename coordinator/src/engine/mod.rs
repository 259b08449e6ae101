//! Every decision of a coordinator.
//!
//! The engine reads no clock and opens no socket: time is an argument, and workers are channels.
//! Its methods change only memory. [`Engine::flush`] then stores what they did, and only after that
//! sends what they had to say.

mod bench;
mod control;
mod dispatch;
mod import;
mod ledger;
mod loading;
mod queue;
mod reports;
mod roster;
#[cfg(test)]
mod tests;
mod views;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use shiai_proto::v1::{ToWorker, to_worker};
use shiai_tournament::{Job, Tournament};
use tokio::sync::mpsc::UnboundedSender;
use tonic::Status;

use crate::Error;
use crate::store::{Store, Turnover};
use crate::timing::Timing;
pub(crate) use control::{Halt, extent};
pub(crate) use import::Page;
use ledger::Ledger;
use roster::Worker;

/// The coordinator's end of one worker's call.
pub(crate) type Link = UnboundedSender<Result<ToWorker, Status>>;

/// What is to be sent once the store has caught up.
#[derive(Default)]
struct Outbox(Vec<(Link, Result<ToWorker, Status>)>);

impl Outbox {
    fn send(&mut self, worker: &Worker, message: to_worker::Message) {
        let message = Ok(ToWorker { message: Some(message) });
        self.0.extend(worker.link.clone().map(|link| (link, message)));
    }

    fn hang_up(&mut self, worker: &mut Worker, why: &str) {
        self.0.extend(worker.link.take().map(|link| (link, Err(Status::unavailable(why)))));
    }
}

pub(crate) struct Engine<'a> {
    store: &'a mut dyn Store,
    timing: Timing,
    ledgers: BTreeMap<String, Ledger>,
    workers: BTreeMap<String, Worker>,
    outbox: Outbox,
    /// Tournaments that are gone from memory, and not yet from the store.
    deleted: Vec<String>,
    last_deleted: Vec<String>,
    /// A failure of the store that a question has met. The store may have restarted with less.
    failure: Option<Error>,
    assignments: u64,
    flushed: Instant,
    lead_kept: Instant,
}

impl<'a> Engine<'a> {
    /// Loads every tournament, or `only` one. Their workers get one lease's time to call again.
    /// An engine that is not `leading` must never be flushed.
    pub(crate) fn load(
        store: &'a mut dyn Store,
        only: Option<&str>,
        leading: bool,
        timing: Timing,
        now: Instant,
    ) -> Result<Self, Error> {
        let names = only.map_or_else(|| store.names(), |name| Ok(vec![name.into()]))?;
        let mut engine = Self {
            store,
            timing,
            ledgers: BTreeMap::new(),
            workers: BTreeMap::new(),
            outbox: Outbox::default(),
            deleted: Vec::new(),
            last_deleted: Vec::new(),
            failure: None,
            assignments: 0,
            flushed: now,
            lead_kept: now,
        };
        let keep_lead = |store: &mut dyn Store| if leading { store.keep_lead() } else { Ok(()) };
        for name in names {
            if let Some(mut ledger) =
                loading::load(engine.store, &name, keep_lead)?.map(Ledger::new)
            {
                if leading {
                    ledger.check_rules()?;
                }
                engine.restore_leases(&mut ledger, now)?;
                engine.ledgers.insert(name, ledger);
            }
        }
        Ok(engine)
    }

    fn restore_leases(&mut self, ledger: &mut Ledger, now: Instant) -> Result<(), Error> {
        let mut held = BTreeSet::new();
        for (key, worker) in self.store.leases(ledger.name())? {
            let Some(job) = Job::from_key(&key) else { continue };
            if ledger.state.is_open(job) && !ledger.is_over() {
                let absent = || Worker::absent(now + self.timing.lease());
                let worker = self.workers.entry(worker).or_insert_with(absent);
                worker.held.extend(ledger.assignment(job).ticket);
                held.insert(job);
            } else {
                ledger.note(job, Turnover::Leaves);
            }
        }
        ledger.restate(&held);
        Ok(())
    }

    /// Does what has become due, stores everything, and sends everything. After an error the engine
    /// is ahead of its store, and must be dropped.
    pub(crate) fn flush(&mut self, now: Instant) -> Result<(), Error> {
        self.failure.take().map_or(Ok(()), Err)?;
        if now >= self.lead_kept + self.timing.heartbeat() {
            self.store.keep_lead()?;
            self.lead_kept = now;
        }
        self.expire_leases(now);
        self.ledgers.values_mut().for_each(Ledger::pair_if_due);
        self.send_canaries(now);
        self.dispatch();
        self.last_deleted = std::mem::take(&mut self.deleted);
        self.last_deleted.iter().try_for_each(|name| self.store.delete(name))?;
        self.ledgers.values_mut().try_for_each(|ledger| ledger.save(self.store))?;
        for (link, message) in self.outbox.0.drain(..) {
            // A worker that has hung up will say what it holds when it calls again.
            let _ = link.send(message);
        }
        self.flushed = now;
        Ok(())
    }

    pub(crate) fn store(&mut self) -> &mut dyn Store {
        self.store
    }

    /// What the last flush deleted. Such a name may already be in use again.
    pub(crate) fn last_deleted(&self) -> &[String] {
        &self.last_deleted
    }

    pub(crate) fn tournaments(&self) -> impl Iterator<Item = &Tournament> {
        self.ledgers.values().map(|ledger| &ledger.state)
    }

    /// The tournament of this name, or for an empty name the only one.
    fn ledger(&self, name: &str) -> Result<&Ledger, Status> {
        let only =
            self.ledgers.values().next().filter(|_| name.is_empty() && self.ledgers.len() == 1);
        self.ledgers.get(name).or(only).ok_or_else(|| {
            let names: Vec<&str> = self.ledgers.keys().map(String::as_str).take(20).collect();
            let found = format!("\n  found: {}", names.join(", "));
            Status::not_found(match (name, names.is_empty()) {
                ("", true) => "there is no tournament yet".into(),
                ("", false) => format!("there are several tournaments{found}\n  help: name one"),
                (_, true) => format!("there is no tournament {name:?}, nor any other"),
                (_, false) => format!("there is no tournament {name:?}{found}"),
            })
        })
    }

    fn ledger_mut(&mut self, name: &str) -> Result<&mut Ledger, Status> {
        let name = self.ledger(name)?.name().to_owned();
        Ok(self.ledgers.get_mut(&name).expect("it was just found"))
    }
}

impl Drop for Engine<'_> {
    fn drop(&mut self) {
        // A call that was to be ended by a flush that failed is left only in the outbox.
        let ending = self.outbox.0.iter().filter(|(_, message)| message.is_err());
        let open = self.workers.values().filter_map(|worker| worker.link.as_ref());
        for link in open.chain(ending.map(|(link, _)| link)) {
            let _ = link.send(Err(Status::unavailable("it has stopped leading")));
        }
    }
}
