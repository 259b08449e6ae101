//! Why there is no page.

use tonic::{Code, Status};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    NotFound(String),
    /// The coordinator does not lead, or its store is away.
    #[error("{0}")]
    Unavailable(String),
    /// An argument is wrong.
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Failed(String),
}

impl Error {
    pub(crate) fn missing(what: &str) -> Self {
        Self::NotFound(format!("there is no such {what}"))
    }

    pub(crate) fn failed(cause: impl std::fmt::Display) -> Self {
        Self::Failed(cause.to_string())
    }
}

impl From<Status> for Error {
    fn from(status: Status) -> Self {
        let status = shiai_proto::describe(status);
        match status.code() {
            Code::NotFound | Code::OutOfRange => Self::NotFound(status.message().into()),
            _ => Self::Unavailable(status.message().into()),
        }
    }
}

impl From<shiai_archive::Error> for Error {
    fn from(error: shiai_archive::Error) -> Self {
        Self::failed(error)
    }
}
