//! Files that appear whole or not at all, and never in the place of something else.

use std::fs::{File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::{Failure, Outcome};

pub struct Replacement {
    path: PathBuf,
    draft: NamedTempFile,
}

impl Replacement {
    /// A file that is there already must be empty, or be `kind`, as `is_kind` tells.
    pub fn of(path: &Path, kind: &str, is_kind: impl Fn(&Path) -> bool) -> Outcome<Self> {
        let shown = path.display();
        if path.metadata().is_ok_and(|found| !found.is_file() || found.len() > 0 && !is_kind(path))
        {
            return Err(Failure::usage(format!("{shown} exists, and is not {kind}"))
                .help("choose another name"));
        }
        let path = path.canonicalize().unwrap_or_else(|_| path.into());
        let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
        let mut draft = tempfile::Builder::new();
        let draft = draft
            .prefix(".shiai-unfinished-")
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(folder);
        // The error's own text would name the draft.
        let cause = |error: io::Error| match error.kind() {
            io::ErrorKind::NotFound => format!("cannot write {shown}: its folder does not exist"),
            kind => format!("cannot write {shown}: {kind}"),
        };
        Ok(Self { draft: draft.map_err(|error| Failure::usage(cause(error)))?, path })
    }

    /// Keeps other users from reading it.
    pub fn make_private(&self) -> Outcome {
        self.draft
            .as_file()
            .set_permissions(Permissions::from_mode(0o600))
            .map_err(|error| self.failure(error))
    }

    pub fn file(&self) -> Outcome<File> {
        self.draft.as_file().try_clone().map_err(|error| self.failure(error))
    }

    pub fn write(self, bytes: &[u8]) -> Outcome {
        self.file()?.write_all(bytes).map_err(|error| self.failure(error))?;
        self.finish().map(drop)
    }

    /// Returns its size.
    pub fn finish(self) -> Outcome<u64> {
        let file = self.draft.as_file();
        let size = file
            .sync_all()
            .and_then(|()| file.metadata())
            .map_err(|error| self.failure(error))?
            .len();
        let cause = |error: io::Error| format!("cannot write {}: {error}", self.path.display());
        self.draft
            .persist(&self.path)
            .map(|_| size)
            .map_err(|error| Failure::job(cause(error.error)))
    }

    fn failure(&self, error: io::Error) -> Failure {
        Failure::job(format!("cannot write {}: {error}", self.path.display()))
    }
}
