//! A Redis that dies, and comes back whole, shorter or empty.

use std::fs;

use nix::sys::signal::Signal::{SIGCONT, SIGSTOP};
use redis::Commands;

use super::props::{Cup, PATIENT, QUICK, STEADY};
use crate::rig::{Redis, Running, until};

const DATA: &str = "appendonlydir";

#[test]
fn the_cluster_waits_for_a_killed_redis_and_goes_on() {
    let (mut cup, mut redis) = (Cup::new(1), Redis::start());
    let flags = format!("{QUICK} --redis {}", redis.url);
    let (leader, _workers) = (cup.coordinator(0, &flags), cup.workers());
    let holder = cup.play_to_the_middle();
    redis.kill();
    cup.release(&holder);
    leader.await_role("waiting");
    cup.run("status").exited(1).said(&format!("cannot use Redis at {}", redis.url));

    drop(leader);
    let leader = cup.coordinator(0, &flags);
    leader.await_role("waiting");
    redis.restart();
    cup.finish_in(&redis);
    assert_eq!(cup.count("lost_events"), 0);
}

#[test]
fn a_journal_that_comes_back_shorter_is_noticed_and_made_up() {
    let (mut cup, mut redis) = (Cup::new(1), Redis::start());
    let leader = cup.coordinator(0, &format!("{QUICK} --redis {}", redis.url));
    let _workers = cup.workers();
    let holder = cup.play_to_the_middle();
    let backup = redis.path("backup");
    let mut copy = cup.place.program("cp");
    Running::start(copy.arg("-r").arg(redis.path(DATA)).arg(&backup)).wait().succeeded();
    let backed_up = cup.count("sections_played");
    cup.release(&holder);
    cup.hold_after(backed_up + 1);
    redis.kill();
    fs::remove_dir_all(redis.path(DATA)).unwrap();
    fs::rename(backup, redis.path(DATA)).unwrap();
    redis.restart();
    leader.process.await_log("the journal has come back shorter");
    cup.finish_in(&redis);
    assert!(cup.count("lost_events") > 0);
    cup.ask("status").printed("the store lost");
}

#[test]
fn a_redis_that_comes_back_empty_is_refilled_by_the_leader_and_not_taken_by_the_standby() {
    let (mut cup, mut redis) = (Cup::new(2), Redis::start());
    let flags = format!("{STEADY} --redis {} --blobs blobs", redis.url);
    let [leader, standby] = [0, 1].map(|number| cup.coordinator(number, &flags));
    let _workers = cup.workers();
    cup.play_to_the_middle();
    // Frozen, so that the standby is the first to find Redis back.
    leader.process.signal(SIGSTOP);
    redis.kill();
    standby.await_role("waiting");
    fs::remove_dir_all(redis.path(DATA)).unwrap();
    redis.restart();
    until("the standby to list the tournaments", || {
        let calls = redis::cmd("INFO").arg("commandstats").query::<String>(&mut redis.connect());
        calls.unwrap().contains("smembers").then_some(())
    });
    assert_eq!(redis.connect().exists("shiai:leader"), Ok(false));
    leader.process.signal(SIGCONT);
    cup.finish_in(&redis);
    assert!(cup.count("lost_events") >= 6);
}

#[test]
fn a_redis_with_no_memory_left_holds_the_cluster_up_until_it_has() {
    let (mut cup, redis) = (Cup::new(1), Redis::start());
    let leader = cup.coordinator(0, &format!("{QUICK} --redis {}", redis.url));
    let _workers = cup.workers();
    let limit = |bytes: u32| {
        let mut set = redis::cmd("CONFIG");
        set.arg("SET").arg("maxmemory").arg(bytes).exec(&mut redis.connect()).unwrap();
    };
    let holder = cup.play_to_the_middle();
    limit(1);
    cup.release(&holder);
    leader.process.await_log("maxmemory");
    limit(0);
    cup.finish_in(&redis);
}

#[test]
fn settings_that_can_lose_results_are_warned_of_at_the_start() {
    for (settings, warning) in [
        ("", None),
        ("appendonly no", Some("set appendonly yes")),
        ("appendfsync everysec", Some("set appendfsync always")),
        ("maxmemory 1gb\nmaxmemory-policy allkeys-lru", Some("set maxmemory-policy noeviction")),
    ] {
        let (cup, redis) = (Cup::new(1), Redis::with(settings));
        let log = cup.coordinator(0, &format!("--redis {}", redis.url)).process.stderr();
        let warnings: Vec<&str> = log.lines().filter(|line| line.contains("WARN")).collect();
        assert_eq!(warnings.len(), warning.iter().len(), "{log}");
        assert!(warning.is_none_or(|text| warnings[0].contains(text)), "{log}");
    }
}

#[test]
fn a_standby_leaves_an_emptied_redis_to_the_last_leader_even_after_its_own_restart() {
    let (cup, redis) = (Cup::new(2), Redis::start());
    let flags = format!("{STEADY} --redis {} --blobs blobs", redis.url);
    let [leader, standby] = [0, 1].map(|number| cup.coordinator(number, &flags));
    cup.submit();
    standby.await_role("standby");
    drop((standby, leader));
    let mut connection = redis.connect();
    redis::cmd("FLUSHALL").exec(&mut connection).unwrap();
    redis::cmd("CONFIG").arg("RESETSTAT").exec(&mut connection).unwrap();
    let patient = format!("{PATIENT} --redis {} --blobs blobs", redis.url);
    let _standby =
        cup.start(&format!("coordinator --listen 127.0.0.1:0 --state state-1 {patient}"));
    until("the standby to look", || {
        let calls = redis::cmd("INFO").arg("commandstats").query::<String>(&mut connection);
        calls.unwrap().contains("smembers").then_some(())
    });
    assert_eq!(connection.exists("shiai:leader"), Ok(false));
    let _leader = cup.coordinator(0, &flags);
    assert_eq!(cup.progress()["state"], "running");
}
