//! What becomes of a worker's games when it falls silent, hangs up, returns or drains.

use shiai_proto::v1::Hello;
use tonic::Code;

use super::games::{honest, plan};
use super::rig::{Rig, TIMING, hello};

/// `a` holds the only game, and `b` is idle.
fn one_game() -> Rig {
    Rig::with(plan("t", 1, 1), &[("a", 1), ("b", 1)])
}

#[test]
fn heartbeats_keep_a_lease_for_as_long_as_a_game_takes() {
    let mut rig = one_game();
    rig.pass(10 * TIMING.0);
    rig.play("a");
    assert_eq!((rig.progress("t").games_played, rig.voids("t").len()), (1, 0));
}

#[test]
fn a_silent_workers_game_is_elsewhere_within_the_failover_time() {
    let mut rig = one_game();
    rig.worker("a").silent = true;
    rig.pass(TIMING.0 / 2);
    assert!(rig.holds("b").is_empty());
    rig.pass(TIMING.0 / 2);
    assert_eq!(rig.holds("b"), ["t game/0/0 #2"]);
    assert_eq!(rig.voids("t"), ["a: the worker fell silent"]);
    assert_eq!(rig.worker("a").hung_up.as_deref(), Some("the worker's leases have run out"));
    rig.call_again("a");
    assert!(rig.holds("a").is_empty());
}

#[test]
fn a_worker_that_hangs_up_is_given_up_sooner() {
    let mut rig = one_game();
    rig.hang_up("a");
    assert_eq!(rig.engine.worker("a").state, "disconnected");
    rig.pass(TIMING.grace());
    assert_eq!(rig.holds("b"), ["t game/0/0 #2"]);
    assert_eq!(rig.voids("t"), ["a: the worker was lost"]);
}

#[test]
fn a_worker_that_calls_again_in_time_keeps_its_lease() {
    let mut rig = one_game();
    rig.hang_up("a");
    rig.pass(TIMING.grace() / 2);
    rig.call_again("a");
    rig.pass(2 * TIMING.0);
    rig.play("a");
    assert_eq!((rig.progress("t").games_played, rig.voids("t").len()), (1, 0));
}

#[test]
fn a_result_whose_acknowledgement_was_lost_is_settled_on_the_next_call() {
    let mut rig = one_game();
    let task = rig.task("a");
    rig.hang_up("a");
    rig.report("a", &task, honest(&task));
    assert_eq!((rig.progress("t").games_played, rig.holds("a").len()), (1, 1));
    rig.call_again("a");
    assert!(rig.holds("a").is_empty() && rig.voids("t").is_empty());
}

#[test]
fn the_end_of_an_earlier_call_does_not_end_a_later_one() {
    let mut rig = one_game();
    let earlier = rig.worker("a").link.clone();
    rig.call_again("a");
    rig.act(|engine, now| engine.disconnect("a", &earlier, now));
    rig.pass(TIMING.0);
    assert_eq!((&*rig.engine.worker("a").state, rig.voids("t").len()), ("ready", 0));
}

#[test]
fn a_restarted_worker_loses_its_leases_at_once() {
    let mut rig = one_game();
    rig.hang_up("a");
    rig.call(Hello { instance: 2, ..hello("a", 1) }, Vec::new()).unwrap();
    assert_eq!(rig.voids("t"), ["a: the worker or its connection was restarted"]);
    assert_eq!(rig.holds("b"), ["t game/0/0 #2"]);
}

#[test]
fn a_coordinator_that_was_held_up_does_not_blame_its_workers() {
    let mut rig = one_game();
    rig.now += 3 * TIMING.0;
    rig.try_flush().unwrap();
    assert!(rig.voids("t").is_empty());
    rig.worker("a").silent = true;
    rig.pass(TIMING.0);
    assert_eq!(rig.voids("t"), ["a: the worker fell silent"]);
}

#[test]
fn a_draining_worker_finishes_what_it_holds_and_gets_no_more() {
    let mut rig = Rig::with(plan("t", 3, 1), &[("a", 2)]);
    rig.act(|engine, _| engine.drain("a")).unwrap();
    assert!(rig.worker("a").told_to_drain);
    rig.play("a");
    rig.call_again("a");
    assert!(rig.worker("a").told_to_drain);
    rig.play("a");
    assert!(rig.holds("a").is_empty());
    rig.hang_up("a");
    assert!(rig.engine.status("").unwrap().workers.is_empty());
    let progress = rig.progress("t");
    assert_eq!((progress.games_played, progress.jobs_waiting, progress.voided_attempts), (2, 1, 0));
    assert_eq!(rig.engine.drain("a").unwrap_err().code(), Code::NotFound);
}

#[test]
fn a_drain_reaches_a_worker_that_has_not_found_the_new_leader_yet() {
    let mut rig = one_game();
    rig.reload();
    rig.act(|engine, _| engine.drain("a")).unwrap();
    rig.call_again("a");
    assert!(rig.worker("a").told_to_drain);
}

#[test]
fn a_drain_does_not_outlive_the_process_that_was_told() {
    let mut rig = one_game();
    rig.act(|engine, _| engine.drain("a")).unwrap();
    rig.hang_up("a");
    rig.call(Hello { instance: 2, ..hello("a", 1) }, Vec::new()).unwrap();
    assert_eq!(rig.engine.worker("a").state, "ready");
}
