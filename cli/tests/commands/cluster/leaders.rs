//! Leaders that die, freeze, are cut off or leave, with and without a standby.

use nix::sys::signal::Signal::{SIGCONT, SIGKILL, SIGSTOP, SIGTERM};
use shiai_proto::v1::{StatusRequest, TournamentName};

use super::props::{Cup, PATIENT, Proxy, QUICK, SECTIONS, STEADY, connect};
use crate::rig::{Redis, until};

fn resumes_after_a_kill_without_replaying_a_game(store: &str) {
    let mut cup = Cup::new(1);
    let leader = cup.coordinator(0, &format!("{PATIENT} {store}"));
    let workers = cup.workers();
    let holder = cup.play_to_the_middle();
    leader.process.signal(SIGKILL);
    workers[&holder].await_log("lost the coordinator");
    cup.release(&holder);
    drop(leader);
    let _leader = cup.coordinator(0, &format!("{PATIENT} {store}"));
    cup.finish();
    // Another game's assignment may have been stored and never sent.
    let games = cup.run("games --entrant doorman --json").json_lines();
    assert!(games.iter().all(|game| game["voided"].as_array().unwrap().is_empty()), "{games:?}");
}

#[test]
fn a_killed_leader_resumes_from_the_embedded_store() {
    resumes_after_a_kill_without_replaying_a_game("");
}

#[test]
fn a_killed_leader_resumes_from_redis() {
    let redis = Redis::start();
    resumes_after_a_kill_without_replaying_a_game(&format!("--redis {}", redis.url));
}

#[test]
fn a_frozen_leader_with_no_standby_goes_on_when_thawed() {
    let redis = Redis::start();
    for store in [String::new(), format!("--redis {}", redis.url)] {
        let mut cup = Cup::new(1);
        let leader = cup.coordinator(0, &format!("{QUICK} {store}"));
        let workers = cup.workers();
        let holder = cup.play_to_the_middle();
        leader.process.signal(SIGSTOP);
        cup.release(&holder);
        workers[&holder].await_log("lost the coordinator");
        let has_lock = || redis::Commands::exists(&mut redis.connect(), "shiai:leader") == Ok(true);
        until("the lead to run out", || (!has_lock()).then_some(()));
        leader.process.signal(SIGCONT);
        cup.finish();
    }
}

#[test]
fn a_standby_takes_over_from_a_killed_leader_and_a_waiting_submit_follows() {
    let (mut cup, redis) = (Cup::new(2), Redis::start());
    let flags = format!("{QUICK} --redis {} --blobs blobs", redis.url);
    let (nodes, _workers) = ([0, 1].map(|number| cup.coordinator(number, &flags)), cup.workers());
    cup.play_to_the_middle();
    let waiting = until("a submit that finds a leader", || {
        let submit = cup.start("submit cup.toml --wait");
        let first = until("a line", || Some(submit.stderr()).filter(|log| log.contains('\n')));
        first.contains("cup is there already").then_some(submit)
    });
    until("a leader", || nodes.iter().find(|node| node.leads())).process.signal(SIGKILL);
    cup.finish_in(&redis);
    waiting.wait().succeeded().printed("cup: finished");
}

#[test]
fn a_leader_hands_over_at_sigterm_without_waiting_for_its_lock() {
    let (mut cup, redis) = (Cup::new(2), Redis::start());
    let flags = format!("{PATIENT} --redis {} --blobs blobs", redis.url);
    let (leader, _workers) = (cup.coordinator(0, &flags), cup.workers());
    cup.play_to_the_middle();
    let standby = cup.coordinator(1, &flags.replace(PATIENT, QUICK));
    standby.await_role("standby");
    leader.process.signal(SIGTERM);
    leader.process.wait().succeeded();
    cup.finish_in(&redis);
}

#[test]
fn a_frozen_leader_is_replaced_and_cannot_write_when_thawed() {
    let (mut cup, redis) = (Cup::new(2), Redis::start());
    let shared = format!("--redis {} --blobs blobs", redis.url);
    let (old, _workers) = (cup.coordinator(0, &format!("{QUICK} {shared}")), cup.workers());
    let holder = cup.play_to_the_middle();
    let new = cup.coordinator(1, &format!("{STEADY} {shared}"));
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let mut admin = runtime.block_on(connect(&old.url)).admin();
    let _ = runtime.block_on(admin.get_status(StatusRequest::default()));

    old.process.signal(SIGSTOP);
    cup.release(&holder);
    new.await_role("leader");
    // It wakes up to a report and to this, and believes that it leads.
    let cancel = runtime.spawn(async move { admin.cancel(TournamentName::default()).await });
    cup.hold_after(4);
    old.process.signal(SIGCONT);
    runtime.block_on(cancel).unwrap().unwrap_err();
    old.await_role("standby");
    cup.finish_in(&redis);
}

#[test]
fn a_leader_that_is_cut_off_from_redis_is_replaced_and_its_late_writes_are_refused() {
    let (mut cup, redis) = (Cup::new(2), Redis::start());
    let link = Proxy::to(redis.address);
    let old = cup.coordinator(0, &format!("{QUICK} --redis {} --blobs blobs", link.address));
    let _workers = cup.workers();
    let holder = cup.play_to_the_middle();
    let new = cup.coordinator(1, &format!("{STEADY} --redis {} --blobs blobs", redis.url));
    link.cut();
    cup.release(&holder);
    new.await_role("leader");
    old.await_role("waiting");
    cup.hold_after(4);
    link.heal();
    old.await_role("standby");
    cup.finish_in(&redis);
}

#[test]
fn one_kill_after_another_just_as_results_arrive_changes_nothing() {
    let (mut cup, mut redis) = (Cup::new(1), Redis::start());
    let flags = format!("{QUICK} --redis {}", redis.url);
    let (mut leader, mut workers) = (cup.coordinator(0, &flags), cup.workers());
    cup.submit();
    for round in 0..SECTIONS - 1 {
        let holder = cup.hold_after(0);
        cup.release(&holder);
        match round % 3 {
            0 => {
                drop(leader);
                leader = cup.coordinator(0, &flags);
            }
            1 => redis.restart(),
            _ => {
                workers.remove(&holder);
                workers.insert(holder.clone(), cup.worker(&holder, ""));
            }
        }
    }
    cup.finish_in(&redis);
}

#[test]
fn a_standby_without_the_leaders_blobs_says_so() {
    let (mut cup, redis) = (Cup::new(2), Redis::start());
    let flags = format!("{QUICK} --redis {}", redis.url);
    let leader = cup.coordinator(0, &flags);
    cup.submit();
    drop(leader);
    let (standby, _worker) = (cup.coordinator(1, &flags), cup.worker("a", ""));
    standby.process.await_log("a leader and its standbys need the same --blobs");
    assert_eq!(cup.count("games_played"), 0);
}
