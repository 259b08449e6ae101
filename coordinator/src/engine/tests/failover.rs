//! An engine that loses its store or its lead, and the one that follows it.

use shiai_tournament::GameId;

use super::games::{honest, plan};
use super::rig::{Rig, TIMING, fault_free, take_office, ticket};
use crate::memo::Memo;
use crate::store::memory::PAGE;

/// `a` has reported the first of two games, and the engine has not flushed.
fn about_to_store_a_result() -> Rig {
    let mut rig = Rig::with(plan("t", 2, 1), &[("a", 1)]);
    let task = rig.task("a");
    rig.engine.report("a", ticket(&task), honest(&task), rig.now);
    rig
}

#[test]
fn a_result_is_not_acknowledged_before_it_is_stored_and_counts_after_the_outage() {
    let mut rig = about_to_store_a_result();
    rig.server.state().down = true;
    rig.try_flush().unwrap_err();
    assert_eq!(rig.holds("a"), ["t game/0/0 #1"]);
    rig.server.state().down = false;
    rig.reload();
    assert_eq!(rig.worker("a").hung_up.as_deref(), Some("it has stopped leading"));
    rig.call_again("a");
    assert_eq!(rig.finish("t"), fault_free(&plan("t", 2, 1)));
    assert!(rig.voids("t").is_empty());
}

#[test]
fn a_commit_that_lands_but_reports_failure_counts_once() {
    let mut rig = about_to_store_a_result();
    let task = rig.task("a");
    rig.server.state().lose_reply = true;
    rig.try_flush().unwrap_err();
    rig.reload();
    rig.call_again("a");
    rig.report("a", &task, honest(&task));
    assert_eq!(rig.progress("t").games_played, 1);
    assert_eq!(rig.finish("t"), fault_free(&plan("t", 2, 1)));
}

#[test]
fn a_deposed_leader_neither_stores_nor_acknowledges() {
    let mut rig = about_to_store_a_result();
    rig.server.state().pass(TIMING.lead());
    take_office(&rig.server, "standby", &mut Memo::new(rig.folder.path()), rig.now).unwrap();
    let before = rig.stored("t");
    rig.try_flush().unwrap_err();
    assert_eq!(rig.stored("t"), before);
    assert_eq!(rig.holds("a"), ["t game/0/0 #1"]);
}

#[test]
fn an_idle_leader_keeps_the_lead_and_notices_its_loss() {
    let mut rig = Rig::new();
    rig.pass(3 * TIMING.0);
    assert!(take_office(&rig.server, "standby", &mut rig.memo, rig.now).is_err());
    rig.server.state().pass(TIMING.lead());
    rig.now += TIMING.heartbeat();
    rig.try_flush().unwrap_err();
}

#[test]
fn a_new_leader_keeps_the_leases_of_workers_that_follow_and_frees_the_others_in_time() {
    let mut rig = Rig::with(plan("t", 2, 1), &[("a", 2), ("b", 1)]);
    rig.reload();
    rig.pass(TIMING.0 / 2);
    rig.call_again("a");
    rig.pass(TIMING.0 / 2);
    assert_eq!(rig.holds("a"), ["t game/0/0 #1", "t game/0/1 #2"]);
    assert_eq!(rig.voids("t"), ["b: the worker was lost"]);
}

#[test]
fn a_hang_up_is_not_lost_with_the_flush_that_should_have_sent_it() {
    let mut rig = Rig::with(plan("t", 1, 1), &[("a", 1)]);
    rig.worker("a").silent = true;
    rig.pass(TIMING.lease() - TIMING.tick());
    rig.now += TIMING.tick();
    rig.server.state().lose_reply = true;
    rig.try_flush().unwrap_err();
    rig.reload();
    assert_eq!(rig.voids("t"), ["a: the worker fell silent"]);
    assert!(rig.worker("a").hung_up.is_some());
}

#[test]
fn a_restart_of_the_store_that_only_a_question_meets_still_ends_the_term() {
    let mut rig = Rig::with(plan("t", 1, 1), &[("a", 1)]);
    rig.finish("t");
    rig.server.state().restart_with(1);
    rig.engine.games("t", GameId::default()..=GameId::default(), true).unwrap_err();
    rig.try_flush().unwrap_err();
}

/// Why no engine loads once the journal's event at `index` has had one text replaced.
fn refusal(mut rig: Rig, index: usize, old: &str, new: &str) -> Option<String> {
    let mut state = rig.server.state();
    let event = &mut state.tournaments.get_mut("t").unwrap().journal[index];
    assert!(event.contains(old), "{event}");
    *event = event.replace(old, new);
    drop(state);
    take_office(&rig.server, "leader", &mut rig.memo, rig.now).err().map(|error| error.to_string())
}

#[test]
fn a_newer_or_damaged_journal_is_refused() {
    let rig = || Rig::with(plan("t", 1, 1), &[]);
    let newer = refusal(rig(), 0, r#""created","version":1"#, r#""founded","version":2"#).unwrap();
    assert!(newer.starts_with("the journal of \"t\" has format version 2, and"), "{newer}");
    let damaged = refusal(rig(), 1, r#""section":0"#, r#""section":5"#).unwrap();
    assert_eq!(damaged, "the journal of \"t\" is damaged at event 2: section 5 is not due");
}

#[test]
fn damage_is_found_at_any_event_of_a_journal_of_many_pages() {
    let finished = || {
        let mut rig = Rig::with(plan("t", 4, 16), &[("a", 4)]);
        rig.finish("t");
        rig
    };
    let events = finished().server.state().tournaments["t"].journal.len();
    assert!(events > 4 * PAGE, "{events}");
    for index in [0, 1, PAGE - 1, PAGE, 2 * PAGE, events - 1] {
        let why = refusal(finished(), index, r#""event":"#, r#""even":"#).unwrap();
        let expected = format!("is damaged at event {}: missing field `event`", index + 1);
        assert!(why.contains(&expected), "{why}");
    }
}

#[test]
fn a_tournament_is_not_continued_under_other_rules() {
    let rig = || Rig::with(plan("t", 1, 1), &[("a", 1)]);
    let (ours, theirs) = (r#""rules_version":1"#, r#""rules_version":99"#);
    let why = refusal(rig(), 0, ours, theirs).unwrap();
    assert!(
        why.starts_with("the tournament \"t\" was begun with version 99 of the rules"),
        "{why}"
    );
    let mut finished = rig();
    finished.finish("t");
    assert_eq!(refusal(finished, 0, ours, theirs), None);
}
