//! A real Redis of the test's own.

use std::net::TcpListener;
use std::process::Command;

use tempfile::TempDir;

use super::{Running, until};

pub struct Redis {
    pub url: String,
    _server: Running,
    _folder: TempDir,
}

impl Redis {
    /// With the settings that lose nothing.
    pub fn start() -> Self {
        let folder = TempDir::with_prefix("shiai-test-redis-").unwrap();
        // Another test may take the port between its choice and its use.
        let (port, server) = until("a free port", || {
            let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
            serve(&folder, port).map(|server| (port, server))
        });
        Self { url: format!("redis://127.0.0.1:{port}"), _server: server, _folder: folder }
    }

    pub fn connect(&self) -> redis::Connection {
        redis::Client::open(&*self.url).unwrap().get_connection().unwrap()
    }
}

/// `None` if the port is taken.
fn serve(folder: &TempDir, port: u16) -> Option<Running> {
    let mut command = Command::new("sh");
    // Redis logs to standard output.
    command.args(["-c", "exec redis-server \"$@\" >&2", "sh", "--port", &port.to_string()]);
    command.args(["--bind", "127.0.0.1", "--appendonly", "yes", "--appendfsync", "always"]);
    let server = Running::start(command.current_dir(folder));
    until("Redis to start", || match server.stderr() {
        log if log.contains("Ready to accept connections") => Some(true),
        log if log.contains("Address already in use") => Some(false),
        log => {
            assert!(!log.contains("not found"), "{log}scripts/test installs Redis");
            None
        }
    })
    .then_some(server)
}
