//! A store that comes back with less than it had acknowledged.

use shiai_proto::state;
use tempfile::TempDir;

use super::games::{honest, plan};
use super::rig::{Rig, TIMING, fault_free, take_office};
use crate::engine::Engine;
use crate::memo::Memo;

/// Three of six games are played, and the store has restarted with the first only.
/// Also returns how many events that cost.
fn shortened() -> (Rig, u64) {
    let mut rig = Rig::with(plan("t", 2, 3), &[("a", 1)]);
    rig.play("a");
    let writes = rig.server.state().writes();
    (0..2).for_each(|_| rig.play("a"));
    let before = rig.stored("t").journal.len();
    rig.server.state().restart_with(writes);
    let lost = before - rig.stored("t").journal.len();
    (rig, lost as u64)
}

/// Swaps in the memo of a coordinator with a state folder of its own.
fn another_memo(rig: &mut Rig) -> (Memo, TempDir) {
    let folder = TempDir::new().unwrap();
    (std::mem::replace(&mut rig.memo, Memo::new(folder.path())), folder)
}

#[test]
fn a_shorter_journal_is_noticed_and_its_games_are_played_again() {
    let (mut rig, lost) = shortened();
    let from_the_lost_future = rig.task("a");
    rig.reload();
    rig.call_again("a");
    rig.report("a", &from_the_lost_future, honest(&from_the_lost_future));
    let progress = rig.progress("t");
    assert_eq!((progress.games_played, progress.lost_events), (1, lost));
    assert_eq!(rig.finish("t"), fault_free(&plan("t", 2, 3)));
}

#[test]
fn a_restarted_coordinator_restores_a_tournament_that_the_store_has_lost_whole() {
    let mut rig = Rig::with(plan("t", 2, 2), &[("a", 1)]);
    rig.play("a");
    rig.pass(TIMING.0);
    let events = rig.stored("t").journal.len() as u64;
    rig.server.state().restart_with(0);
    rig.memo = Memo::new(rig.folder.path());
    rig.reload();
    rig.call_again("a");
    assert_eq!(rig.progress("t").lost_events, events);
    assert_eq!(rig.finish("t"), fault_free(&plan("t", 2, 2)));
}

#[test]
fn a_loss_is_still_noticed_after_a_term_that_failed_to_begin() {
    let (mut rig, lost) = shortened();
    let mut store = rig.server.connect("leader", TIMING.lead());
    let mut engine = Engine::load(&mut store, None, false, TIMING, rig.now).unwrap();
    rig.memo.remind(&mut engine, None).unwrap();
    rig.reload();
    assert_eq!(rig.progress("t").lost_events, lost);
}

#[test]
fn a_loss_is_counted_once_however_often_it_is_noticed() {
    let (mut rig, lost) = shortened();
    rig.memo.save(rig.now).unwrap();
    rig.server.state().lose_reply = true;
    assert!(take_office(&rig.server, "leader", &mut rig.memo, rig.now).is_err());
    rig.reload();
    assert_eq!(rig.progress("t").lost_events, lost);
}

#[test]
fn a_tournament_that_another_leader_deleted_stays_deleted() {
    let mut rig = Rig::with(plan("t", 1, 1), &[("a", 1)]);
    rig.finish("t");
    let (first, _folder) = another_memo(&mut rig);
    rig.reload();
    rig.act(|engine, _| engine.delete("t")).unwrap();
    rig.memo = first;
    rig.reload();
    assert!(rig.server.state().tournaments.is_empty());
}

#[test]
fn the_plan_that_is_restored_is_the_last_one_of_its_name() {
    let mut rig = Rig::with(plan("t", 1, 1), &[]);
    rig.act(|engine, _| {
        engine.cancel("t").and_then(|_| engine.delete("t")).unwrap();
        engine.submit(plan("t", 2, 5)).unwrap();
    });
    rig.server.state().restart_with(0);
    rig.reload();
    assert_eq!(rig.progress("t").games, 10);
}

#[test]
fn another_tournament_of_a_lost_ones_name_is_left_alone() {
    let (mut rig, _) = shortened();
    rig.server.state().restart_with(0);
    let (first, _folder) = another_memo(&mut rig);
    rig.reload();
    rig.submit(plan("t", 1, 1));
    rig.memo = first;
    rig.reload();
    let progress = rig.progress("t");
    assert_eq!((&*progress.state, progress.games, progress.lost_events), (state::RUNNING, 1, 0));
}

#[test]
fn an_organisers_pause_and_cancellation_outlast_a_lost_store() {
    let mut rig = Rig::new();
    ["paused", "cancelled"].into_iter().for_each(|name| rig.submit(plan(name, 1, 1)));
    rig.act(|engine, _| engine.pause("paused").and(engine.cancel("cancelled"))).unwrap();
    rig.server.state().restart_with(0);
    rig.reload();
    rig.submit(plan("paused", 1, 1));
    assert_eq!(rig.progress("paused").state, state::PAUSED);
    assert_eq!(rig.progress("cancelled").state, state::CANCELLED);
}
