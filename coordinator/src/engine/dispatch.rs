//! Chooses what each free slot does next.

use shiai_proto::v1::to_worker::Message;
use shiai_tournament::{Event, Job};

use super::Engine;
use super::ledger::Ledger;
use super::queue::Place;
use super::roster::Worker;
use crate::store::Turnover;

impl Worker {
    pub(super) fn can_serve(&self, ledger: &Ledger) -> bool {
        self.is_on_duty() && self.bench.reason().is_none() && ledger.state.admits(&self.toolchains)
    }
}

impl Engine<'_> {
    /// Deals jobs out one to a worker at a time, so that a short section spreads over all of them.
    pub(super) fn dispatch(&mut self) {
        if self.ledgers.values().all(|ledger| ledger.waiting() == 0) {
            return;
        }
        let free = self.workers.iter().filter(|(_, worker)| worker.has_room());
        let mut free: Vec<(usize, String)> =
            free.map(|(name, w)| (w.held.len(), name.clone())).collect();
        free.sort();
        while !free.is_empty() {
            free.retain(|(_, worker)| match self.choose(worker) {
                Some((tournament, place)) => {
                    self.assign(&tournament, place, worker);
                    self.workers[worker].has_room()
                }
                None => false,
            });
        }
    }

    /// The tournament that holds the fewest slots gets this one, and equals take turns.
    fn choose(&self, name: &str) -> Option<(String, Place)> {
        let worker = &self.workers[name];
        // The first worker sets a tournament's flags, so a stray one must not switch its sandbox off.
        let may_begin = || {
            worker.toolchains.sandboxed
                || !self.workers.values().any(|any| any.is_on_duty() && any.toolchains.sandboxed)
        };
        let willing = |ledger: &&Ledger| {
            ledger.state.paused().is_none()
                && worker.can_serve(ledger)
                && (!ledger.state.workers().is_empty() || may_begin())
        };
        let offers = self.ledgers.values().filter(willing).filter_map(|ledger| {
            // A rewound tournament has games waiting while its new program is built.
            let is_ready =
                |at: &&Place| matches!(at.job, Job::Build(_)) || ledger.state.builds_open() == 0;
            let mut ready = ledger.queue.places.iter().take_while(is_ready);
            Some((ledger, *ready.find(|at| self.suits(ledger, at.job, name))?))
        });
        let (ledger, place) = offers.min_by_key(|(ledger, _)| (ledger.running(), ledger.served))?;
        Some((ledger.name().into(), place))
    }

    /// A job that has failed goes to a worker where it has failed least.
    fn suits(&self, ledger: &Ledger, job: Job, worker: &str) -> bool {
        let voids = ledger.state.voids(job);
        let failures = |name: &str| voids.iter().filter(|void| void.attempt.worker == name).count();
        let own = failures(worker);
        own == 0
            || !self
                .workers
                .iter()
                .any(|(name, other)| other.can_serve(ledger) && failures(name) < own)
    }

    fn assign(&mut self, tournament: &str, place: Place, name: &str) {
        let ledger = self.ledgers.get_mut(tournament).expect("it was just chosen");
        let worker = self.workers.get_mut(name).expect("it was just chosen");
        if ledger.state.workers().get(name) != Some(&worker.toolchains) {
            let ours = &worker.toolchains.description;
            if let Some((other, theirs)) =
                ledger.state.workers().iter().find(|(_, theirs)| theirs.description != *ours)
            {
                let theirs = &theirs.description;
                tracing::warn!(tournament, "{name} runs {ours}, but {other} began with {theirs}");
            }
            ledger.append(Event::Joined {
                worker: name.into(),
                toolchains: worker.toolchains.clone(),
            });
        }
        self.assignments += 1;
        ledger.served = self.assignments;
        ledger.queue.places.remove(&place);
        ledger.note(place.job, Turnover::LeasedTo(name.into()));
        let assignment = ledger.assignment(place.job);
        worker.held.extend(assignment.ticket.clone());
        self.outbox.send(worker, Message::Assignment(assignment));
    }
}
