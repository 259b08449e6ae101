//! The programs that this worker has fetched or built.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::sync::Mutex;
use std::time::{Duration, SystemTime};

use shiai_proto::BlobFolder;
use shiai_tournament::Hash;

pub(crate) struct Cache {
    pub(crate) blobs: BlobFolder,
    /// The blobs that this process has seen to match their hash.
    sound: Mutex<HashSet<Hash>>,
}

impl Cache {
    pub(crate) fn new(blobs: BlobFolder) -> Self {
        Self { blobs, sound: Mutex::default() }
    }

    /// Whether the blob is here and whole. A damaged copy would be blamed on its entrant.
    pub(crate) fn has(&self, hash: Hash) -> bool {
        let sound = || self.sound.lock().expect("no holder panics");
        if sound().contains(&hash) {
            return self.blobs.contains(hash);
        }
        let Ok(file) = File::open(self.blobs.path(hash)) else { return false };
        // The time only tells `prune` what is in use.
        let _ = file.set_modified(SystemTime::now());
        let matches = Hash::of_reader(file).is_ok_and(|found| found == hash);
        if matches {
            sound().insert(hash);
        }
        matches
    }

    pub(crate) fn open(&self, hash: Hash) -> io::Result<File> {
        File::open(self.blobs.path(hash))
    }

    /// Removes the blobs that no process has begun to use for a month.
    pub(crate) fn prune(&self) {
        const MONTH: Duration = Duration::from_secs(30 * 24 * 3600);
        for entry in fs::read_dir(self.blobs.folder()).into_iter().flatten().flatten() {
            let is_blob = entry.file_name().to_string_lossy().parse::<Hash>().is_ok();
            let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
            if is_blob && age() > Some(MONTH) {
                // Another worker may have been quicker.
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn damaged_blobs_are_not_used_and_only_old_blobs_are_pruned() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::new(BlobFolder::open(folder.path()).unwrap());
        let [used, unused, damaged] = [b"a", b"b", b"c"].map(|bytes| Hash::of(bytes));
        let notes = folder.path().join("notes");
        let path = |hash| cache.blobs.path(hash);
        for (path, text) in [(path(used), "a"), (path(unused), "b"), (notes.clone(), "")] {
            fs::write(&path, text).unwrap();
            File::open(path).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
        }
        fs::write(path(damaged), "x").unwrap();
        assert!(cache.has(used) && !cache.has(damaged));
        cache.prune();
        assert_eq!(
            [path(used), path(unused), notes].map(|path| path.exists()),
            [true, false, true]
        );
    }
}
