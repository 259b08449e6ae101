//! A connection to one server, and why it failed.

use std::time::Duration;

use redis::{Client, Connection, ConnectionInfo, ErrorKind, RedisError, RedisResult};

/// The variable with the password of the server that holds the data.
pub(super) const PASSWORD: &str = "SHIAI_REDIS_PASSWORD";

/// No step on the connection waits longer than `patience`.
pub(super) fn dial(server: &ConnectionInfo, patience: Duration) -> RedisResult<Connection> {
    let connection = Client::open(server.clone())?.get_connection_with_timeout(patience)?;
    connection.set_read_timeout(Some(patience))?;
    connection.set_write_timeout(Some(patience))?;
    Ok(connection)
}

/// `password` is the variable that holds this server's.
pub(super) fn cause(error: &RedisError, password: &str) -> String {
    match error.code() {
        code if code == Some("NOAUTH") || error.kind() == ErrorKind::AuthenticationFailed => {
            format!("the password is missing or wrong\n  help: set {password}")
        }
        Some("DEPOSED" | "ALTERED") => error.detail().unwrap_or_default().into(),
        _ if error.to_string().contains("OOM") => {
            "its memory is full\n  help: raise its maxmemory".into()
        }
        _ if error.is_timeout() => "it does not answer".into(),
        _ if error.to_string().contains("UnknownIssuer") => {
            "its certificate is not trusted\n  help: set SHIAI_REDIS_CA".into()
        }
        _ => error.to_string(),
    }
}
