//! The cluster's store. Every write is one script, fenced by the leader's lock.

mod dial;
mod risks;
mod sentinel;
mod url;

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;
use std::time::Instant;

use redis::streams::{StreamPendingCountReply, StreamRangeReply};
use redis::{Commands, Connection, RedisError, RedisResult, Script, ScriptInvocation};

pub use self::url::RedisUrl;
use self::url::Route;
use super::{Change, Store, Turnover};
use crate::Error;
use crate::timing::Timing;
use dial::{PASSWORD, cause, dial};

const VERSION: u32 = 1;

const VERSION_KEY: &str = "shiai:version";
const LEADER: &str = "shiai:leader";
const NAMES: &str = "shiai:tournaments";
const DELETIONS: &str = "shiai:deletions";
/// A tournament's own keys, in the order that the scripts take them.
const PARTS: [&str; 5] = ["journal", "records", "leaderboard", "queue", "queued"];

fn key(name: &str, part: &str) -> String {
    format!("shiai:{{{name}}}:{part}")
}

fn fenced(script: &str) -> Script {
    Script::new(&format!("{}{script}", include_str!("fence.lua")))
}

static LEAD: LazyLock<Script> = LazyLock::new(|| Script::new(include_str!("lead.lua")));
static COMMIT: LazyLock<Script> = LazyLock::new(|| fenced(include_str!("commit.lua")));
static DELETE: LazyLock<Script> = LazyLock::new(|| fenced(include_str!("delete.lua")));
/// A lifetime of 0 gives the lead up.
static EXTEND: LazyLock<Script> =
    LazyLock::new(|| fenced("return redis.call('PEXPIRE', KEYS[1], ARGV[2])"));

pub(crate) struct Redis {
    url: RedisUrl,
    timing: Timing,
    identity: String,
    /// The value of the leader's lock while this process holds it.
    claim: String,
    /// When that claim was last extended.
    extended: Option<Instant>,
    /// `None` after any failure, since a late reply would be taken for the next one.
    connection: Option<Connection>,
    warned: bool,
}

impl Redis {
    pub(crate) fn new(url: RedisUrl, identity: String, timing: Timing) -> Self {
        Self {
            url,
            timing,
            identity,
            claim: String::new(),
            extended: None,
            connection: None,
            warned: false,
        }
    }

    fn with<T>(
        &mut self,
        work: impl FnOnce(&mut Connection) -> RedisResult<T>,
    ) -> Result<T, Error> {
        let mut connection = self.connection.take().map_or_else(|| self.connect(), Ok)?;
        let value = work(&mut connection).map_err(|error| self.explain(&error))?;
        self.connection = Some(connection);
        Ok(value)
    }

    fn connect(&mut self) -> Result<Connection, Error> {
        let patience = self.timing.patience();
        let connection = match &mut self.url.route {
            Route::Direct(server) => {
                dial(server, patience).map_err(|error| cause(&error, PASSWORD))
            }
            Route::Sentinel(sentinels) => sentinels.connect(patience),
        };
        let mut connection = connection.map_err(|cause| self.outage(&cause))?;
        match connection.get(VERSION_KEY).map_err(|error| self.explain(&error))? {
            Some(found) if found > VERSION => Err(Error::newer(&self.url, found, VERSION)),
            _ => Ok(connection),
        }
    }

    fn explain(&self, error: &RedisError) -> Error {
        self.outage(&cause(error, PASSWORD))
    }

    fn outage(&self, cause: &str) -> Error {
        Error::Outage(format!("cannot use Redis at {}: {cause}", self.url))
    }

    /// Hangs up on a master that its sentinels have replaced.
    fn check_master(&mut self) -> Result<(), Error> {
        if let Route::Sentinel(sentinels) = &mut self.url.route
            && self.connection.is_some()
            && sentinels.has_moved(self.timing.tick())
        {
            self.connection = None;
            return Err(self.outage("its master has changed"));
        }
        Ok(())
    }

    fn invocation(&self, script: &'static Script) -> ScriptInvocation<'static> {
        let mut invocation = script.key(LEADER);
        invocation.arg(&self.claim);
        invocation
    }

    fn extend_lead(&mut self, lifetime_ms: u128) -> Result<(), Error> {
        let mut extend = self.invocation(&EXTEND);
        self.with(|redis| extend.arg(lifetime_ms as u64).invoke(redis))
    }
}

impl Store for Redis {
    fn lead(&mut self) -> Result<(), Error> {
        self.check_master()?;
        // A new claim each time, so that a write of an earlier lead that arrives late is refused.
        self.claim = format!("{} {:x}", self.identity, RandomState::new().hash_one(0));
        self.extended = None;
        let mut lead = LEAD.key(LEADER);
        lead.key(VERSION_KEY).arg(&self.identity).arg(&self.claim);
        lead.arg(self.timing.lead().as_millis() as u64).arg(VERSION);
        let holder: String = self.with(|redis| lead.invoke(redis))?;
        if !self.warned {
            // A user who may not ask for INFO can still do the work.
            self.with(risks::risks).into_iter().flatten().for_each(|risk| tracing::warn!("{risk}"));
            self.warned = true;
        }
        match holder.split_once('/') {
            _ if holder == self.claim => Ok(()),
            parts => {
                Err(Error::Standby(format!("it is on {}", parts.map_or("?", |(host, _)| host))))
            }
        }
    }

    fn keep_lead(&mut self) -> Result<(), Error> {
        // Each extension waits for Redis's disk, and a journal that is loading asks at every page.
        let now = Instant::now();
        if self.extended.is_none_or(|last| now >= last + self.timing.tick()) {
            self.check_master()?;
            self.extend_lead(self.timing.lead().as_millis())?;
            self.extended = Some(now);
        }
        Ok(())
    }

    fn resign(&mut self) {
        // The lock runs out by itself if this fails.
        let _ = self.extend_lead(0);
    }

    fn is_blank(&mut self) -> Result<bool, Error> {
        self.with(|redis| redis.exists(VERSION_KEY)).map(|known: bool| !known)
    }

    fn names(&mut self) -> Result<Vec<String>, Error> {
        self.with(|redis| redis.smembers(NAMES))
    }

    fn events(&mut self, name: &str, after: u64) -> Result<Vec<String>, Error> {
        let (journal, first) = (key(name, "journal"), format!("0-{}", after + 1));
        let page: StreamRangeReply =
            self.with(|redis| redis.xrange_count(journal, first, "+", 2000))?;
        Ok(page.ids.iter().map(|entry| entry.get("event").unwrap_or_default()).collect())
    }

    fn leases(&mut self, name: &str) -> Result<Vec<(String, String)>, Error> {
        let queued: HashMap<String, String> =
            self.with(|redis| redis.hgetall(key(name, "queued")))?;
        if queued.is_empty() {
            return Ok(Vec::new());
        }
        let pending: StreamPendingCountReply = self.with(|redis| {
            redis.xpending_count(key(name, "queue"), "workers", "-", "+", queued.len())
        })?;
        let mut workers: HashMap<_, _> =
            pending.ids.into_iter().map(|lease| (lease.id, lease.consumer)).collect();
        Ok(queued.into_iter().filter_map(|(job, id)| Some((job, workers.remove(&id)?))).collect())
    }

    fn record(&mut self, name: &str, job: &str) -> Result<Option<Vec<u8>>, Error> {
        self.with(|redis| redis.hget(key(name, "records"), job))
    }

    fn commit(&mut self, name: &str, change: &Change) -> Result<(), Error> {
        let mut commit = self.invocation(&COMMIT);
        commit.key(NAMES).key(&PARTS.map(|part| key(name, part))).arg(name).arg(change.after);
        for (job, turnover) in &change.queue {
            commit.arg(match turnover {
                Turnover::Waits => ("waits", job, ""),
                Turnover::LeasedTo(worker) | Turnover::RenewedBy(worker) => {
                    ("leased", job, &**worker)
                }
                Turnover::Leaves => ("leaves", job, ""),
            });
        }
        for (job, record) in &change.records {
            commit.arg(("record", job, record));
        }
        for (entrant, total) in &change.totals {
            commit.arg(("total", entrant, total));
        }
        for (number, event) in (change.after + 1..).zip(&change.events) {
            commit.arg(("event", number, event));
        }
        self.with(|redis| commit.invoke(redis))
    }

    fn delete(&mut self, name: &str) -> Result<(), Error> {
        let mut delete = self.invocation(&DELETE);
        delete.key(NAMES).key(DELETIONS).key(&PARTS.map(|part| key(name, part))).arg(name);
        self.with(|redis| delete.invoke(redis))
    }

    fn deletions(&mut self, name: &str) -> Result<u64, Error> {
        self.with(|redis| redis.hget(DELETIONS, name).map(Option::unwrap_or_default))
    }
}
