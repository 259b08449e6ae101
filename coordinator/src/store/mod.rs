//! Where journals, records and leases are kept.

#[cfg(test)]
pub(crate) mod memory;
mod redis;
mod sqlite;
#[cfg(test)]
mod tests;

pub(crate) use self::redis::Redis;
pub use self::redis::RedisUrl;
pub(crate) use sqlite::Sqlite;

use crate::Error;

/// A blocking store. Tournaments are known by name, and jobs by their key.
pub(crate) trait Store: Send {
    /// Takes the sole right to write, or fails with [`Error::Standby`].
    fn lead(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// Extends that right, or fails if it is lost. It may do nothing for a tick after it has.
    fn keep_lead(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// Lets a standby take over without waiting.
    fn resign(&mut self) {}

    /// Whether nobody has ever led it, or it has lost everything.
    fn is_blank(&mut self) -> Result<bool, Error> {
        Ok(false)
    }

    fn names(&mut self) -> Result<Vec<String>, Error>;

    /// Some of the events that follow the first `after`, as JSON. Empty at the end.
    fn events(&mut self, name: &str, after: u64) -> Result<Vec<String>, Error>;

    /// Each leased job, with its worker.
    fn leases(&mut self, name: &str) -> Result<Vec<(String, String)>, Error>;

    /// What was stored with a job's result.
    fn record(&mut self, name: &str, job: &str) -> Result<Option<Vec<u8>>, Error>;

    /// Stores all of the change or none, and none if the journal's length is not the expected one.
    fn commit(&mut self, name: &str, change: &Change) -> Result<(), Error>;

    fn delete(&mut self, name: &str) -> Result<(), Error>;

    /// How often a tournament of this name was deleted, in a store that can lose tournaments.
    fn deletions(&mut self, _name: &str) -> Result<u64, Error> {
        Ok(0)
    }
}

/// One step of one tournament.
#[derive(Clone, Debug, Default)]
pub(crate) struct Change {
    /// The journal's length before it.
    pub(crate) after: u64,
    pub(crate) events: Vec<String>,
    pub(crate) records: Vec<(String, Vec<u8>)>,
    /// Entrants' new totals, for a store that shows a leaderboard.
    pub(crate) totals: Vec<(String, i64)>,
    /// In order.
    pub(crate) queue: Vec<(String, Turnover)>,
}

/// What happens to a job's place in the queue.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Turnover {
    Waits,
    LeasedTo(String),
    RenewedBy(String),
    Leaves,
}

impl Change {
    pub(crate) fn is_empty(&self) -> bool {
        self.events.is_empty() && self.totals.is_empty() && self.queue.is_empty()
    }
}
