//! A real Redis of the test's own.

use std::fs;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use super::{Running, own_address, tool};

pub struct Redis {
    pub url: String,
    pub address: SocketAddr,
    settings: String,
    server: Option<Running>,
    folder: TempDir,
}

impl Redis {
    /// With the settings that lose nothing.
    pub fn start() -> Self {
        Self::with("")
    }

    /// With further lines for its configuration, where `PORT` and `HOST` stand for its own. Lines
    /// that begin with `sentinel` make it one.
    pub fn with(settings: &str) -> Self {
        let (folder, address) = (TempDir::with_prefix("shiai-redis-").unwrap(), own_address());
        let settings =
            format!("bind HOST\nport PORT\nappendonly yes\nappendfsync always\n{settings}")
                .replace("HOST", &address.ip().to_string())
                .replace("PORT", &address.port().to_string());
        let url = format!("redis://{address}");
        let mut redis = Self { url, address, settings, server: None, folder };
        fs::write(redis.path("conf"), format!("unixsocket socket\n{}\n", redis.settings)).unwrap();
        redis.restart();
        redis
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// With SIGKILL.
    pub fn kill(&mut self) {
        self.server = None;
    }

    pub fn restart(&mut self) {
        self.kill();
        let is_sentinel = self.settings.contains("\nsentinel ");
        let mut command = Command::new("sh");
        // Redis logs to standard output.
        command.args(["-c", "exec \"$@\" >&2", "sh"]).arg(tool("redis-server"));
        command.arg(self.path("conf")).args(is_sentinel.then_some("--sentinel"));
        let server = Running::start(command.current_dir(&self.folder));
        server.await_log(if is_sentinel { "+monitor" } else { "eady to accept connections" });
        self.server = Some(server);
    }

    /// Through its socket file, which needs no TLS.
    pub fn connect(&self) -> redis::Connection {
        let password = self.settings.lines().find_map(|line| line.strip_prefix("requirepass "));
        let query = password.map(|password| format!("?pass={password}")).unwrap_or_default();
        let url = format!("unix://{}{query}", self.path("socket").display());
        redis::Client::open(url).unwrap().get_connection().unwrap()
    }
}
