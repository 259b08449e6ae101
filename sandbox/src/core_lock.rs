//! A lock on one core, among all shiai processes of a host.
//!
//! A lock ends with its process, but a stopped process would keep it for ever. So a holder keeps
//! touching the file, and a file that has gone still is passed over for a spare one.

use std::collections::HashMap;
use std::fs::{File, Permissions};
use std::io;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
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
}

impl Locks {
    pub(crate) fn new(folder: PathBuf) -> Self {
        Self { folder, seen: Arc::default() }
    }

    /// `None` if a process that is running has the core.
    pub(crate) fn try_take(&self, core: usize) -> Result<Option<Lock>, Failure> {
        let mut name = core.to_string();
        loop {
            let file = self.open(&name)?;
            if file.try_lock().is_ok() {
                return Lock::keep(file).map(Some).step("keep a core lock");
            } else if !self.is_still(&name, &file) {
                return Ok(None);
            }
            name += "-spare";
        }
    }

    fn is_still(&self, name: &str, file: &File) -> bool {
        let Ok(touched) = file.metadata().and_then(|found| found.modified()) else { return false };
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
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

pub(crate) struct Lock(Option<(mpsc::Sender<()>, JoinHandle<File>)>);

impl Lock {
    fn keep(file: File) -> io::Result<Self> {
        // At worst the core is shared, which the clocks' evidence then shows.
        let touch = |file: &File| _ = futimens(file, &TimeSpec::UTIME_NOW, &TimeSpec::UTIME_NOW);
        touch(&file);
        let (hold, held) = mpsc::channel();
        let pulse = std::thread::Builder::new().spawn(move || {
            while held.recv_timeout(PULSE) == Err(RecvTimeoutError::Timeout) {
                touch(&file);
            }
            touch(&file);
            file
        })?;
        Ok(Self(Some((hold, pulse))))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let Some((hold, pulse)) = self.0.take() else { return };
        drop(hold);
        // A child that is just being started shares the file, so closing it is not enough.
        let _ = pulse.join().map(|file| file.unlock());
    }
}
