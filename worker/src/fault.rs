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
    #[error("the referee failed: {cause}{}", last_words(stderr))]
    Referee { cause: String, stderr: String },
    #[error("the attempt was called off")]
    Cancelled,
}

/// A journal has room for one sentence, and the last line usually names the error.
fn last_words(stderr: &str) -> String {
    let line = stderr.lines().map(str::trim).rfind(|line| !line.is_empty());
    line.map(|line| format!("; its last words were: {line:.300}")).unwrap_or_default()
}

impl HostFault {
    pub(crate) fn io(step: &'static str) -> impl Fn(io::Error) -> Self {
        move |error| Self::Io(step, error)
    }
}
