//! The contest's own log, out and in.

use std::time::Duration;

use proptest::prelude::*;
use serde_json::{Value, json};
use shiai_rules::samurai3x3_2015::Samurai3x3;
use shiai_rules::{Ask, Game, Log, Record, Scribe, Step, Verdict, replay};

use crate::properties::{config, replies};

/// A game in which `answer` gives each reply, or `None` for a fault.
fn played(setup: Value, mut answer: impl FnMut(&Ask) -> Option<String>) -> Log {
    let mut play = Samurai3x3.start(&setup).unwrap();
    let mut scribe = Scribe::new(&Samurai3x3, setup);
    while let Some(Step::Ask(ask)) = play.step() {
        match answer(&ask) {
            // One that is refused is recorded as such.
            Some(reply) => drop(scribe.reply(play.as_mut(), &ask, reply, Duration::ZERO)),
            None => scribe.fault(play.as_mut(), &ask, Verdict::Exited, "gone"),
        }
    }
    let names = (0..6).map(|seat| format!("p{seat}")).collect();
    Log { names, record: scribe.finish(play.as_ref()) }
}

/// Twelve turns of passes but for these, with seat 1 at (0,0), 0 at (2,0), 3 at (5,0), 4 at (7,0).
fn scripted(script: &[(u32, &str)]) -> Log {
    let homes = [[2, 0], [0, 0], [0, 14], [5, 0], [7, 0], [14, 14]];
    played(json!({"turns": 12, "homes": homes}), |ask| {
        let entry = script.iter().find(|(turn, _)| Some(*turn) == ask.turn);
        Some(entry.map_or("0", |(_, reply)| reply).into())
    })
}

fn wrapped(log: &Log) -> Value {
    serde_json::from_str(&Samurai3x3.write_log(log).unwrap()).unwrap()
}

fn lines(log: &Log) -> Vec<String> {
    serde_json::from_value(wrapped(log)["replay"].take()).unwrap()
}

/// The actions and the remark of a turn.
fn entry(log: &Log, turn: u32) -> [String; 2] {
    let lines = lines(log);
    let start = lines.iter().position(|line| line.starts_with(&format!("# Turn {turn}/"))).unwrap();
    let mut values = lines[start..].iter().filter(|line| !line.starts_with('#')).skip(2).cloned();
    [values.next().unwrap(), values.next().unwrap().trim_matches('"').into()]
}

fn read(text: &str) -> Result<Log, String> {
    Samurai3x3.read_log(text).expect("not recognised").map_err(|bad| bad.0)
}

fn messages(record: &Record) -> Vec<(usize, Vec<u8>)> {
    let (mut turns, mut sent) = (record.turns.iter(), Vec::new());
    played(record.setup.clone(), |ask| {
        sent.push((ask.seat, ask.message.clone()));
        turns.next().unwrap().reply.clone()
    });
    sent
}

#[test]
fn the_layout_is_the_contests() {
    let log = scripted(&[(0, "1 5 0")]);
    let lines = lines(&log);
    assert_eq!(
        lines[..10].join("\n"),
        "### SamurAI 3x3 Game Log ###\n# <game name> <#turns> <width> <height>\n\
         \"SamurAI 3x3\" 12 15 15 20\n# Army sizes\n 3 3\n# Samurai Info\n\
         # Army 0 Samurai 0\n\"p0\" 0 0\n4 0 1 0 2 0 3 0 4\n5 7 2 0"
    );
    assert_eq!(
        lines[30..39].join("\n"),
        "# Turn 0/12\n# <samurai id>\n0\n# <think time> <used time>\n100 0\n\
         # Actions\n1 5 0\n# Comments\n\"\""
    );
    let scores = [305, 301, 301, 1, 1, 1];
    assert_eq!(wrapped(&log), json!({"scores": scores, "log": [], "winner": "", "replay": lines}));
}

#[test]
fn each_failure_has_its_remark() {
    let check = |script: &[(u32, &str)], expected: [&str; 2]| {
        assert_eq!(entry(&scripted(script), script.last().unwrap().0), expected);
    };
    let hide = (0, "1 5 9 0");
    check(&[(0, "5 -12345678901 5 0")], ["5 0", "Invalid action specified: -12345678901"]);
    check(&[(0, "1 5 1 9 0")], ["1 5 0", "Action limit exceeded"]);
    check(&[(0, "6 7 0")], ["6 0", "Invalid move direction: 2 from (3,0)"]);
    check(&[(0, "8 8 0")], ["8 0", "Moving to home of another samurai: (1,0)"]);
    check(&[(0, "9 0")], ["0", "Trying to hide itself at non-territory: "]);
    check(&[(0, "10 0")], ["0", "Non-hidden samurai tries to appear"]);
    check(
        &[(0, "6 6 0"), (1, "8 0")],
        ["0", "Moving to an already filled section: (5,0) to (4,0)"],
    );
    check(&[hide, (7, "1 0")], ["0", "Hidden samurai tried occupation"]);
    check(&[hide, (7, "7 0")], ["0", "Hidden move to non-territory from: (2,1) to (2,0)"]);
    check(&[hide, (7, "9 0")], ["0", "Hidden samurai tries to hide itself further"]);
    check(&[hide, (3, "5 6 6 0"), (7, "10 5 0")], ["0", ""]);
    check(&[(0, "6 0"), (1, "4 0"), (7, "5 0")], ["0", "Trying to act under recovery"]);
    check(&[(0, "6 0"), (1, "4 0"), (7, "0")], ["0", ""]);
    check(&[(0, "x")], ["-1", "Timed out"]);
    check(&[(0, "x"), (7, "0")], ["-1", "Disqualified"]);
}

#[test]
fn a_fault_at_the_greeting_is_told_from_one_in_the_first_turn() {
    for (fatal, moment) in [(None, "greeting: "), (Some(1), "turn 1: ")] {
        let answer = |ask: &Ask| ((ask.seat, ask.turn) != (3, fatal)).then(|| "0".into());
        let text = Samurai3x3.write_log(&played(json!({"turns": 12}), answer)).unwrap();
        let seat = &read(&text).unwrap().record.seats[3];
        assert!(seat.verdict == Verdict::Timeout && seat.reason.starts_with(moment), "{seat:?}");
    }
}

#[test]
fn names_lose_what_the_log_cannot_hold() {
    let names = ["a \"b\"\r\nc", "# 侍 1", "\""].map(String::from).to_vec();
    let text = Samurai3x3.write_log(&Log { names, ..scripted(&[]) }).unwrap();
    assert_eq!(read(&text).unwrap().names[..4], ["a bc", "# 侍 1", "noname", "noname"]);
}

#[test]
fn both_forms_are_read_whatever_their_line_ends() {
    let log = scripted(&[(0, "1 5 9 0"), (4, "x")]);
    let (json, bare) = (Samurai3x3.write_log(&log).unwrap(), lines(&log).join("\n"));
    let expected = read(&json).unwrap();
    for text in [json, bare] {
        assert_eq!(Log::read(&text), Some(Ok(expected.clone())));
        let edited = format!("\u{feff}{}\r\n\r\n \n", text.replace('\n', "\r\n"));
        assert_eq!(read(&edited).as_ref(), Ok(&expected));
    }
}

#[test]
fn other_texts_are_left_to_others() {
    let texts = [
        "",
        "# notes",
        "[1]",
        r#"{"scores": [1, 2], "seats": []}"#,
        r#"{"plays": [], "winner": "0"}"#,
        r#"{"field": {}, "plays": ["#,
        r#"{"replay": [], "record": {}}"#,
    ];
    for text in texts {
        assert_eq!(Samurai3x3.read_log(text), None, "{text}");
    }
}

#[test]
fn damage_is_named_by_its_line() {
    let truth = lines(&scripted(&[(1, "x")]));
    let cases = [
        (3, "\"SamurAI 3x3\" 99999999996 15 15 20", "line 3: turns must be a multiple of 12"),
        (5, " 3 4", "line 5: expected the army sizes 3 3, not '3 4'"),
        (8, "\"p0\" -1 0", "line 8: expected a name"),
        (9, "1 0 1", "line 9: expected the shape of the spear"),
        (10, "6 7 2 0", "line 10: expected the sight 5"),
        (30, "5 7 3 3", "line 30: homes must be on the border"),
        (33, "1", "line 33: expected seat 0 for turn 0"),
        (35, "0 0", "line 35: turn_ms must be"),
        (37, "5 5", "line 37: expected action codes"),
        (37, "5 0 5 0", "line 37: expected action codes"),
        (37, "5 9 0", "line 37: action 9 is logged as done, but fails"),
        (39, "\"", "line 39: expected a remark"),
        (89, "0", "line 89: expected -1 for a seat that is out"),
        (136, "\"\"\n0", "line 137: expected the end of the log"),
        (136, "#", "line 136: the log is cut short before a remark"),
    ];
    for (number, line, expected) in cases {
        let mut lines = truth.clone();
        lines[number - 1] = line.into();
        let error = read(&lines.join("\n")).unwrap_err();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn a_wrapper_must_agree_with_its_lines() {
    let changed = |change: fn(&mut Value)| {
        let mut log = wrapped(&scripted(&[]));
        change(&mut log);
        read(&log.to_string()).unwrap_err()
    };
    assert!(changed(|log| log["scores"][0] = 9.into()).contains("scores are [9, 151,"));
    assert!(changed(|log| log["winningPoints"] = 2.into()).contains("give [2, 2,"));
    assert!(changed(|log| log["winningPoints"] = 3.into()).starts_with("winningPoints: "));
    assert!(changed(|log| log["replay"][4] = "3".into()).starts_with("replay line 5: "));
    assert!(changed(|log| log["replay"] = 1.into()).contains("at line 1"));
    assert!(changed(|log| log["winner"] = " ".repeat(4 << 20).into()).contains("4 MiB"));
}

#[test]
fn a_record_that_stops_early_has_no_log() {
    let mut log = scripted(&[]);
    log.record.turns.pop();
    assert_eq!(Samurai3x3.write_log(&log), None);
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn a_game_survives_its_log(
        (width, height, cure_period) in (10..=20, 10..=20, 12..=48),
        (turn_ms, half) in (1..1000, prop_oneof![Just(150), 0..500]),
        (ranks, totals) in any::<([u32; 6], [i64; 6])>(),
        greetings in proptest::array::uniform6(proptest::bool::weighted(0.9)),
        mut replies in replies(72),
    ) {
        let setup = json!({
            "turns": 72, "width": width, "height": height, "cure_period": cure_period,
            "turn_ms": turn_ms, "winning_points": 2 * half, "ranks": ranks, "totals": totals,
        });
        let log = played(setup, |ask| match ask.turn {
            Some(_) => replies.pop().unwrap(),
            None => Some(if greetings[ask.seat] { "0" } else { "1" }.into()),
        });
        let back = read(&Samurai3x3.write_log(&log).unwrap()).unwrap();
        prop_assert_eq!(replay(&back.record), Ok(()));
        prop_assert_eq!((&back.names, &back.record.scores), (&log.names, &log.record.scores));
        prop_assert_eq!(&back.record.setup["turn_ms"], turn_ms);
        prop_assert!(messages(&back.record) == messages(&log.record));
    }
}

proptest! {
    #![proptest_config(config(256))]

    #[test]
    fn a_cut_log_is_refused_and_a_changed_one_replays_or_is_refused(
        bare: bool,
        place: proptest::sample::Index,
        patch in "[-0-9 \"#\n]{1,3}",
    ) {
        let log = scripted(&[(0, "1 5 9 0"), (4, "x")]);
        let text = if bare { lines(&log).join("\n") } else { Samurai3x3.write_log(&log).unwrap() };
        let (head, tail) = text.split_at(100 + place.index(text.trim_end().len() - 100));
        prop_assert!(read(head).unwrap_err().contains("line "));
        if let Ok(log) = read(&format!("{head}{patch}{}", &tail[1..])) {
            prop_assert_eq!(replay(&log.record), Ok(()));
        }
    }
}
