//! What other clients see in Redis, and what Redis may do to a coordinator.

use std::time::Duration;

use super::{
    Change, Redis, RedisServer, RedisUrl, Store, TIMING, Turnover, events, journal, leased,
    open_redis, sorted, step, turnovers,
};
use crate::Error;
use crate::timing::Timing;

fn start() -> (RedisServer, Redis) {
    let server = RedisServer::start(&[]);
    let mut store = open_redis(&server, "first/1");
    store.lead().unwrap();
    (server, store)
}

fn leaderboard(server: &RedisServer) -> Vec<(String, i64)> {
    server.ask(&["ZREVRANGE", "shiai:{t}:leaderboard", "0", "-1", "WITHSCORES"])
}

/// The group's pending entries: id, consumer, milliseconds idle and deliveries.
fn pending(server: &RedisServer) -> Vec<(String, String, u64, u64)> {
    server.ask(&["XPENDING", "shiai:{t}:queue", "workers", "-", "+", "10"])
}

#[test]
fn leases_are_consumer_group_entries_that_heartbeats_renew() {
    const DAY_MS: u64 = 86_400_000;
    let (server, mut store) = start();
    let queue = [("a", Turnover::Waits), ("b", Turnover::Waits), ("b", leased("w"))];
    store.commit("t", &turnovers(0, &queue)).unwrap();
    assert_eq!(server.ask::<u64>(&["XLEN", "shiai:{t}:queue"]), 2);
    let [(id, consumer, ..)] = &pending(&server)[..] else { panic!("one job is leased") };
    assert_eq!(consumer, "w");
    let entry: Vec<(String, Vec<String>)> = server.ask(&["XRANGE", "shiai:{t}:queue", id, id]);
    assert_eq!(entry[0].1, ["job", "b"]);

    let day = DAY_MS.to_string();
    server.ask::<()>(&["XCLAIM", "shiai:{t}:queue", "workers", "w", "0", id, "IDLE", &day]);
    assert!(pending(&server)[0].2 >= DAY_MS);
    store.commit("t", &turnovers(0, &[("b", Turnover::RenewedBy("w".into()))])).unwrap();
    assert!(pending(&server)[0].2 < DAY_MS);

    store.commit("t", &turnovers(0, &[("b", Turnover::Leaves)])).unwrap();
    assert_eq!(pending(&server), []);
    store.commit("t", &turnovers(0, &[("a", Turnover::Leaves)])).unwrap();
    assert_eq!(server.ask::<Vec<String>>(&["KEYS", "*queue*"]), [""; 0]);
}

#[test]
fn the_leaderboard_is_a_sorted_set_of_the_latest_totals() {
    let (server, mut store) = start();
    let totals = vec![("侍".into(), 5), ("b".into(), -3), ("c".into(), 9), ("侍".into(), 305)];
    store.commit("t", &Change { totals, ..events(0, &["a"]) }).unwrap();
    let expected = [("侍".into(), 305), ("c".into(), 9), ("b".into(), -3)];
    assert_eq!(leaderboard(&server), expected);
    store.commit("t", &step(0, "refused")).unwrap_err();
    assert_eq!(leaderboard(&server), expected);
}

#[test]
fn no_reader_sees_a_result_without_its_total() {
    const RESULTS: u64 = 300;
    let (server, mut store) = start();
    let (mut reader, mut look) = (server.connect(), ::redis::pipe());
    look.atomic().cmd("XLEN").arg("shiai:{t}:journal").zscore("shiai:{t}:leaderboard", "e");
    let writer = std::thread::spawn(move || {
        for after in 0..RESULTS {
            let totals = vec![("e".into(), after as i64 + 1)];
            store.commit("t", &Change { totals, ..events(after, &["a point"]) }).unwrap();
        }
    });
    loop {
        let was_last = writer.is_finished();
        let (results, total): (u64, Option<u64>) = look.query(&mut reader).unwrap();
        assert_eq!(results, total.unwrap_or(0));
        if was_last {
            break assert_eq!(results, RESULTS);
        }
    }
}

#[test]
fn a_result_is_not_stored_if_its_total_cannot_be() {
    let (server, mut store) = start();
    server.ask::<()>(&["SET", "shiai:{t}:leaderboard", "mine"]);
    store.commit("t", &step(0, "a")).unwrap_err();
    assert!(journal(&mut store, "t").is_empty());
    server.ask::<()>(&["DEL", "shiai:{t}:leaderboard"]);
    store.commit("t", &step(0, "a")).unwrap();
    assert_eq!(leaderboard(&server), [("a".into(), 7)]);
}

#[test]
fn a_full_redis_takes_nothing_of_a_step_until_it_has_room() {
    let (server, mut store) = start();
    store.commit("t", &step(0, "a")).unwrap();
    server.ask::<()>(&["CONFIG", "SET", "maxmemory", "1"]);
    let refusal = store.commit("t", &step(1, "b"));
    assert!(matches!(&refusal, Err(Error::Outage(why)) if why.contains("memory")), "{refusal:?}");
    assert_eq!(journal(&mut store, "t"), ["a"]);
    assert_eq!(leaderboard(&server), [("a".into(), 7)]);
    server.ask::<()>(&["CONFIG", "SET", "maxmemory", "0"]);
    store.commit("t", &step(1, "b")).unwrap();
}

#[test]
fn the_lead_runs_out_unless_it_is_kept() {
    let (server, mut store) = start();
    let lead = TIMING.lead().as_millis() as i64;
    assert!((1..=lead).contains(&server.ask(&["PTTL", "shiai:leader"])));
    server.ask::<()>(&["PEXPIRE", "shiai:leader", &(lead / 2).to_string()]);
    store.keep_lead().unwrap();
    assert!((lead / 2 + 1..=lead).contains(&server.ask(&["PTTL", "shiai:leader"])));
}

#[test]
fn the_lead_is_extended_again_after_a_tick() {
    let (server, timing) = (RedisServer::start(&[]), Timing(Duration::from_secs(40)));
    let url = RedisUrl::parse(&server.url(), None).unwrap();
    let mut store = Redis::new(url, "first/1".into(), timing);
    store.lead().unwrap();
    store.keep_lead().unwrap();
    server.ask::<()>(&["PERSIST", "shiai:leader"]);
    std::thread::sleep(timing.tick());
    store.keep_lead().unwrap();
    assert!(server.ask::<i64>(&["PTTL", "shiai:leader"]) > 0);
}

#[test]
fn a_name_is_plain_text_in_its_keys_and_deleting_leaves_none() {
    let (server, mut store) = start();
    for name in ["春の予選", "{a}", "}", "*", "a b:[c]?"] {
        store.commit(name, &step(0, "a")).unwrap();
        let parts = ["journal", "leaderboard", "queue", "queued", "records"];
        let keys: Vec<String> = server.ask(&["KEYS", "shiai:{*"]);
        assert_eq!(sorted(keys), parts.map(|part| format!("shiai:{{{name}}}:{part}")));
        store.delete(name).unwrap();
    }
    assert_eq!(server.ask::<Vec<String>>(&["KEYS", "shiai:{*"]), [""; 0]);
}

fn assert_newer(outcome: Result<(), Error>) {
    let Err(Error::Fatal(why)) = outcome else { panic!("{outcome:?}") };
    assert!(why.contains("has format version 2, and this shiai reads version 1"), "{why}");
}

#[test]
fn a_newer_format_is_refused() {
    let (server, _) = start();
    assert_eq!(server.ask::<u32>(&["INCR", "shiai:version"]), 2);
    assert_newer(open_redis(&server, "first/1").lead());
    assert_newer(open_redis(&server, "").names().map(drop));
}

#[test]
fn a_standby_does_not_take_over_a_format_that_became_newer_while_it_waited() {
    let (server, mut leader) = start();
    let mut standby = open_redis(&server, "second/1");
    assert!(matches!(standby.lead(), Err(Error::Standby(_))));
    server.ask::<()>(&["INCR", "shiai:version"]);
    leader.resign();
    standby.lead().unwrap_err();
    assert_newer(standby.lead());
    assert!(!server.ask::<bool>(&["EXISTS", "shiai:leader"]));
}
