//! A real `redis-server` for the length of one test.

use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};

use redis::{Client, Connection, FromRedisValue};
use tempfile::TempDir;

pub(in crate::store) struct RedisServer {
    process: Child,
    port: u16,
    _folder: TempDir,
}

impl RedisServer {
    pub(in crate::store) fn start(settings: &[&str]) -> Self {
        let mut log = String::new();
        // Something else may take a free port before the server does.
        for _ in 0..10 {
            let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
            let folder = TempDir::new().unwrap();
            let process = Command::new("redis-server")
                .args(["--bind", "127.0.0.1", "--port", &port.to_string(), "--save", ""])
                .args(settings)
                .current_dir(folder.path())
                .stdout(Stdio::piped())
                .spawn()
                .expect("these tests need redis-server, which `scripts/test` installs");
            let mut server = Self { process, port, _folder: folder };
            let mut output = BufReader::new(server.process.stdout.as_mut().unwrap());
            log.clear();
            while output.read_line(&mut log).unwrap() > 0 {
                if log.contains("Ready to accept connections") {
                    return server;
                }
            }
        }
        panic!("redis-server does not start:\n{log}");
    }

    pub(in crate::store) fn url(&self) -> String {
        format!("redis://127.0.0.1:{}", self.port)
    }

    pub(in crate::store) fn connect(&self) -> Connection {
        Client::open(self.url()).unwrap().get_connection().unwrap()
    }

    /// Gives a command as any other client would.
    pub(in crate::store) fn ask<T: FromRedisValue>(&self, words: &[&str]) -> T {
        redis::cmd(words[0]).arg(&words[1..]).query(&mut self.connect()).unwrap()
    }
}

impl Drop for RedisServer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
