//! The folder given as `--state`, and which store belongs to it.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Error, RedisUrl};

const VERSION: u32 = 1;
const LABEL: &str = "shiai.json";

/// What a state folder says about itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Label {
    /// Without its password. `None` for the embedded store.
    pub(crate) redis: Option<String>,
    /// The one tournament of `shiai run`.
    pub(crate) tournament: Option<String>,
}

/// A state folder that this process may write to.
pub(crate) struct StateFolder {
    path: PathBuf,
    found: Option<Label>,
    wanted: Label,
    lock: File,
}

impl StateFolder {
    pub(crate) fn claim(
        path: &Path,
        redis: Option<&RedisUrl>,
        tournament: Option<&str>,
    ) -> Result<Self, Error> {
        if path.exists() && !path.is_dir() {
            return Err(Error::Usage(format!("{} is a file, not a state folder", path.display())));
        }
        DirBuilder::new().recursive(true).mode(0o700).create(path).map_err(Error::at(path))?;
        // Redis settles who leads, so a leader and its standby can share a folder and its blobs.
        let lock = lock(path, if redis.is_some() && tournament.is_none() { 16 } else { 1 })?;
        let found: Option<Label> = read_json(&path.join(LABEL))?;
        let mut wanted =
            Label { redis: redis.map(ToString::to_string), tournament: tournament.map(Into::into) };
        if let Some(found) = &found {
            check_fit(path, found, &wanted)?;
            wanted
                .tournament
                .clone_from(&found.tournament.clone().filter(|_| tournament.is_some()));
        }
        Ok(Self { path: path.into(), found, wanted, lock })
    }

    pub(crate) fn read_label(path: &Path) -> Result<Label, Error> {
        read_json(&path.join(LABEL))?.ok_or_else(|| {
            let why = if path.exists() { "is not a state folder" } else { "does not exist" };
            Error::Usage(format!(
                "{} {why}\n  help: name the folder that `shiai run` or `shiai coordinator` was given",
                path.display()
            ))
        })
    }

    /// Whether the store that is asked for has worked with this folder before.
    pub(crate) fn knows_store(&self) -> bool {
        self.found.as_ref().is_some_and(|found| found.redis == self.wanted.redis)
    }

    /// Binds the folder to its store, once that is known to work.
    pub(crate) fn label(&mut self) -> Result<(), Error> {
        if self.found.as_ref() != Some(&self.wanted) {
            write_json(&self.path.join(LABEL), &self.wanted)?;
            self.found = Some(self.wanted.clone());
        }
        Ok(())
    }

    /// Shared only with earlier holders of the same lock, and they are dead.
    pub(crate) fn identity(&self) -> Result<String, Error> {
        let lock = self.lock.metadata().map_err(Error::at(&self.path))?;
        let host = nix::unistd::gethostname().unwrap_or_default();
        Ok(format!("{}/{:x}-{:x}", host.display(), lock.dev(), lock.ino()))
    }
}

fn check_fit(path: &Path, found: &Label, wanted: &Label) -> Result<(), Error> {
    let path = path.display();
    let misfit = match (found, wanted) {
        (Label { redis: Some(url), .. }, Label { redis: None, .. }) => {
            format!("{path} keeps its results in Redis\n  help: pass --redis {url}")
        }
        (Label { redis: None, .. }, Label { redis: Some(_), .. }) => format!(
            "{path} keeps its results in the embedded store\n  \
             help: leave out --redis, or choose a new state folder"
        ),
        (Label { tournament: Some(old), .. }, Label { tournament: Some(new), .. })
            if old != new =>
        {
            format!(
                "{path} holds another tournament\n  changed: name was {old:?} and is now {new:?}\n  \
                 help: put the name back to resume it, or choose a new state folder"
            )
        }
        _ => return Ok(()),
    };
    Err(Error::Usage(misfit))
}

/// Takes the first free one of the folder's `count` locks.
fn lock(folder: &Path, count: u32) -> Result<File, Error> {
    for number in 0..count {
        let path = folder.join(format!("lock-{number}"));
        let file =
            File::options().create(true).append(true).open(&path).map_err(Error::at(&path))?;
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::WouldBlock) => {}
            Err(TryLockError::Error(cause)) => return Err(Error::Folder { path, cause }),
        }
    }
    Err(Error::Fatal(format!(
        "another shiai is using {}\n  help: stop it, or choose another state folder",
        folder.display()
    )))
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u32,
    #[serde(flatten)]
    content: T,
}

/// `None` if there is no such file.
pub(crate) fn read_json<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Error> {
    let bytes = match fs::read(path) {
        Err(error)
            if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) =>
        {
            return Ok(None);
        }
        bytes => bytes.map_err(Error::at(path))?,
    };
    let damaged = |error| Error::Fatal(format!("{} is damaged: {error}", path.display()));
    let file: Versioned<serde_json::Value> = serde_json::from_slice(&bytes).map_err(damaged)?;
    if file.version > VERSION {
        return Err(Error::newer(path.display(), file.version, VERSION));
    }
    serde_json::from_value(file.content).map_err(damaged)
}

/// Replaces the file whole or not at all.
pub(crate) fn write_json(path: &Path, content: &impl Serialize) -> Result<(), Error> {
    let write = || {
        let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?;
        file.as_file_mut()
            .write_all(&serde_json::to_vec(&Versioned { version: VERSION, content })?)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(())
    };
    write().map_err(Error::at(path))
}
