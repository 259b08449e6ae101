//! Where Redis is, and how to connect to it.

use std::fmt;
use std::time::Duration;

use redis::{Client, Connection, RedisResult};
use url::Url;

use crate::Error;

/// A Redis address. It prints without its password.
#[derive(Clone)]
pub struct RedisUrl {
    client: Client,
    public: String,
}

impl RedisUrl {
    /// `password` serves if the URL has none.
    pub fn parse(text: &str, password: Option<&str>) -> Result<Self, Error> {
        // The text may hold a password, so it is never repeated.
        let bad = |cause: &dyn fmt::Display| {
            Error::Usage(format!(
                "the Redis address cannot be used: {cause}\n  help: write it like redis://127.0.0.1:6379"
            ))
        };
        let whole = if text.contains("://") { text.into() } else { format!("redis://{text}") };
        let mut url = Url::parse(&whole).map_err(|error| bad(&error))?;
        let mut info = redis::IntoConnectionInfo::into_connection_info(url.clone())
            .map_err(|error| bad(&error))?;
        if let (None, Some(password)) = (info.redis_settings().password(), password) {
            let settings = info.redis_settings().clone().set_password(password);
            info = info.set_redis_settings(settings);
        }
        let _ = url.set_password(None);
        let public: Vec<(String, String)> =
            url.query_pairs().into_owned().filter(|(key, _)| key != "pass").collect();
        url.set_query(None);
        if !public.is_empty() {
            url.query_pairs_mut().extend_pairs(public);
        }
        Ok(Self { client: Client::open(info).map_err(|error| bad(&error))?, public: url.into() })
    }

    pub(super) fn connect(&self, patience: Duration) -> RedisResult<Connection> {
        let connection = self.client.get_connection_with_timeout(patience)?;
        connection.set_read_timeout(Some(patience))?;
        connection.set_write_timeout(Some(patience))?;
        Ok(connection)
    }
}

impl fmt::Display for RedisUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.public)
    }
}
