//! A lock on one core, among all shiai processes of a host.
//!
//! A lock ends with its process, but a stopped process would keep it for ever. So a holder keeps
//! touching the file, and a file that has gone still is passed over for a spare one.

use std::collections::HashMap;
use std::fs::{File, Permissions};
use std::io;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use nix::sys::stat::futimens;
use nix::sys::time::TimeSpec;

use crate::error::{Failure, Step};

const PULSE: Duration = Duration::from_millis(250);
const STILL: Duration = Duration::from_secs(2);

/// The folder of lock files.
#[derive(Clone, Debug)]
pub(crate) struct Locks {
    folder: PathBuf,
    /// The time that each held file was last seen to have, and since when.
    seen: Arc<Mutex<HashMap<String, (SystemTime, Instant)>>>,
    held: Held,
}

/// The files that one thread keeps touching, for as long as this list exists.
type Held = Arc<Mutex<Vec<Arc<File>>>>;

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// If this fails the core is at worst shared, which the clocks' evidence then shows.
fn touch(file: &File) {
    let _ = futimens(file, &TimeSpec::UTIME_NOW, &TimeSpec::UTIME_NOW);
}

impl Locks {
    pub(crate) fn new(folder: PathBuf) -> Result<Self, Failure> {
        let held = Held::default();
        let watched = Arc::downgrade(&held);
        let pulse = move || {
            while let Some(held) = watched.upgrade() {
                lock(&held).iter().for_each(|file| touch(file));
                drop(held);
                std::thread::sleep(PULSE);
            }
        };
        std::thread::Builder::new().spawn(pulse).step("keep core locks")?;
        Ok(Self { folder, seen: Arc::default(), held })
    }

    /// `None` if a process that is running has the core.
    pub(crate) fn try_take(&self, core: usize) -> Result<Option<Lock>, Failure> {
        let mut name = core.to_string();
        loop {
            let file = self.open(&name)?;
            if file.try_lock().is_ok() {
                touch(&file);
                let file = Arc::new(file);
                lock(&self.held).push(file.clone());
                return Ok(Some(Lock { file, held: self.held.clone() }));
            } else if !self.is_still(&name, &file) {
                return Ok(None);
            }
            name += "-spare";
        }
    }

    fn is_still(&self, name: &str, file: &File) -> bool {
        let Ok(touched) = file.metadata().and_then(|found| found.modified()) else { return false };
        let mut seen = lock(&self.seen);
        let last = seen.entry(name.into()).or_insert((touched, Instant::now()));
        if last.0 != touched {
            *last = (touched, Instant::now());
        }
        last.1.elapsed() > STILL
    }

    /// Any user can lock a file that any user can read, and touch one that any user can write.
    pub(crate) fn open(&self, name: &str) -> Result<File, Failure> {
        let path = self.folder.join(format!("shiai-core-{name}.lock"));
        let flags = libc::O_NOFOLLOW | libc::O_NONBLOCK;
        let existing = || File::options().read(true).custom_flags(flags).open(&path);
        let opened = existing().or_else(|_| match File::create_new(&path) {
            Ok(file) => file.set_permissions(Permissions::from_mode(0o666)).map(|()| file),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => existing(),
            Err(error) => Err(error),
        });
        opened.step_at("open the core lock", &path)
    }
}

pub(crate) struct Lock {
    file: Arc<File>,
    held: Held,
}

impl Drop for Lock {
    fn drop(&mut self) {
        lock(&self.held).retain(|file| !Arc::ptr_eq(file, &self.file));
        touch(&self.file);
        // A child that is just being started shares the file, so closing it is not enough.
        let _ = self.file.unlock();
    }
}
