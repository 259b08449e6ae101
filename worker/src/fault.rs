//! Failures that are not a program's.

use std::io;

/// Why an attempt does not count.
#[derive(Debug, thiserror::Error)]
pub enum HostFault {
    /// The host kept a seat from its core until its time was up.
    #[error("{0}")]
    Unfair(String),
    #[error(transparent)]
    Sandbox(#[from] shiai_sandbox::Error),
    #[error("cannot {0}: {1}")]
    Io(&'static str, io::Error),
    /// The job itself makes no sense to this worker.
    #[error("{0}")]
    Job(String),
    /// An organiser's own referee crashed, hung or broke its protocol.
    #[error("the referee failed: {0}")]
    Referee(String),
    #[error("the attempt was called off")]
    Cancelled,
}

impl HostFault {
    pub(crate) fn io(step: &'static str) -> impl Fn(io::Error) -> Self {
        move |error| Self::Io(step, error)
    }
}
