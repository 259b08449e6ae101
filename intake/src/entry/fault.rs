//! What can be wrong with an entry, and how to mend it.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::Problem;
use crate::limits::{
    MAX_ARCHIVE_BYTES, MAX_DEPTH, MAX_FILES, MAX_FOLDERS, MAX_INDEX_BYTES, MAX_MEMBERS,
    MAX_PART_BYTES, MAX_PATH_BYTES, MAX_UNPACKED_BYTES, MIB,
};
use crate::problem::escape;

/// Why an entry is unusable. It reads as the rest of a sentence about the entry, and every path
/// in it is one within the entry.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Fault {
    #[error("has no run.sh")]
    NoRunScript { found: Option<String>, help: &'static str },
    #[error("is an empty file")]
    EmptyFile,
    #[error("is not a folder, a zip or a tar archive")]
    NotAnArchive,
    #[error("is in the {0} format, which shiai does not read")]
    UnsupportedKind(&'static str),
    #[error("uses a compression method that shiai does not read, for {0}")]
    UnsupportedMethod(String),
    #[error("is encrypted")]
    Encrypted,
    /// The detail is often a library's wording.
    #[error("is a damaged archive")]
    Damaged(String),
    #[error("has a path that leads outside it: {0}")]
    PathEscapes(String),
    #[error("has a link that leads outside it: {link} -> {target}")]
    LinkEscapes { link: String, target: String },
    #[error("has a link that loops or takes too many steps: {0}")]
    LinkLoops(String),
    #[error("has a path that goes through the link {0}")]
    ThroughLink(String),
    #[error("has two different things named {0}")]
    Clash(String),
    #[error("has a device, FIFO or socket: {0}")]
    Special(String),
    #[error("has a sparse file: {0}")]
    Sparse(String),
    #[error("has a name that is empty or holds a NUL byte: {0}")]
    BadName(String),
    #[error("has a path of more than {MAX_PATH_BYTES} bytes: {0}")]
    PathTooLong(String),
    #[error("has a file name of more than {MAX_PART_BYTES} bytes: {0}")]
    NameTooLong(String),
    #[error("has a path more than {MAX_DEPTH} levels deep: {0}")]
    TooDeep(String),
    #[error("has more than {MAX_FILES} files")]
    TooManyFiles,
    #[error("has more than {MAX_FOLDERS} folders")]
    TooManyFolders,
    #[error("has more than {MAX_MEMBERS} files and folders, clutter included")]
    TooManyMembers,
    #[error("holds more than {} MiB of files", MAX_UNPACKED_BYTES / MIB)]
    TooLarge,
    #[error("is an archive of more than {} MiB, packed or unpacked", MAX_ARCHIVE_BYTES / MIB)]
    ArchiveTooLarge,
    #[error("has more than {} MiB of archive headers", MAX_INDEX_BYTES / MIB)]
    IndexTooLarge,
}

impl Fault {
    /// The full message about the entry at `path`.
    pub(crate) fn problem(&self, path: &Path) -> Problem {
        let problem = Problem::new(format!("{} {self}", path.display()));
        match self {
            Self::NoRunScript { found: Some(found), .. } | Self::Damaged(found) => {
                problem.found(found).help(self.help())
            }
            _ => problem.help(self.help()),
        }
    }

    /// One line for the plan. Plans are compared on resume, so it depends neither on where the
    /// entry lies nor on a library's wording.
    pub(crate) fn reason(&self) -> String {
        escape(&match self {
            Self::NoRunScript { found: Some(found), .. } => {
                format!("the entry {self} (found {found})")
            }
            _ => format!("the entry {self}"),
        })
    }

    fn help(&self) -> &'static str {
        match self {
            Self::NoRunScript { help, .. } => help,
            Self::EmptyFile | Self::Damaged(_) => "pack the entry again, or fetch it again",
            Self::NotAnArchive => "give the folder that holds run.sh, or a zip or tar.gz of it",
            Self::UnsupportedKind(_) | Self::UnsupportedMethod(_) | Self::IndexTooLarge => {
                "pack the entry as an ordinary zip or tar.gz"
            }
            Self::Encrypted => "pack the entry without a password",
            Self::PathEscapes(_) => "pack the entry from inside its folder, with relative paths",
            Self::LinkEscapes { .. } | Self::LinkLoops(_) | Self::ThroughLink(_) => {
                "remove the link, or replace it with a copy of what it points to"
            }
            Self::Clash(_) => "rename or remove one of them",
            Self::Special(_) => "remove it: an entry holds only files, folders and links",
            Self::Sparse(_) => "pack the entry as a zip, or without tar's --sparse",
            Self::BadName(_) | Self::PathTooLong(_) | Self::NameTooLong(_) | Self::TooDeep(_) => {
                "rename or remove it"
            }
            Self::TooManyFiles
            | Self::TooManyFolders
            | Self::TooManyMembers
            | Self::TooLarge
            | Self::ArchiveTooLarge => "leave out build output, logs and whatever else is not used",
        }
    }
}

/// Why packing stopped, by who is to blame.
#[derive(Debug)]
pub(super) enum Stop {
    Fault(Fault),
    Read(io::Error),
    /// Something in an entry that is a folder cannot be read.
    ReadInside(PathBuf, io::Error),
    /// The folder of bundles failed.
    Write(io::Error),
}

impl Stop {
    pub(super) fn damaged(detail: impl fmt::Display) -> Self {
        Fault::Damaged(crate::problem::excerpt(&detail.to_string())).into()
    }

    /// Tells an archive that makes no sense from a disk that fails.
    pub(super) fn reading(error: io::Error) -> Self {
        // The system calls an offset invalid when a damaged archive points far beyond its end.
        if error.raw_os_error().is_some() && error.kind() != io::ErrorKind::InvalidInput {
            Self::Read(error)
        } else {
            Self::damaged(error)
        }
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}
