//! Runs the real binary in a folder of the test's own.

mod browser;
mod forgery;
mod http;
mod players;
mod process;
mod redis;
mod servers;

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

pub use self::redis::Redis;
pub use browser::Browser;
pub use forgery::alter;
pub use http::{get, request};
pub use players::{GENEROUS, passer};
pub use process::{Ended, Running};
pub use servers::{own_address, tool};

pub const SHIAI: &str = env!("CARGO_BIN_EXE_shiai");
pub const GAME: &str = "samurai3x3-2015";

/// Only ends a test that hangs. No test measures speed.
const PATIENCE: Duration = Duration::from_secs(600);

/// Polls until `look` finds something.
pub fn until<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(25));
    }
}

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// A tournament file with short games and generous clocks, so that its digest is always the same.
pub fn tournament(name: &str, entrants: usize, sections: u32) -> String {
    let kinds = ["random", "greedy", "hunter"].into_iter().cycle();
    let entrants = (0..entrants).zip(kinds).map(|(number, kind)| {
        format!("[[entrant]]\nname = \"{kind}-{number:02}\"\nprogram = \"house:{kind}\"\n")
    });
    format!(
        "name = \"{name}\"\ngame = \"{GAME}\"\nseed = 2015\n\
         [format]\nkind = \"sections\"\nsections = {sections}\n\
         [rules]\nturns = 24\nturn_ms = 60000\nack_ms = 60000\n{}",
        entrants.collect::<String>()
    )
}

/// The working, home and temporary folder of the commands of one test.
pub struct Place(TempDir);

impl Place {
    pub fn new() -> Self {
        let place = Self(TempDir::with_prefix("shiai-test-").unwrap());
        fs::create_dir(place.path("tmp")).unwrap();
        place
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }

    /// Any program, with none of the developer's own settings for shiai.
    pub fn program(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        for (key, _) in std::env::vars_os() {
            if key.to_string_lossy().starts_with("SHIAI_") {
                command.env_remove(key);
            }
        }
        command.env("XDG_CACHE_HOME", self.path("cache")).env("TMPDIR", self.path("tmp"));
        command.current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    /// `arguments` are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(SHIAI);
        command.args(shlex::split(arguments).unwrap());
        command
    }

    pub fn start(&self, arguments: &str) -> Running {
        Running::start(&mut self.command(arguments))
    }

    pub fn run(&self, arguments: &str) -> Ended {
        self.start(arguments).wait()
    }

    /// Starts a coordinator on a free port, and returns it with its URL.
    pub fn coordinator(&self, arguments: &str) -> (Running, String) {
        let coordinator = self.start(&format!("coordinator --listen 127.0.0.1:0 {arguments}"));
        let url = coordinator.url();
        (coordinator, url)
    }

    /// `source` is `--state DIR` or `--coordinator URL`, with the name if it needs one.
    pub fn standings(&self, source: &str) -> Value {
        self.run(&format!("standings {source} --json")).json()
    }

    pub fn games(&self, source: &str) -> Vec<Value> {
        self.run(&format!("games {source} --json")).json_lines()
    }

    /// Waits until the only tournament has played `games`, and returns how many it has.
    pub fn await_games(&self, source: &str, games: u64) -> u64 {
        until("games to be played", || {
            let status = self.run(&format!("status {source} --json"));
            let status: Value = serde_json::from_str(&status.stdout).ok()?;
            status["tournaments"][0]["games_played"].as_u64().filter(|&played| played >= games)
        })
    }

    /// The digest of the tournament file on one slot and the embedded store, with nothing failing.
    pub fn fault_free_digest(&self, file: &str) -> Value {
        let state = TempDir::new_in(self.0.path()).unwrap();
        let source = format!("--state {}", state.path().display());
        self.run(&format!("run {file} {source} --slots 1")).succeeded();
        self.standings(&source)["digest"].take()
    }
}
