//! A test's child processes.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::process::{Child, Command};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::Value;

use super::until;

/// Is killed when dropped, and shows its standard error if the test fails.
pub struct Running {
    child: Child,
    line: String,
    stdout: File,
    stderr: File,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let [stdout, stderr] = [(); 2].map(|()| tempfile::tempfile().unwrap());
        command.stdout(stdout.try_clone().unwrap()).stderr(stderr.try_clone().unwrap());
        let words = [command.get_program()].into_iter().chain(command.get_args());
        let line = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
        let child = command.spawn().unwrap_or_else(|error| panic!("cannot start {line}: {error}"));
        Self { child, line, stdout, stderr }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.id() as i32), signal).unwrap();
    }

    pub fn stderr(&self) -> String {
        text(&self.stderr)
    }

    /// Waits for a whole line of standard error that holds `text`, and returns what follows it.
    pub fn await_log(&self, text: &str) -> String {
        until(&format!("{text:?} from {}", self.line), || {
            let (ended, log) = (self.has_ended(), self.stderr());
            let rest = log.split_once(text).and_then(|(_, rest)| rest.split_once('\n'));
            assert!(rest.is_some() || !ended, "{} ended without {text:?}", self.line);
            rest.map(|(rest, _)| rest.to_owned())
        })
    }

    /// Where a coordinator listens.
    pub fn url(&self) -> String {
        self.await_log("listening on ").split('"').next().unwrap().into()
    }

    /// Where `run`, `demo` or `view` serves its pages.
    pub fn pages(&self) -> String {
        self.await_log("watch at ")
    }

    /// Leaves it unreaped, so that its id stays its own.
    fn has_ended(&self) -> bool {
        use nix::sys::wait::{Id, WaitPidFlag as Flag, WaitStatus, waitid};
        let flags = Flag::WEXITED | Flag::WNOHANG | Flag::WNOWAIT;
        waitid(Id::Pid(Pid::from_raw(self.id() as i32)), flags) != Ok(WaitStatus::StillAlive)
    }

    pub fn wait(mut self) -> Ended {
        let status = until(&format!("the end of {}", self.line), || self.child.try_wait().unwrap());
        let (line, stdout, stderr) = (self.line.clone(), text(&self.stdout), self.stderr());
        Ended { line, status: status.code(), stdout, stderr }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
        if std::thread::panicking() {
            eprintln!("--- {}\n{}{}", self.line, text(&self.stdout), self.stderr());
        }
    }
}

fn text(file: &File) -> String {
    let mut bytes = vec![0; file.metadata().unwrap().len() as usize];
    file.read_exact_at(&mut bytes, 0).unwrap();
    String::from_utf8_lossy(&bytes).into()
}

pub struct Ended {
    line: String,
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ended {
    #[track_caller]
    pub fn exited(self, status: i32) -> Self {
        let Self { line, stdout, stderr, .. } = &self;
        assert_eq!(self.status, Some(status), "{line}\n{stdout}{stderr}");
        self
    }

    #[track_caller]
    pub fn succeeded(self) -> Self {
        self.exited(0)
    }

    /// Requires `text` on standard error.
    #[track_caller]
    pub fn said(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "{} did not say {text:?}:\n{}", self.line, self.stderr);
        self
    }

    /// Requires `text` on standard output.
    #[track_caller]
    pub fn printed(self, text: &str) -> Self {
        let Self { line, stdout, .. } = &self;
        assert!(stdout.contains(text), "{line} did not print {text:?}:\n{stdout}");
        self
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.succeeded().stdout).unwrap()
    }

    #[track_caller]
    pub fn json_lines(self) -> Vec<Value> {
        self.succeeded().stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}
