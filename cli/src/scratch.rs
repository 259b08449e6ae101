//! Temporary folders that do not pile up, even after `kill -9`.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

use shiai_proto::BlobFolder;
use tempfile::TempDir;

use crate::failure::{Failure, Outcome};

const PREFIX: &str = "shiai-scratch-";
/// Made once the folder is locked, so that a folder with this and no lock is a dead process's.
const MARK: &str = ".was-locked";

/// A folder for this user alone, which is removed when dropped.
pub struct Scratch {
    folder: TempDir,
    _lock: File,
}

impl Scratch {
    pub fn new() -> Outcome<Self> {
        Self::create().map_err(|error| {
            Failure::job(format!("cannot create a temporary folder: {error}")).help("set TMPDIR")
        })
    }

    fn create() -> io::Result<Self> {
        let private = Permissions::from_mode(0o700);
        let folder = tempfile::Builder::new().prefix(PREFIX).permissions(private).tempdir()?;
        let lock = File::open(&folder)?;
        lock.lock()?;
        File::create(folder.path().join(MARK))?;
        sweep(lock.metadata()?.uid());
        Ok(Self { folder, _lock: lock })
    }

    pub fn blobs(&self) -> BlobFolder {
        BlobFolder::at(self.path())
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

fn sweep(user: u32) {
    for entry in fs::read_dir(std::env::temp_dir()).into_iter().flatten().flatten() {
        let path = entry.path();
        let is_dead = entry.file_name().to_string_lossy().starts_with(PREFIX)
            && entry.metadata().is_ok_and(|found| found.is_dir() && found.uid() == user)
            && path.join(MARK).exists()
            && File::open(&path).is_ok_and(|folder| folder.try_lock().is_ok());
        if is_dead {
            // Another process may have been quicker.
            let _ = fs::remove_dir_all(path);
        }
    }
}
