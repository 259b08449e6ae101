//! A store for tests that behaves like a Redis server, and fails when it is told to.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, Weak};
use std::time::Duration;

use super::{Change, Store, Turnover};
use crate::Error;

/// Small, so that every reader has to turn pages.
pub(crate) const PAGE: usize = 16;

/// All that is stored of one tournament.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stored {
    pub(crate) journal: Vec<String>,
    pub(crate) records: BTreeMap<String, Vec<u8>>,
    pub(crate) leaderboard: BTreeMap<String, i64>,
    /// Each job, with its worker if it is leased.
    pub(crate) queue: BTreeMap<String, Option<String>>,
}

enum Write {
    Commit(Change),
    Delete,
}

struct Lock {
    identity: String,
    claim: u64,
    left: Duration,
}

#[derive(Default)]
pub(crate) struct State {
    /// Every call fails while this is set.
    pub(crate) down: bool,
    /// The next commit with events lands, and is reported as failed.
    pub(crate) lose_reply: bool,
    pub(crate) replies_lost: u64,
    pub(crate) commits_fenced: u64,
    pub(crate) tournaments: BTreeMap<String, Stored>,
    deletions: BTreeMap<String, u64>,
    log: Vec<(String, Write)>,
    lock: Option<Lock>,
    claims: u64,
    restarts: u64,
}

impl State {
    pub(crate) fn pass(&mut self, time: Duration) {
        self.lock.take_if(|lock| {
            lock.left = lock.left.saturating_sub(time);
            lock.left.is_zero()
        });
    }

    /// How many writes it has taken.
    pub(crate) fn writes(&self) -> usize {
        self.log.len()
    }

    /// Breaks every connection, and comes back with only the first `writes`.
    pub(crate) fn restart_with(&mut self, writes: usize) {
        self.restarts += 1;
        self.tournaments.clear();
        self.deletions.clear();
        for (name, write) in std::mem::take(&mut self.log).into_iter().take(writes) {
            self.write(name, write);
        }
    }

    fn write(&mut self, name: String, write: Write) {
        match &write {
            Write::Commit(change) => {
                apply(self.tournaments.entry(name.clone()).or_default(), change)
            }
            Write::Delete => {
                self.tournaments.remove(&name);
                *self.deletions.entry(name.clone()).or_default() += 1;
            }
        }
        self.log.push((name, write));
    }

    fn fence(&mut self, claim: u64) -> Result<&mut Lock, Error> {
        let lock = self.lock.as_mut().filter(|lock| lock.claim == claim);
        lock.ok_or_else(|| outage("this coordinator no longer holds the lead"))
    }
}

fn apply(stored: &mut Stored, change: &Change) {
    stored.journal.extend(change.events.iter().cloned());
    stored.records.extend(change.records.iter().cloned());
    stored.leaderboard.extend(change.totals.iter().cloned());
    for (job, turnover) in &change.queue {
        match turnover {
            Turnover::Waits => stored.queue.insert(job.clone(), None),
            Turnover::LeasedTo(worker) | Turnover::RenewedBy(worker) => {
                stored.queue.insert(job.clone(), Some(worker.clone()))
            }
            Turnover::Leaves => stored.queue.remove(job),
        };
    }
}

fn outage(cause: &str) -> Error {
    Error::Outage(cause.into())
}

#[derive(Default)]
pub(crate) struct Server(Arc<Mutex<State>>);

impl Server {
    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    /// A connection whose lead lasts for `lead` unless it is kept.
    pub(crate) fn connect(&self, identity: &str, lead: Duration) -> Memory {
        let (server, restarts) = (Arc::downgrade(&self.0), self.state().restarts);
        Memory { server, identity: identity.into(), lead, claim: 0, restarts }
    }
}

pub(crate) struct Memory {
    server: Weak<Mutex<State>>,
    identity: String,
    lead: Duration,
    claim: u64,
    restarts: u64,
}

impl Memory {
    fn with<T>(&mut self, work: impl FnOnce(&mut State) -> Result<T, Error>) -> Result<T, Error> {
        let server = self.server.upgrade().expect("the server outlives its use");
        let mut state = server.lock().unwrap();
        if state.down || std::mem::replace(&mut self.restarts, state.restarts) != state.restarts {
            return Err(outage("the connection broke"));
        }
        work(&mut state)
    }

    fn read<T: Default>(&mut self, name: &str, read: impl Fn(&Stored) -> T) -> Result<T, Error> {
        self.with(|state| Ok(state.tournaments.get(name).map(read).unwrap_or_default()))
    }
}

impl Store for Memory {
    fn lead(&mut self) -> Result<(), Error> {
        let (identity, left) = (self.identity.clone(), self.lead);
        self.claim = self.with(|state| match &state.lock {
            Some(lock) if lock.identity != identity => Err(Error::Standby(lock.identity.clone())),
            _ => {
                state.claims += 1;
                state.lock = Some(Lock { identity, claim: state.claims, left });
                Ok(state.claims)
            }
        })?;
        Ok(())
    }

    fn keep_lead(&mut self) -> Result<(), Error> {
        let (claim, lead) = (self.claim, self.lead);
        self.with(|state| state.fence(claim).map(|lock| lock.left = lead))
    }

    fn resign(&mut self) {
        let claim = self.claim;
        let _ = self.with(|state| Ok(state.lock.take_if(|lock| lock.claim == claim)));
    }

    fn names(&mut self) -> Result<Vec<String>, Error> {
        self.with(|state| Ok(state.tournaments.keys().cloned().collect()))
    }

    fn events(&mut self, name: &str, after: u64) -> Result<Vec<String>, Error> {
        self.read(name, |it| it.journal.iter().skip(after as usize).take(PAGE).cloned().collect())
    }

    fn leases(&mut self, name: &str) -> Result<Vec<(String, String)>, Error> {
        let lease =
            |(job, worker): (&String, &Option<String>)| Some((job.clone(), worker.clone()?));
        self.read(name, |stored| stored.queue.iter().filter_map(lease).collect())
    }

    fn record(&mut self, name: &str, job: &str) -> Result<Option<Vec<u8>>, Error> {
        self.read(name, |stored| stored.records.get(job).cloned())
    }

    fn commit(&mut self, name: &str, change: &Change) -> Result<(), Error> {
        let claim = self.claim;
        self.with(|state| {
            state.fence(claim).map(drop).inspect_err(|_| state.commits_fenced += 1)?;
            let length = state.tournaments.get(name).map_or(0, |stored| stored.journal.len());
            if length as u64 != change.after {
                return Err(outage("a journal does not have the length that it was left with"));
            }
            state.write(name.into(), Write::Commit(change.clone()));
            if !change.events.is_empty() && std::mem::take(&mut state.lose_reply) {
                state.replies_lost += 1;
                return Err(outage("it does not answer"));
            }
            Ok(())
        })
    }

    fn delete(&mut self, name: &str) -> Result<(), Error> {
        let claim = self.claim;
        self.with(|state| {
            state.fence(claim)?;
            state.write(name.into(), Write::Delete);
            Ok(())
        })
    }

    fn deletions(&mut self, name: &str) -> Result<u64, Error> {
        self.with(|state| Ok(state.deletions.get(name).copied().unwrap_or(0)))
    }
}
