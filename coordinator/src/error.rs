//! Why a coordinator cannot start or go on.

use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The arguments are wrong, or do not fit the state folder.
    #[error("{0}")]
    Usage(String),
    #[error("cannot use {}: {cause}{}", path.display(), advice(cause))]
    Folder { path: PathBuf, cause: io::Error },
    /// Redis is away or refuses for now, which is waited out.
    #[error("{0}")]
    Outage(String),
    #[error("another coordinator leads: {0}")]
    Standby(String),
    /// Waiting would not help.
    #[error("{0}")]
    Fatal(String),
}

fn advice(cause: &io::Error) -> &'static str {
    match cause.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
            "\n  help: make room and give the same command again; every result stored so far is safe"
        }
        _ => "",
    }
}

impl Error {
    pub(crate) fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Folder { path: path.into(), cause }
    }

    pub(crate) fn newer(what: impl std::fmt::Display, found: u32, known: u32) -> Self {
        Self::Fatal(format!(
            "{what} has format version {found}, and this shiai reads version {known}\n  \
             help: use a newer shiai"
        ))
    }
}
