//! Workers whose hosts keep failing.

use shiai_proto::state;
use shiai_rules::Verdict;
use shiai_tournament::Runnable;

use super::games::{fixture, plan, play, played};
use super::rig::{Rig, TIMING};
use crate::vet::Finding;

const CANARY: &str = " canary #0";

fn benched(slots: u32) -> Rig {
    let mut rig = Rig::with(plan("t", 8, 1), &[("a", slots)]);
    (0..3).for_each(|_| rig.fail("a"));
    rig
}

#[test]
fn three_faults_in_a_row_bench_a_worker_until_it_passes_a_canary() {
    let mut rig = benched(1);
    let worker = rig.engine.worker("a");
    assert_eq!((&*worker.state, &*worker.reason), ("benched", "the disk is on fire"));
    assert_eq!(rig.holds("a"), [CANARY]);
    rig.play("a");
    assert_eq!(rig.holds("a"), ["t game/0/0 #4"]);
    assert_eq!((&*rig.engine.worker("a").state, rig.progress("t").games_played), ("ready", 0));
}

#[test]
fn faults_between_good_games_do_not_add_up() {
    let mut rig = Rig::with(plan("t", 8, 1), &[("a", 1)]);
    for _ in 0..3 {
        (0..2).for_each(|_| rig.fail("a"));
        rig.play("a");
    }
    assert_eq!((&*rig.engine.worker("a").state, rig.progress("t").games_played), ("ready", 3));
}

#[test]
fn a_game_that_was_under_way_counts_but_does_not_release_its_worker() {
    let mut rig = benched(2);
    rig.play("a");
    assert_eq!(rig.progress("t").games_played, 1);
    assert_eq!(rig.holds("a"), [CANARY]);
}

#[test]
fn failed_canaries_come_ever_more_slowly_and_void_no_game() {
    let mut rig = benched(1);
    let mut rests = Vec::new();
    for _ in 0..9 {
        rig.fail("a");
        let failed = rig.now;
        while rig.holds("a").is_empty() && rig.now < failed + 10 * TIMING.0 {
            rig.pass(TIMING.tick());
        }
        assert_eq!(rig.holds("a"), [CANARY]);
        rests.push((rig.now - failed).as_secs_f64());
    }
    assert_eq!(rests, [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 30.0, 30.0, 30.0]);
    assert_eq!(rig.voids("t").len(), 3);
}

#[test]
fn a_canary_with_a_verdict_has_failed() {
    let mut rig = benched(1);
    let task = rig.task("a");
    let mut canary = fixture(&task);
    canary.programs[2] = Runnable::Failed("it took 90 ms".into());
    let mut record = play(canary);
    record.seats[2].verdict = Verdict::Timeout;
    rig.report("a", &task, Finding::of_game(&played(&record)));
    assert_eq!(rig.engine.worker("a").reason, "its canary game failed: it took 90 ms");
}

#[test]
fn a_tournament_says_so_when_its_workers_fail_canary_after_canary() {
    let mut rig = benched(1);
    for _ in 0..10 {
        assert_eq!(rig.progress("t").reason, "");
        rig.fail("a");
        rig.pass(3 * TIMING.0);
    }
    let progress = rig.progress("t");
    let reason =
        "every worker keeps failing, such as a: its canary game failed: the disk is on fire";
    assert_eq!((&*progress.state, &*progress.reason), (state::RUNNING, reason));
    rig.join("b", 1);
    assert_eq!(rig.progress("t").reason, "");
}
