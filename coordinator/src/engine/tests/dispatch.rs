//! Who gets which job.

use shiai_proto::state;
use shiai_tournament::Runnable;

use super::games::{fixture, plan, play, played};
use super::rig::{Rig, TIMING, fault_free};
use crate::vet::Finding;

#[test]
fn a_short_section_spreads_over_the_workers() {
    let rig = Rig::with(plan("t", 3, 1), &[("a", 4), ("b", 4), ("c", 4)]);
    assert_eq!(["a", "b", "c"].map(|name| rig.holds(name).len()), [1, 1, 1]);
}

#[test]
fn the_games_of_the_slowest_players_start_first_and_the_outcome_is_the_same() {
    let (plan, tables) = (plan("t", 8, 4), 8);
    let mut rig = Rig::with(plan.clone(), &[("a", 1)]);
    let pace = |program: &Runnable| match program {
        Runnable::House(name) => name["bot-".len()..].parse::<u64>().unwrap().pow(2),
        other => panic!("{other:?}"),
    };
    let mut play_one = || {
        let task = rig.task("a");
        let paces: Vec<u64> = fixture(&task).programs.iter().map(pace).collect();
        let mut record = play(fixture(&task));
        record.turns.iter_mut().for_each(|turn| turn.wall_us = paces[turn.seat]);
        rig.report("a", &task, Finding::of_game(&played(&record)));
        paces.iter().sum()
    };
    let lengths: Vec<u64> = (0..4 * tables).map(|_| play_one()).collect();
    let longest_first = lengths.chunks(tables).map(|games| games.is_sorted_by(|a, b| a >= b));
    assert_eq!(longest_first.collect::<Vec<_>>(), [false, true, true, true], "{lengths:?}");
    assert_eq!(rig.finish("t"), fault_free(&plan));
}

#[test]
fn the_outcome_depends_on_the_seed_and_not_on_the_workers() {
    let mut plan = plan("t", 3, 3);
    let standings = Rig::with(plan.clone(), &[("a", 1), ("b", 5)]).finish("t");
    assert_eq!(standings, fault_free(&plan));
    plan.seed += 1;
    assert_ne!(standings.digest, fault_free(&plan).digest);
}

#[test]
fn a_retry_waits_for_a_worker_where_it_has_not_failed() {
    let mut rig = Rig::with(plan("t", 2, 1), &[("a", 1), ("b", 1)]);
    rig.fail("a");
    assert!(rig.holds("a").is_empty());
    rig.play("b");
    assert_eq!(rig.holds("b"), ["t game/0/0 #2"]);
}

#[test]
fn a_retry_stays_if_there_is_nowhere_else() {
    let mut rig = Rig::with(plan("t", 2, 1), &[("a", 1), ("b", 1)]);
    rig.fail("a");
    rig.act(|engine, _| engine.drain("b")).unwrap();
    assert_eq!(rig.holds("a"), ["t game/0/0 #2"]);
}

#[test]
fn a_game_that_fails_everywhere_pauses_its_tournament_until_it_is_resumed() {
    let mut plan = plan("t", 1, 2);
    plan.limits.attempts = 4;
    let mut rig = Rig::with(plan.clone(), &[("a", 1), ("b", 1)]);
    ["a", "b", "a", "b"].into_iter().for_each(|name| rig.fail(name));
    rig.reload();
    ["a", "b"].into_iter().for_each(|name| rig.call_again(name));
    rig.pass(TIMING.0);
    let progress = rig.progress("t");
    assert_eq!((&*progress.state, progress.games_played), (state::PAUSED, 0));
    let reason = "section 0 table 0 was voided 4 times in a row, last on b: the disk is on fire";
    assert_eq!(progress.reason, reason);
    assert!(rig.holds("a").is_empty() && rig.holds("b").is_empty());

    rig.act(|engine, _| engine.resume("t")).unwrap();
    rig.fail("a");
    assert_eq!(rig.holds("b"), ["t game/0/0 #6"]);
    assert_eq!(rig.finish("t"), fault_free(&plan));
}

fn running(rig: &Rig) -> [u32; 2] {
    ["t", "u"].map(|name| rig.progress(name).jobs_running)
}

#[test]
fn a_newcomer_gets_the_slots_that_come_free_until_it_has_its_share() {
    let mut rig = Rig::with(plan("t", 12, 1), &[("a", 4)]);
    rig.submit(plan("u", 12, 1));
    assert_eq!(running(&rig), [4, 0]);
    for expected in [[3, 1], [2, 2], [2, 2], [2, 2], [2, 2], [2, 2]] {
        rig.play("a");
        assert_eq!(running(&rig), expected);
    }
}

#[test]
fn tournaments_take_turns_at_a_single_slot() {
    let mut rig = Rig::with(plan("t", 3, 1), &[("a", 1)]);
    rig.submit(plan("u", 3, 1));
    for expected in [[0, 1], [1, 0], [0, 1], [1, 0]] {
        rig.play("a");
        assert_eq!(running(&rig), expected);
    }
}

#[test]
fn slots_that_one_tournament_cannot_use_go_to_another() {
    let mut rig = Rig::with(plan("t", 1, 5), &[]);
    rig.submit(plan("u", 8, 1));
    rig.join("a", 6);
    assert_eq!(running(&rig), [1, 5]);
}
