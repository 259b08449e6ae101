//! One suite for every store, a second for those that coordinators share, and what is peculiar to each.

mod every_store;
mod redis;
pub(super) mod redis_server;
mod shared_stores;
mod sqlite;

use std::time::Duration;

use tempfile::TempDir;

use super::memory::Server;
use super::{Change, Redis, RedisUrl, Sqlite, Store, Turnover};
use crate::timing::Timing;
use redis_server::RedisServer;

/// So long that no lead runs out by itself during a test.
const TIMING: Timing = Timing(Duration::from_secs(1000));

/// Where one test's data live.
enum Backend {
    Sqlite(TempDir),
    Memory(Server),
    Redis(RedisServer),
}

impl Backend {
    fn sqlite() -> Self {
        Self::Sqlite(TempDir::new().unwrap())
    }

    fn memory() -> Self {
        Self::Memory(Server::default())
    }

    fn redis() -> Self {
        Self::Redis(RedisServer::start(&[]))
    }

    fn open(&self, identity: &str) -> Box<dyn Store> {
        match self {
            Self::Sqlite(folder) => Box::new(Sqlite::open(folder.path()).unwrap()),
            Self::Memory(server) => Box::new(server.connect(identity, TIMING.lead())),
            Self::Redis(server) => Box::new(open_redis(server, identity)),
        }
    }

    fn leader(&self) -> Box<dyn Store> {
        let mut store = self.open("first/1");
        store.lead().unwrap();
        store
    }

    fn let_the_lead_run_out(&self) {
        match self {
            Self::Sqlite(_) => {
                panic!("the embedded store is led for as long as its folder is locked")
            }
            Self::Memory(server) => server.state().pass(TIMING.lead()),
            Self::Redis(server) => server.ask(&["PEXPIRE", "shiai:leader", "0"]),
        }
    }
}

fn open_redis(server: &RedisServer, identity: &str) -> Redis {
    Redis::new(RedisUrl::parse(&server.url(), None).unwrap(), identity.into(), TIMING)
}

fn events(after: u64, events: &[&str]) -> Change {
    Change {
        after,
        events: events.iter().map(|&event| event.into()).collect(),
        ..Change::default()
    }
}

fn turnovers(after: u64, queue: &[(&str, Turnover)]) -> Change {
    let queue = queue.iter().map(|(job, turnover)| (job.to_string(), turnover.clone())).collect();
    Change { after, queue, ..Change::default() }
}

fn leased(worker: &str) -> Turnover {
    Turnover::LeasedTo(worker.into())
}

/// A step that touches everything: `text` is its event, its record, its entrant and its lease.
fn step(after: u64, text: &str) -> Change {
    Change {
        records: vec![(text.into(), text.into())],
        totals: vec![(text.into(), 7)],
        queue: vec![(text.into(), leased(text))],
        ..events(after, &[text])
    }
}

fn journal(store: &mut dyn Store, name: &str) -> Vec<String> {
    let mut journal = Vec::new();
    loop {
        match store.events(name, journal.len() as u64).unwrap() {
            page if page.is_empty() => return journal,
            page => journal.extend(page),
        }
    }
}

/// Each as `job@worker`, in order.
fn leases(store: &mut dyn Store, name: &str) -> Vec<String> {
    let leases = store.leases(name).unwrap().into_iter();
    sorted(leases.map(|(job, worker)| format!("{job}@{worker}")).collect())
}

fn sorted<T: Ord>(mut list: Vec<T>) -> Vec<T> {
    list.sort();
    list
}

/// Makes a test of each function for each backend.
macro_rules! suite {
    ([$($backend:ident),+] $tests:tt) => {
        $(mod $backend {
            super::super::suite!($backend $tests);
        })+
    };
    ($backend:ident [$($test:ident,)+]) => {
        $(#[test]
        fn $test() {
            super::$test(&super::Backend::$backend());
        })+
    };
}
use suite;
