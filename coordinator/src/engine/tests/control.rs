//! An organiser's commands.

use shiai_proto::state;
use shiai_tournament::Program;
use tonic::Code;

use super::games::{honest, plan};
use super::rig::{Rig, fault_free};

#[test]
fn a_pause_lets_running_games_count_and_starts_no_more() {
    let mut rig = Rig::with(plan("t", 2, 2), &[("a", 1)]);
    let paused = rig.act(|engine, _| engine.pause("t")).unwrap();
    assert_eq!((&*paused.state, &*paused.reason), (state::PAUSED, state::ON_REQUEST));
    rig.play("a");
    assert_eq!((rig.progress("t").games_played, rig.holds("a").len()), (1, 0));
    rig.act(|engine, _| engine.resume("t")).unwrap();
    assert_eq!(rig.finish("t"), fault_free(&plan("t", 2, 2)));
    assert_eq!(rig.engine.pause("t").unwrap_err().message(), "the tournament \"t\" has finished");
}

#[test]
fn cancelling_calls_games_off_for_good_and_keeps_the_results() {
    let mut rig = Rig::with(plan("t", 3, 2), &[("a", 1)]);
    rig.play("a");
    let task = rig.task("a");
    rig.act(|engine, _| engine.cancel("t")).unwrap();
    assert!(rig.holds("a").is_empty() && rig.stored("t").queue.is_empty());
    let before = rig.stored("t");
    rig.report("a", &task, honest(&task));
    rig.reload();
    rig.call_again("a");
    let progress = rig.act(|engine, _| engine.cancel("t")).unwrap();
    assert_eq!((&*progress.state, progress.games_played), (state::CANCELLED, 1));
    assert_eq!(rig.stored("t"), before);
    assert_eq!(rig.engine.resume("t").unwrap_err().message(), "the tournament \"t\" was cancelled");
}

#[test]
fn only_a_tournament_that_is_over_can_be_deleted() {
    let mut rig = Rig::with(plan("t", 1, 1), &[("a", 1)]);
    assert!(rig.engine.delete("t").unwrap_err().message().ends_with("help: cancel it first"));
    rig.finish("t");
    rig.act(|engine, _| engine.delete("t")).unwrap();
    rig.reload();
    assert!(rig.server.state().tournaments.is_empty());
    assert_eq!(rig.engine.progress("t").unwrap_err().code(), Code::NotFound);
}

#[test]
fn a_name_can_be_used_again_at_once() {
    let mut rig = Rig::with(plan("t", 1, 1), &[("a", 1)]);
    rig.act(|engine, _| {
        engine.cancel("t").unwrap();
        engine.delete("t").unwrap();
        assert!(!engine.submit(plan("t", 2, 1)).unwrap().resumed);
    });
    rig.reload();
    rig.call_again("a");
    assert_eq!(rig.finish("t"), fault_free(&plan("t", 2, 1)));
}

#[test]
fn the_same_plan_again_lifts_any_pause_but_an_organisers() {
    let mut plan = plan("t", 2, 1);
    plan.limits.attempts = 1;
    let mut rig = Rig::with(plan.clone(), &[("a", 1)]);
    let submit = |rig: &mut Rig| {
        assert_eq!(rig.progress("t").state, state::PAUSED);
        let reply = rig.act(|engine, _| engine.submit(plan.clone())).unwrap();
        let progress = reply.progress.unwrap();
        (reply.resumed, progress.state, progress.games_played)
    };
    rig.play("a");
    rig.fail("a");
    assert_eq!(submit(&mut rig), (true, state::RUNNING.into(), 1));
    rig.act(|engine, _| engine.pause("t")).unwrap();
    assert_eq!(submit(&mut rig), (true, state::PAUSED.into(), 1));
}

#[test]
fn a_changed_plan_is_refused_with_what_has_changed() {
    let mut rig = Rig::with(plan("t", 1, 1), &[]);
    let (before, mut changed) = (rig.stored("t"), plan("t", 1, 1));
    changed.seed = 1;
    changed.entrants[2].program = Program::House("greedy".into());
    let refusal = rig.act(|engine, _| engine.submit(changed)).unwrap_err();
    let changes = [
        "  changed: seed was 2015 and is now 1",
        "  changed: the program of e02 was house:bot-2 and is now house:greedy",
    ];
    assert_eq!(refusal.message().lines().skip(1).collect::<Vec<_>>(), changes);
    let refusal = rig.act(|engine, _| engine.submit(plan("t", 6, 1))).unwrap_err();
    assert!(refusal.message().ends_with("changed: 10 more"), "{refusal}");
    assert_eq!(rig.stored("t"), before);
}

#[test]
fn the_name_may_be_left_out_while_there_is_one_tournament() {
    let mut rig = Rig::with(plan("t", 1, 1), &[]);
    assert_eq!(rig.progress("").name, "t");
    rig.submit(plan("u", 1, 1));
    let refusal = rig.engine.cancel("").unwrap_err();
    assert_eq!(refusal.message(), "there are several tournaments\n  found: t, u\n  help: name one");
}
