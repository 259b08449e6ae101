//! The embedded store. The state folder's lock makes its one writer the leader.
//!
//! It keeps no leaderboard and no waiting jobs: both follow from the journal, and nobody else reads it.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rusqlite::{Connection, ErrorCode, OpenFlags, OptionalExtension, Row, params};

use super::{Change, Store, Turnover};
use crate::Error;

const FILE: &str = "journal.sqlite";
const VERSION: u32 = 1;

const SCHEMA: &str = "
    BEGIN;
    CREATE TABLE journal (
        tournament TEXT, number INTEGER, event TEXT NOT NULL, PRIMARY KEY (tournament, number));
    CREATE TABLE records (
        tournament TEXT, job TEXT, record BLOB NOT NULL, PRIMARY KEY (tournament, job));
    CREATE TABLE leases (
        tournament TEXT, job TEXT, worker TEXT NOT NULL, PRIMARY KEY (tournament, job)) WITHOUT ROWID;
    PRAGMA user_version = 1;
    COMMIT;";

pub(crate) struct Sqlite {
    connection: Connection,
    path: PathBuf,
}

impl Sqlite {
    pub(crate) fn open(state: &Path) -> Result<Self, Error> {
        // An absolute path cannot be mistaken for a URI.
        let path = std::path::absolute(state.join(FILE)).map_err(Error::at(state))?;
        let mut store = Self::checked(Connection::open(&path), path)?;
        store.with(|db| {
            db.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;")?;
            if version(db)? == 0 { db.execute_batch(SCHEMA) } else { Ok(()) }
        })?;
        Ok(store)
    }

    pub(crate) fn open_to_read(state: &Path) -> Result<Self, Error> {
        let path = std::path::absolute(state.join(FILE)).map_err(Error::at(state))?;
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        Self::checked(Connection::open_with_flags(&path, flags), path.clone()).or_else(|error| {
            // Reading needs side files, which a folder that is not ours cannot get. Without a log,
            // nobody is writing and none are needed.
            if state.join(format!("{FILE}-wal")).exists() {
                return Err(error);
            }
            let bytes = path.as_os_str().as_bytes().iter();
            let escaped: String = bytes.map(|byte| format!("%{byte:02x}")).collect();
            Self::checked(
                Connection::open_with_flags(format!("file:{escaped}?immutable=1"), flags),
                path,
            )
        })
    }

    fn checked(connection: rusqlite::Result<Connection>, path: PathBuf) -> Result<Self, Error> {
        let connection = connection.map_err(|error| explain(&path, &error))?;
        let mut store = Self { connection, path };
        match store.with(|db| version(db))? {
            found if found > VERSION => Err(Error::newer(store.path.display(), found, VERSION)),
            _ => Ok(store),
        }
    }

    fn with<T>(
        &mut self,
        work: impl FnOnce(&mut Connection) -> rusqlite::Result<T>,
    ) -> Result<T, Error> {
        work(&mut self.connection).map_err(|error| explain(&self.path, &error))
    }

    fn rows<T>(
        &mut self,
        query: &str,
        parameters: impl rusqlite::Params,
        read: fn(&Row) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>, Error> {
        self.with(|db| db.prepare_cached(query)?.query_map(parameters, read)?.collect())
    }
}

fn version(db: &Connection) -> rusqlite::Result<u32> {
    db.query_row("PRAGMA user_version", [], |row| row.get(0))
}

fn explain(path: &Path, error: &rusqlite::Error) -> Error {
    let help = match error.sqlite_error_code() {
        Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure) => {
            "\n  help: if the disk is full, make room and give the same command again; \
             every result stored so far is safe"
        }
        _ => "",
    };
    Error::Fatal(format!("cannot use {}: {error}{help}", path.display()))
}

impl Store for Sqlite {
    fn names(&mut self) -> Result<Vec<String>, Error> {
        self.rows("SELECT DISTINCT tournament FROM journal", [], |row| row.get(0))
    }

    fn events(&mut self, name: &str, after: u64) -> Result<Vec<String>, Error> {
        let query = "SELECT event FROM journal WHERE tournament = ? AND number > ? \
                     ORDER BY number LIMIT 2000";
        self.rows(query, params![name, after as i64], |row| row.get(0))
    }

    fn leases(&mut self, name: &str) -> Result<Vec<(String, String)>, Error> {
        let query = "SELECT job, worker FROM leases WHERE tournament = ?";
        self.rows(query, [name], |row| Ok((row.get(0)?, row.get(1)?)))
    }

    fn record(&mut self, name: &str, job: &str) -> Result<Option<Vec<u8>>, Error> {
        let query = "SELECT record FROM records WHERE tournament = ? AND job = ?";
        self.with(|db| {
            db.prepare_cached(query)?.query_row([name, job], |row| row.get(0)).optional()
        })
    }

    fn commit(&mut self, name: &str, change: &Change) -> Result<(), Error> {
        let fits = self.with(|db| {
            let step = db.transaction()?;
            let run = |statement, parameters: &[&dyn rusqlite::ToSql]| {
                step.prepare_cached(statement)?.execute(parameters).map(drop)
            };
            let length: Option<i64> = step
                .prepare_cached("SELECT max(number) FROM journal WHERE tournament = ?")?
                .query_row([name], |row| row.get(0))?;
            if length.unwrap_or(0) != change.after as i64 {
                return Ok(false);
            }
            for (number, event) in (change.after as i64 + 1..).zip(&change.events) {
                run("INSERT INTO journal VALUES (?, ?, ?)", params![name, number, event])?;
            }
            for (job, record) in &change.records {
                run("REPLACE INTO records VALUES (?, ?, ?)", params![name, job, record])?;
            }
            for (job, turnover) in &change.queue {
                match turnover {
                    Turnover::LeasedTo(worker) => {
                        run("REPLACE INTO leases VALUES (?, ?, ?)", params![name, job, worker])?;
                    }
                    Turnover::Waits | Turnover::Leaves => {
                        run(
                            "DELETE FROM leases WHERE tournament = ? AND job = ?",
                            params![name, job],
                        )?;
                    }
                    Turnover::RenewedBy(_) => {}
                }
            }
            step.commit().map(|()| true)
        })?;
        let meddled =
            || Error::Fatal(format!("something else has changed {}", self.path.display()));
        if fits { Ok(()) } else { Err(meddled()) }
    }

    fn delete(&mut self, name: &str) -> Result<(), Error> {
        self.with(|db| {
            let step = db.transaction()?;
            for table in ["journal", "records", "leases"] {
                step.execute(&format!("DELETE FROM {table} WHERE tournament = ?"), [name])?;
            }
            step.commit()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_disk_takes_nothing_of_a_step_and_says_what_to_do() {
        let folder = tempfile::tempdir().unwrap();
        let mut store = Sqlite::open(folder.path()).unwrap();
        let change = Change {
            events: vec!["played".into()],
            records: vec![("job".into(), vec![0; 1 << 20])],
            ..Change::default()
        };
        store.connection.pragma_update(None, "max_page_count", 20).unwrap();
        let refusal = store.commit("t", &change).unwrap_err().to_string();
        assert!(refusal.contains("help: if the disk is full, make room"), "{refusal}");

        let mut store = Sqlite::open(folder.path()).unwrap();
        assert!(store.names().unwrap().is_empty());
        store.commit("t", &change).unwrap();
    }
}
