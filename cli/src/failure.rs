//! What goes wrong, and the exit status for it.

use std::fmt::Display;
use std::process::ExitCode;

use shiai_intake::Problem;
use shiai_worker::SiteError;
use tonic::{Code, Status};

use crate::logging::LogFormat;
use crate::output;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub struct Failure {
    status: u8,
    message: String,
}

impl Failure {
    /// Wrong usage or input.
    pub fn usage(message: impl Display) -> Self {
        Self { status: 2, message: message.to_string() }
    }

    /// A check failed, or the job could not be done.
    pub fn job(message: impl Display) -> Self {
        Self { status: 1, message: message.to_string() }
    }

    pub fn help(self, help: impl Display) -> Self {
        Self { message: format!("{}\n  help: {help}", self.message), ..self }
    }

    pub fn into_message(self) -> String {
        self.message
    }

    pub fn report(self, format: LogFormat) -> ExitCode {
        match format {
            LogFormat::Json => tracing::error!("{}", self.message),
            LogFormat::Text => output::note(format!("error: {}", self.message)),
        }
        ExitCode::from(self.status)
    }
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        if problem.is_host_failure() { Self::job(problem) } else { Self::usage(problem) }
    }
}

impl From<shiai_coordinator::Error> for Failure {
    fn from(error: shiai_coordinator::Error) -> Self {
        if matches!(error, shiai_coordinator::Error::Usage(_)) {
            Self::usage(error)
        } else {
            Self::job(error)
        }
    }
}

impl From<shiai_archive::Error> for Failure {
    fn from(error: shiai_archive::Error) -> Self {
        match error {
            shiai_archive::Error::Usage(_) => Self::usage(error),
            _ => Self::job(error),
        }
    }
}

impl From<shiai_web::Error> for Failure {
    fn from(error: shiai_web::Error) -> Self {
        match error {
            shiai_web::Error::Usage(_) | shiai_web::Error::NotFound(_) => Self::usage(error),
            _ => Self::job(error),
        }
    }
}

impl From<SiteError> for Failure {
    fn from(error: SiteError) -> Self {
        match error {
            SiteError::NoIsolation(_) => Self::job(error).help(
                "or pass --no-sandbox to run them with all your rights, if you trust every one",
            ),
            SiteError::Sandbox(shiai_sandbox::Error::View { .. }) => Self::usage(error),
            _ => Self::job(error),
        }
    }
}

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        let status = shiai_proto::describe(status);
        let message = status.message();
        match status.code() {
            Code::InvalidArgument | Code::NotFound | Code::OutOfRange => Self::usage(message),
            Code::AlreadyExists => Self::usage(message)
                .help("undo the change to resume it, or start afresh under a new name, and for `shiai run` \
                 in a new state folder"),
            Code::Unauthenticated | Code::PermissionDenied => {
                Self::job(message).help("pass --token-file, or set SHIAI_ADMIN_TOKEN")
            }
            _ => Self::job(message),
        }
    }
}
