//! Finds a master through its sentinels. The `redis` crate's own client for them sets no timeouts,
//! so one frozen sentinel would hold it up for ever.

use std::time::Duration;

use redis::{Connection, ConnectionAddr, ConnectionInfo, RedisConnectionInfo, Value};

use super::dial::{PASSWORD, cause, dial};

#[derive(Clone)]
pub(super) struct Sentinels {
    /// The first is asked, and goes to the back if it is of no help.
    pub(super) servers: Vec<ConnectionInfo>,
    pub(super) master: String,
    pub(super) login: RedisConnectionInfo,
    /// Where the last connection went.
    pub(super) followed: Option<ConnectionAddr>,
}

impl Sentinels {
    pub(super) fn connect(&mut self, patience: Duration) -> Result<Connection, String> {
        let mut troubles = String::from("no sentinel leads to a master");
        for _ in 0..self.servers.len() {
            match self.ask(patience).and_then(|master| self.follow(master, patience)) {
                Ok(connection) => return Ok(connection),
                Err(why) => troubles += &format!("\n  found: {}: {why}", self.servers[0].addr()),
            }
            self.servers.rotate_left(1);
        }
        Err(troubles)
    }

    /// A master that was replaced while alive takes writes for a while, and then drops them.
    pub(super) fn has_moved(&mut self, patience: Duration) -> bool {
        let answer = self.ask(patience);
        if answer.is_err() {
            self.servers.rotate_left(1);
        }
        answer.is_ok_and(|master| Some(master) != self.followed)
    }

    /// The master's address, with the sentinel's own TLS settings.
    fn ask(&self, patience: Duration) -> Result<ConnectionAddr, String> {
        let mut question = redis::cmd("SENTINEL");
        question.arg("get-master-addr-by-name").arg(&self.master);
        let answer: Option<(String, u16)> = dial(&self.servers[0], patience)
            .and_then(|mut sentinel| question.query(&mut sentinel))
            .map_err(|error| cause(&error, "SHIAI_SENTINEL_PASSWORD"))?;
        let (host, port) = answer.ok_or_else(|| format!("it knows no master {:?}", self.master))?;
        Ok(match self.servers[0].addr().clone() {
            ConnectionAddr::TcpTls { insecure, tls_params, .. } => {
                ConnectionAddr::TcpTls { host, port, insecure, tls_params }
            }
            _ => ConnectionAddr::Tcp(host, port),
        })
    }

    fn follow(&mut self, master: ConnectionAddr, patience: Duration) -> Result<Connection, String> {
        let bad = |why: &str| format!("it names {master}: {why}");
        let failed = |error| bad(&cause(&error, PASSWORD));
        let server =
            self.servers[0].clone().set_addr(master.clone()).set_redis_settings(self.login.clone());
        let mut connection = dial(&server, patience).map_err(failed)?;
        // A sentinel may be behind the times.
        let role: Vec<Value> = redis::cmd("ROLE").query(&mut connection).map_err(failed)?;
        if !matches!(role.first(), Some(Value::BulkString(role)) if role == b"master") {
            return Err(bad("that is a replica"));
        }
        if self.followed.as_ref().is_some_and(|old| *old != master) {
            tracing::info!("following Redis's new master at {master}");
        }
        self.followed = Some(master);
        Ok(connection)
    }
}
