//! Why an archive cannot be used, or does not hold.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use shiai_tournament::Misfit;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The file or the request is not what it should be.
    #[error("{0}")]
    Usage(String),
    #[error("{} is damaged: {cause}\n  help: get a fresh copy", path.display())]
    Damaged { path: PathBuf, cause: String },
    /// Another version of shiai is needed.
    #[error("{0}")]
    Version(String),
    /// What it says does not follow from the rest.
    #[error("{0}")]
    Wrong(String),
    /// This machine could not do the job.
    #[error("{0}")]
    Host(String),
}

impl Error {
    pub(crate) fn damaged(path: &Path, cause: impl Display) -> Self {
        Self::Damaged { path: path.into(), cause: cause.to_string() }
    }

    pub(crate) fn unwritable(cause: impl Into<io::Error>) -> Self {
        Self::Host(format!("cannot write the archive: {}", cause.into()))
    }
}

impl From<Misfit> for Error {
    fn from(misfit: Misfit) -> Self {
        Self::Wrong(misfit.to_string())
    }
}
