//! Workers that die, freeze, are cut off or leave, each in the middle of a game.

use nix::sys::signal::Signal::{SIGCONT, SIGKILL, SIGSTOP, SIGTERM};

use super::props::{Cup, PATIENT, Proxy, QUICK};
use crate::rig::{Redis, until};

fn await_worker(cup: &Cup, name: &str, state: &str) {
    until(&format!("{name} to be {state}"), || {
        let status = cup.status();
        let mut workers = status["workers"].as_array().unwrap().iter();
        workers.any(|one| one["name"] == name && one["state"] == state).then_some(())
    });
}

#[test]
fn a_killed_workers_game_is_played_by_another() {
    let (mut cup, redis) = (Cup::new(1), Redis::start());
    let _leader = cup.coordinator(0, &format!("{QUICK} --redis {}", redis.url));
    let workers = cup.workers();
    workers[&cup.play_to_the_middle()].signal(SIGKILL);
    cup.finish_in(&redis);
    assert!(cup.count("voided_attempts") > 0);
}

#[test]
fn a_worker_that_is_restarted_gives_its_game_back_at_once() {
    let mut cup = Cup::new(1);
    let _leader = cup.coordinator(0, PATIENT);
    let worker = cup.worker("a", "");
    cup.play_to_the_middle();
    drop(worker);
    let _worker = cup.worker("a", "");
    cup.finish();
    assert_eq!(cup.count("voided_attempts"), 1);
    cup.run("games --section 2").printed("attempt 1 on a was voided: the worker or its connection");
}

#[test]
fn a_frozen_workers_game_moves_on_and_it_works_again_when_thawed() {
    let (mut cup, redis) = (Cup::new(1), Redis::start());
    let _leader = cup.coordinator(0, &format!("{QUICK} --redis {}", redis.url));
    let mut workers = cup.workers();
    let name = cup.play_to_the_middle();
    let frozen = workers.remove(&name).unwrap();
    frozen.signal(SIGSTOP);
    cup.hold_after(3);
    cup.release(&name);
    frozen.signal(SIGCONT);
    drop(workers);
    cup.finish_in(&redis);
    assert!(cup.count("voided_attempts") > 0);
}

#[test]
fn the_late_report_of_a_worker_that_was_cut_off_does_not_count() {
    let (mut cup, redis) = (Cup::new(1), Redis::start());
    let _leader = cup.coordinator(0, &format!("{QUICK} --redis {}", redis.url));
    let link = Proxy::to(cup.addresses[0]);
    let remote = cup.worker("remote", &format!("--coordinator {}", link.address));
    cup.play_to_the_middle();
    link.cut();
    cup.release("remote");
    let _near = cup.worker("near", "");
    cup.hold_after(3);
    remote.await_log("lost the coordinator");
    link.heal();
    await_worker(&cup, "remote", "ready");
    cup.finish_in(&redis);
    assert!(cup.count("voided_attempts") > 0);
}

#[test]
fn a_worker_drains_at_sigterm_or_on_request_and_voids_nothing() {
    let mut cup = Cup::new(1);
    let _leader = cup.coordinator(0, PATIENT);
    let first = cup.worker("first", "");
    cup.play_to_the_middle();
    first.signal(SIGTERM);
    await_worker(&cup, "first", "draining");
    let played = cup.count("games_played");
    cup.release("first");
    first.wait().succeeded();
    assert_eq!(cup.count("games_played"), played + 1);

    let second = cup.worker("second", "");
    cup.hold_after(4);
    cup.run("drain second").succeeded().printed("second is draining, with 1 job to finish");
    cup.run("drain nobody").exited(2).said("there is no worker \"nobody\"");
    cup.release("second");
    second.wait().succeeded();

    let _third = cup.worker("third", "");
    cup.finish();
    assert_eq!(cup.count("voided_attempts"), 0);
}

#[test]
fn a_second_sigterm_stops_a_worker_in_the_middle_of_its_game() {
    let mut cup = Cup::new(1);
    let _leader = cup.coordinator(0, PATIENT);
    let worker = cup.worker("a", "");
    cup.play_to_the_middle();
    let played = cup.count("games_played");
    worker.signal(SIGTERM);
    await_worker(&cup, "a", "draining");
    worker.signal(SIGTERM);
    worker.wait().succeeded();
    assert_eq!(cup.count("games_played"), played);
}

#[test]
fn a_frozen_worker_does_not_keep_its_core_from_another() {
    let (mut cup, core) = (Cup::new(1), shiai_sandbox::Cores::detect().unwrap().all()[0]);
    let mut only = nix::sched::CpuSet::new();
    only.set(core).unwrap();
    let _leader = cup.coordinator(0, QUICK);
    let this_thread = nix::unistd::Pid::from_raw(0);
    let all = nix::sched::sched_getaffinity(this_thread).unwrap();
    // The workers inherit this thread's one core.
    nix::sched::sched_setaffinity(this_thread, &only).unwrap();
    let frozen = cup.worker("a", "");
    cup.play_to_the_middle();
    frozen.signal(SIGSTOP);
    std::os::unix::fs::symlink(cup.place.path("locks-a"), cup.place.path("locks-b")).unwrap();
    let _other = cup.worker("b", "");
    nix::sched::sched_setaffinity(this_thread, &all).unwrap();
    cup.finish();
}
