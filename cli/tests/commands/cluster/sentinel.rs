//! A Redis whose master changes.

use std::collections::HashMap;
use std::net::TcpListener;

use redis::{FromRedisValue, RedisResult};

use super::props::{Cup, QUICK, issue_certificates, redis_tls};
use crate::rig::{Redis, own_address, until};

/// A master, its replica and a sentinel. That acts only when told to: on a busy machine it can notice
/// a death so late that it takes the replica for stale, and never promotes it.
struct Trio {
    master: Redis,
    replica: Redis,
    sentinel: Redis,
}

impl Trio {
    fn start(for_data: &str, for_sentinel: &str) -> Self {
        let for_data = format!("{for_data}repl-diskless-sync-delay 0\nreplica-announce-ip HOST\n");
        // It cannot be made a replica, so nothing but the sentinel's word tells that it is replaced.
        let master = Redis::with(&format!("{for_data}rename-command SLAVEOF \"\""));
        let port = master.address.port();
        let replica = Redis::with(&format!("{for_data}replicaof HOST {port}"));
        until("the replica to catch up", || {
            let info: String = redis::cmd("INFO").query(&mut master.connect()).unwrap();
            info.contains("state=online").then_some(())
        });
        let sentinel = Redis::with(&format!(
            "sentinel monitor main HOST {port} 1\nsentinel down-after-milliseconds main 600000\n\
             {for_sentinel}"
        ));
        let trio = Self { master, replica, sentinel };
        until("the sentinel to know the replica", || {
            let replicas: Vec<HashMap<String, String>> = trio.tell("replicas main").unwrap();
            replicas.iter().any(|one| one["master-link-status"] == "ok").then_some(())
        });
        trio
    }

    /// Sentinel may refuse, or give up half-way, and is then asked again.
    fn fail_over(&self) {
        until("the replica to be promoted", || {
            let master: HashMap<String, String> = self.tell("master main").unwrap();
            let is_done = master["port"] == self.replica.address.port().to_string();
            if !is_done && !master["flags"].contains("failover_in_progress") {
                let _: RedisResult<()> = self.tell("failover main");
            }
            is_done.then_some(())
        });
    }

    fn tell<T: FromRedisValue>(&self, words: &str) -> RedisResult<T> {
        let words: Vec<&str> = words.split(' ').collect();
        redis::cmd("SENTINEL").arg(words).query(&mut self.sentinel.connect())
    }
}

#[test]
fn the_leader_follows_when_a_master_dies_also_with_passwords_and_tls() {
    let mut cup = Cup::new(1);
    issue_certificates(&cup.place, "tls");
    let tls = redis_tls(&cup.place, "tls") + "tls-auth-clients no\n";
    let mut trio = Trio::start(
        &format!("{tls}requirepass data-secret\nmasterauth data-secret\n"),
        &format!("{tls}requirepass sentinel-secret\nsentinel auth-pass main data-secret"),
    );
    let (dead, alive) = (own_address(), trio.sentinel.address);
    let flags = format!("--redis rediss+sentinel://:data-secret@{dead},{alive}/main/0");
    let start = format!("coordinator --listen 127.0.0.1:0 --state state {flags}");
    cup.variables.insert("SHIAI_REDIS_CA", "tls/ca.pem".into());
    cup.run(&start).exited(1).said("set SHIAI_SENTINEL_PASSWORD");
    cup.variables.insert("SHIAI_SENTINEL_PASSWORD", "sentinel-secret".into());
    cup.run(&start.replace("/main", "/mian")).exited(1).said("it knows no master \"mian\"");
    cup.run(&start.replace(":data", ":wrong")).exited(1).said("set SHIAI_REDIS_PASSWORD");

    let (leader, _workers) = (cup.coordinator(0, &format!("{QUICK} {flags}")), cup.workers());
    let holder = cup.play_to_the_middle();
    trio.master.kill();
    cup.release(&holder);
    leader.await_role("waiting");
    trio.fail_over();
    cup.finish_in(&trio.replica);
    assert!(!leader.process.stderr().contains("-secret"));
}

#[test]
fn the_leader_leaves_a_live_master_that_was_replaced_and_passes_over_a_silent_sentinel() {
    let (mut cup, trio) = (Cup::new(1), Trio::start("", ""));
    let silent = TcpListener::bind(own_address()).unwrap();
    let (silent_address, alive) = (silent.local_addr().unwrap(), trio.sentinel.address);
    let flags = format!("--redis redis+sentinel://{silent_address},{alive}/main");
    let (leader, _workers) = (cup.coordinator(0, &format!("{QUICK} {flags}")), cup.workers());
    let holder = cup.play_to_the_middle();
    trio.fail_over();
    cup.release(&holder);
    leader.process.await_log("following Redis's new master");
    cup.finish_in(&trio.replica);
}
