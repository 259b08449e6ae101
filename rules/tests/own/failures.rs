//! What a referee can do wrong. None of it is held against a seat.

use std::iter::repeat;

use shiai_rules::{Play, Verdict};

use crate::driver::*;

#[test]
fn a_wrong_command_ends_the_game_and_is_quoted() {
    for (line, cause) in [
        ("hello", "no command"),
        ("", "no command"),
        (r#"{"do": "jump"}"#, "unknown variant `jump`"),
        (r#"{"do": "await", "seat": 0}"#, "missing field `limit_ms`"),
        (r#"{"do": "frame", "text": "", "colour": 1}"#, "unknown field `colour`"),
        (r#"{"do": "send", "seat": 2, "text": ""}"#, "the seats are 0 to 1"),
        (r#"{"do": "await", "seat": 2, "limit_ms": 1}"#, "the seats are 0 to 1"),
        (r#"{"do": "await", "seat": 0, "limit_ms": 0}"#, "from 1 to 600000"),
        (r#"{"do": "await", "seat": 0, "limit_ms": 600001}"#, "from 1 to 600000"),
        (r#"{"do": "finish", "scores": [1]}"#, "there must be 2 scores"),
        (r#"{"do": "finish", "scores": [0.5, 1]}"#, "floating point"),
        (r#"{"do": "finish", "scores": [0, 1000000001]}"#, "to 1000000000"),
        (r#"{"do": "finish", "scores": [0, -9223372036854775808]}"#, "from -1000000000"),
    ] {
        let (mut session, _) = begin([wait(0).to_string(), line.into()]);
        assert_eq!(session.reply("fine", ELAPSED), Ok(()));
        let failure = session.failure().unwrap();
        assert!(failure.contains(cause) && failure.contains(&format!("`{line}`")), "{failure}");
        assert!(session.step().is_none());
    }
}

#[test]
fn only_a_reply_can_be_rejected_and_only_once() {
    let cases = [
        (vec![reject("")], None),
        (vec![wait(0), reject("")], None),
        (vec![wait(0), reject(""), reject("")], Some("")),
    ];
    for (script, reply) in cases {
        let (mut session, _) = begin(script.into_iter().chain([finish([0, 0])]));
        record(&mut session, |_| reply.map(String::from));
        assert_eq!(session.failure(), Some("it rejected a reply when there was none"));
    }
}

#[test]
fn a_referee_that_exits_has_failed() {
    let (mut session, _) = begin([wait(0)]);
    let record = record(&mut session, |_| Some("fine".into()));
    assert_eq!((session.failure(), record.seats[0].verdict), (Some("it exited"), Verdict::Ok));
}

#[test]
fn a_game_cannot_go_on_for_ever() {
    let endless = |line: String| {
        let (mut session, _) = begin(repeat(line));
        let turns = record(&mut session, |ask| (ask.seat == 0).then(String::new)).turns.len();
        (turns, session.failure().unwrap().to_owned())
    };
    let (turns, failure) = endless(wait(0).to_string());
    assert!(turns == 50_000 && failure.contains("at most 50000 replies"), "{turns}: {failure}");
    let (turns, failure) = endless(wait(1).to_string());
    assert!(turns == 1 && failure.contains("over 500000 lines"), "{turns}: {failure}");
}
