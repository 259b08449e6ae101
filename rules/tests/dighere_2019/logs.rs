//! The contest's logs, out and in.

use std::time::Duration;

use proptest::prelude::*;
use serde_json::{Value, json};
use shiai_rules::dighere_2019::DigHere;
use shiai_rules::{Game, Log, Scribe, Verdict, replay};

use crate::driver::*;
use crate::fields::file;
use crate::properties::{config, damage, generated, inflict, plans};

/// A game with these plans and faults, and then only staying. Each reply takes 1.4 ms.
fn play(setup: Value, plans: &[Option<i32>]) -> Log {
    let (mut game, mut scribe) = (Driver::new(setup.clone()), Scribe::new(&DigHere, setup));
    let (mut plans, cost) = (plans.iter(), Duration::from_micros(1400));
    while let Some(ask) = game.ask() {
        match plans.next().unwrap_or(&Some(STAY)) {
            Some(plan) => scribe.reply(game.0.as_mut(), &ask, plan.to_string(), cost).unwrap(),
            None => scribe.fault(game.0.as_mut(), &ask, Verdict::Exited, "exited"),
        }
    }
    Log { names: vec!["pochi".into(), "shiro".into()], record: scribe.finish(game.0.as_ref()) }
}

fn export(log: &Log) -> Value {
    serde_json::from_str(&DigHere.write_log(log).unwrap()).unwrap()
}

fn import(file: &Value) -> Result<Log, String> {
    let log = Log::read(&file.to_string()).unwrap().map_err(|bad| bad.0)?;
    assert_eq!(replay(&log.record), Ok(()));
    Ok(log)
}

fn verdicts(log: &Log) -> Vec<Verdict> {
    log.record.seats.iter().map(|seat| seat.verdict).collect()
}

/// Three steps, in the first of which seat 1 gives an invalid plan and seat 3 exits.
fn short() -> Value {
    let plans = [Some(DIG + E), Some(99), Some(NE), None, Some(DIG + S)];
    export(&play(json!({"field": sample(), "steps": 3}), &plans))
}

/// The same as the contest's manager would have it.
fn official() -> Value {
    let mut file = short();
    file.as_object_mut().unwrap().remove("shiai");
    file["plays"][0]["plans"][1] = 99.into();
    file
}

#[test]
fn a_log_has_the_first_state_and_a_play_for_each_step() {
    let file = short();
    assert_eq!(file["filetype"], "SamurAI Dig Here Game Log");
    assert_eq!((&file["field"]["known"], &file["field"]["steps"]), (&sample()["known"], &json!(3)));
    let agent = |x, y, direction| json!({"x": x, "y": y, "direction": direction});
    let first = json!({
        "step": 0,
        "plans": [14, -1, 5, -1],
        "actions": [14, -1, -1, -1],
        "agents": [agent(0, 0, 6), agent(2, 1, 0), agent(1, 2, 0), agent(4, 3, 0)],
        "scores": [10, 0],
        "timeLeft": [998, 998, 998, 0],
    });
    assert_eq!(file["plays"][0], first);
    assert_eq!(file["plays"][2]["timeLeft"], json!([995, 995, 995, 0]));
}

#[test]
fn steps_go_on_when_every_seat_is_out() {
    let file = export(&play(json!({"field": sample()}), &[None; 4]));
    assert_eq!(file["plays"].as_array().unwrap().len(), 20);
    assert_eq!(verdicts(&import(&file).unwrap()), [Verdict::Exited; 4]);
}

#[test]
fn a_seat_that_has_just_spent_its_time_is_not_out() {
    let file = export(&play(json!({"field": sample(), "steps": 1, "think_ms": 2}), &[]));
    assert_eq!(file["plays"][0]["timeLeft"], json!([0, 0, 0, 0]));
    assert_eq!(verdicts(&import(&file).unwrap()), [Verdict::Ok; 4]);
}

#[test]
fn in_the_contests_logs_a_seat_without_time_or_plans_has_timed_out() {
    let mut file = official();
    // The contest's manager lets a plan count that comes a little late.
    (1..3).for_each(|step| file["plays"][step]["timeLeft"][0] = 0.into());
    let log = import(&file).unwrap();
    assert_eq!(log.names, ["red", "blue"]);
    assert_eq!(verdicts(&log), [Verdict::Timeout, Verdict::Ok, Verdict::Ok, Verdict::Timeout]);
    assert!(log.record.seats[0].reason.starts_with("turn 2"));
    assert_eq!(log.record.scores[0].occupation, 30);
}

#[test]
fn times_may_be_left_out() {
    let mut file = official();
    for play in file["plays"].as_array_mut().unwrap() {
        play.as_object_mut().unwrap().remove("timeLeft");
    }
    assert_eq!(verdicts(&import(&file).unwrap()), [Verdict::Ok; 4]);
}

#[test]
fn a_name_is_made_safe_to_print() {
    let mut file = short();
    file["shiai"]["names"] = json!(["a\u{1b}\nb", "x".repeat(500)]);
    assert_eq!(import(&file).unwrap().names, ["ab".into(), "x".repeat(100)]);
}

#[test]
fn what_does_not_fit_the_rules_is_named() {
    let cases = [
        ("/plays/1/actions/0", json!(-1), "step 1: the log has the actions [-1, -1, -1, -1], but"),
        ("/plays/1/agents/2/x", json!(2), "step 1: the log has the positions"),
        ("/plays/2/scores/1", json!(2), "step 2: the log has the scores [30, 2], but"),
        ("/plays/2/plans/3", json!(0), "step 2: the log has the plans"),
        ("/plays/1/step", json!(2), "plays[1].step must be 1, not 2"),
        ("/plays/1/plans", json!([1]), "plays[1].plans must be a list of 4"),
        ("/plays/0/timeLeft/1", json!("9"), "plays[0].timeLeft[1] must be an integer"),
        ("/plays", json!(vec![0; 1001]), "plays must be a list of at most 1000"),
        ("/field/steps", json!(4), "the log stops before step 3"),
        ("/field/steps", json!(2), "the log has a step 2, and the game is over"),
        ("/field/size", json!(2), "field.size must be"),
        ("/shiai/faults/3/step", json!(3), "shiai.faults[3].step must be"),
        ("/shiai/faults/3/verdict", json!("ok"), "shiai.faults[3].verdict must name a fault"),
    ];
    for (pointer, value, start) in cases {
        let mut file = short();
        *file.pointer_mut(pointer).unwrap() = value;
        let error = import(&file).unwrap_err();
        assert!(error.starts_with(start), "{error}");
    }
}

#[test]
fn a_field_is_no_log_unless_there_is_nothing_to_play_for() {
    assert!(import(&file(sample())).unwrap_err().starts_with("this is a field and not a log"));
    assert_eq!(import(&file(field(&["0123"]))).unwrap().record.turns, []);
}

#[test]
fn other_text_is_left_to_other_games_and_a_cut_log_is_not() {
    let quoting = json!({"stderr": "SamurAI Dig Here Game Log"}).to_string();
    for text in ["", "{}", "SamurAI Dig Here Game Log", &quoting] {
        assert_eq!(DigHere.read_log(text), None);
    }
    let text = short().to_string();
    let error = DigHere.read_log(&text[..text.len() - 1]).unwrap().unwrap_err();
    assert!(error.0.starts_with("this is not JSON"), "{error}");
}

proptest! {
    #![proptest_config(config(32))]

    #[test]
    fn a_game_survives_export_and_import(seed: u64, plans in plans(), step_ms in 0..3_u32) {
        let mut setup = generated(seed);
        setup["step_ms"] = step_ms.into();
        let log = play(setup, &plans);
        prop_assert_eq!(replay(&log.record), Ok(()));
        let file = export(&log);
        let read = import(&file).unwrap();
        prop_assert_eq!((&read.record.scores, verdicts(&read)), (&log.record.scores, verdicts(&log)));
        prop_assert_eq!((&read.names, &read.record.setup), (&log.names, &log.record.setup));
        prop_assert_eq!(export(&read), file);
    }
}

proptest! {
    #![proptest_config(config(256))]

    #[test]
    fn a_damaged_log_is_refused_or_replays((path, junk) in damage()) {
        let mut file = short();
        inflict(&mut file, &path, junk);
        if let Some(Ok(log)) = DigHere.read_log(&file.to_string()) {
            prop_assert_eq!(replay(&log.record), Ok(()));
            prop_assert_eq!(log.record.scores[0].occupation, 30);
        }
    }
}
