//! The settings with which Redis can lose what it has acknowledged.

use redis::{Connection, InfoDict, RedisResult};

/// A sentence for each, with its fix.
pub(super) fn risks(connection: &mut Connection) -> RedisResult<Vec<&'static str>> {
    let info: InfoDict = redis::cmd("INFO").query(connection)?;
    let is = |key, value: &str| info.get::<String>(key).is_some_and(|found| found == value);
    // Hosted servers often refuse CONFIG, and INFO does not have this one.
    let fsync = redis::cmd("CONFIG").arg("GET").arg("appendfsync").query::<Vec<String>>(connection);
    let lazy = fsync.is_ok_and(|pair| pair.last().is_some_and(|value| value != "always"));
    let risks = [
        (
            is("aof_enabled", "0"),
            "Redis has no append-only file, so it loses results when it restarts; \
             set appendonly yes and appendfsync always",
        ),
        (
            is("aof_enabled", "1") && lazy,
            "Redis does not sync each write, so a power cut loses the last results; \
             set appendfsync always",
        ),
        (
            !is("maxmemory", "0") && !is("maxmemory_policy", "noeviction"),
            "Redis evicts keys when its memory is full, which can lose results; \
             set maxmemory-policy noeviction",
        ),
    ];
    Ok(risks.into_iter().filter_map(|(present, risk)| present.then_some(risk)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::tests::redis_server::RedisServer;

    #[test]
    fn each_risky_setting_is_named_with_its_fix() {
        let (append, sync) = ("--appendonly yes", "--appendonly yes --appendfsync always");
        let cases = [
            (String::new(), Some("set appendonly yes and appendfsync always")),
            (append.into(), Some("set appendfsync always")),
            (sync.into(), None),
            (format!("{sync} --maxmemory 1gb"), None),
            (format!("{sync} --maxmemory-policy allkeys-lru"), None),
            (
                format!("{sync} --maxmemory 1gb --maxmemory-policy allkeys-lru"),
                Some("set maxmemory-policy noeviction"),
            ),
        ];
        for (settings, fix) in cases {
            let server = RedisServer::start(&settings.split_whitespace().collect::<Vec<_>>());
            let risks = risks(&mut server.connect()).unwrap();
            let fixes: Vec<_> = risks.iter().map(|risk| risk.split_once("; ").unwrap().1).collect();
            assert_eq!(fixes, fix.as_slice(), "{settings}");
        }
    }

    #[test]
    fn a_server_that_refuses_config_is_still_checked() {
        let server = RedisServer::start(&["--rename-command", "CONFIG", ""]);
        let risks = risks(&mut server.connect()).unwrap();
        assert!(matches!(risks[..], [risk] if risk.contains("no append-only file")), "{risks:?}");
    }
}
