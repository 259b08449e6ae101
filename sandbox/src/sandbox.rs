//! The handle on one running program.

use std::fmt;
use std::fs::File;
use std::io::{PipeReader, PipeWriter};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::cgroup::{Group, Tenancy};
use crate::error::{Failure, Step};
use crate::launcher::{Channel, Report};
use crate::{Contention, Error};

/// What to run, and within which bounds.
pub struct Spec {
    pub command: Command,
    /// A tar archive of the program's folder, read from where the file stands.
    pub files: Option<File>,
    /// Added to a fixed environment. Nothing of this process's own is passed on.
    pub env: Vec<(String, String)>,
    pub limits: Limits,
    pub core: usize,
    pub purpose: Purpose,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Command {
    /// A file in the program's folder, run under its `#!` line or else under `sh`.
    Script(String),
    /// This very executable, with these arguments.
    Own(Vec<String>),
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Bytes in use, written files included, beyond the program's own files.
    pub memory: u64,
    /// Processes and threads.
    pub processes: u32,
    /// Bytes that may be written.
    pub disk: u64,
}

pub enum Purpose {
    /// Outranks other work on its core, and lasts until its last process ends.
    Seat,
    /// Ends with its first process, and writes both its streams to `stdout`. If it succeeds, its
    /// folder is written to this file as a tar archive.
    Build(File),
    /// Like a seat, but of ordinary rank.
    Load,
}

/// How a program's first process ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Exit {
    Status(i32),
    Signal(i32),
    /// A build succeeded, but what it left cannot be kept, for this reason.
    Unkept(String),
}

impl fmt::Display for Exit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Status(status) => write!(f, "exited with status {status}"),
            Self::Signal(number) => match Signal::try_from(*number) {
                Ok(signal) => write!(f, "was killed by {signal}"),
                Err(_) => write!(f, "was killed by signal {number}"),
            },
            Self::Unkept(reason) => write!(f, "left files that cannot be kept: {reason}"),
        }
    }
}

pub(crate) enum Hold {
    Cgroup(Tenancy),
    /// Without isolation: a process group, which a program can simply leave.
    Signals {
        group: Pid,
        _folder: TempDir,
    },
}

/// A program's process tree. It is killed, and its files are gone, when this is dropped.
///
/// The three pipes never block.
pub struct Sandbox {
    pub stdin: Option<PipeWriter>,
    pub stdout: PipeReader,
    pub stderr: PipeReader,
    pub(crate) init: Channel,
    pub(crate) hold: Hold,
    pub(crate) started: bool,
    pub(crate) killed: bool,
}

impl Sandbox {
    /// Lets the program run. It has not run at all before the first call.
    pub fn resume(&mut self) -> Result<(), Error> {
        if !std::mem::replace(&mut self.started, true) {
            self.init.send(&(), &[]).step("start a program")?;
        }
        match &self.hold {
            Hold::Cgroup(tenancy) => Ok(tenancy.group().thaw()?),
            Hold::Signals { group, .. } => signal(*group, Signal::SIGCONT),
        }
    }

    /// Returns once no thread of the program can run.
    pub fn suspend(&mut self) -> Result<(), Error> {
        match &self.hold {
            Hold::Cgroup(tenancy) => Ok(tenancy.group().freeze()?),
            Hold::Signals { group, .. } => signal(*group, Signal::SIGSTOP),
        }
    }

    /// Starts to kill the program, so that several can die at once.
    pub fn kill(&mut self) -> Result<(), Error> {
        match &self.hold {
            _ if std::mem::replace(&mut self.killed, true) => Ok(()),
            Hold::Cgroup(tenancy) => Ok(tenancy.kill()?),
            Hold::Signals { group, .. } => signal(*group, Signal::SIGKILL),
        }
    }

    /// Kills the program, and returns once the work of its dying is off the core.
    pub fn kill_and_wait(&mut self) -> Result<(), Error> {
        self.kill()?;
        match &self.hold {
            Hold::Cgroup(tenancy) => Ok(tenancy.wait()?),
            Hold::Signals { .. } => Ok(()),
        }
    }

    /// The CPU time of all its processes so far, or `None` without isolation.
    pub fn cpu_time(&self) -> Result<Option<Duration>, Error> {
        Ok(self.group().map(Group::cpu_time).transpose()?)
    }

    /// Begins to watch for time in which the program wants its core and does not get it.
    pub fn watch_contention(&self) -> Result<Option<Contention>, Error> {
        Ok(self.group().map(Contention::begin).transpose()?)
    }

    /// Whether the kernel has killed one of its processes for passing the memory limit.
    pub fn out_of_memory(&self) -> Result<bool, Error> {
        self.group().map_or(Ok(false), |group| group.memory.was_passed())
    }

    /// Becomes readable when [`Sandbox::exit`] has its answer.
    pub fn exit_signal(&self) -> BorrowedFd<'_> {
        self.init.as_fd()
    }

    /// Waits up to `patience` for the end of the first process, which is reported once, and
    /// not while the sandbox is suspended.
    ///
    /// A sandbox that vanishes without a word was ended from outside, which is the host's failure.
    pub fn exit(&mut self, patience: Duration) -> Result<Option<Exit>, Error> {
        if !self.init.is_ready_within(patience).step("wait for a program")? {
            return Ok(None);
        }
        match self.init.receive().step("hear from a sandbox")? {
            Some((Report::Exited(exit), _)) => Ok(Some(exit)),
            Some((Report::Failed(failure), _)) => Err(failure.into()),
            _ if self.out_of_memory()? => Ok(Some(Exit::Signal(libc::SIGKILL))),
            _ => Err(Failure::new("keep a sandbox alive", "it was ended from outside").into()),
        }
    }

    pub(crate) fn group(&self) -> Option<&Group> {
        match &self.hold {
            Hold::Cgroup(tenancy) => Some(tenancy.group()),
            Hold::Signals { .. } => None,
        }
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        if let Err(error) = self.kill() {
            tracing::warn!(%error, "a sandbox may be left running");
        }
    }
}

fn signal(group: Pid, signal: Signal) -> Result<(), Error> {
    match killpg(group, signal) {
        Err(nix::Error::ESRCH) => Ok(()),
        sent => Ok(sent.step("signal a program")?),
    }
}
