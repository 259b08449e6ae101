//! The contest's own log, out and in.

use proptest::prelude::*;
use serde_json::{Value, json};
use shiai_rules::samurai3x3_2016::Samurai3x3;
use shiai_rules::{Game, Log, Verdict, replay};

use crate::driver::Driver;
use crate::properties::{config, orders};

/// Six turns, in which side 1 hides a samurai away from home and is then disqualified.
fn sample_text() -> String {
    let mut game = Driver::new(json!({"turns": 6}));
    game.order(0, "0 1 1 44 0").order(1, "1 4 8 9 0").order(2, "7 0").fault();
    Samurai3x3.write_log(&game.finish()).unwrap()
}

fn read(text: &str) -> Result<Log, String> {
    Samurai3x3.read_log(text).expect("not recognised").map_err(|bad| bad.0)
}

fn read_changed(change: impl FnOnce(&mut Value)) -> Result<Log, String> {
    let mut log = serde_json::from_str(&sample_text()).unwrap();
    change(&mut log);
    read(&log.to_string())
}

#[test]
fn the_layout_is_the_contests() {
    let entry = |samurai: i32, time: i32, actions: &[i32], swords: i32| {
        let territories = [5, 1, 1, 1, swords, 1];
        json!({"samurai": samurai, "responseTime": time, "actions": actions, "territories": territories})
    };
    let out = entry(-1, 0, &[], 6);
    let plays = json!([
        entry(0, 7, &[1, 1, 44], 1),
        entry(1, 7, &[4, 8, 9], 6),
        entry(7, 7, &[], 6),
        out,
        entry(3, 7, &[], 6),
        out,
    ]);
    let expected = json!({
        "title": "", "playerNames": ["a \"b\"", "侍"], "initialResponseTimes": [7, 7],
        "plays": plays, "winner": "1", "acquired": [7, 8], "disqualifiedAt": [null, 3],
    });
    assert_eq!(serde_json::from_str::<Value>(&sample_text()).unwrap(), expected);
    let draw = Samurai3x3.write_log(&Driver::greeted().finish()).unwrap();
    assert!(draw.contains(r#""winner":"""#));
}

#[test]
fn only_shiais_own_key_disqualifies() {
    let own = Log::read(&format!("\u{feff}{}\r\n\r\n", sample_text())).unwrap().unwrap();
    assert_eq!(own.record.seats[1].verdict, Verdict::Timeout);
    let bare = read_changed(|log| *log = json!({"plays": log["plays"], "winner": "-1", "x": [1]}));
    let Log { names, record } = bare.unwrap();
    assert_eq!(names, ["first", "second"]);
    assert_eq!((replay(&record), record.seats[1].verdict), (Ok(()), Verdict::Ok));
    assert_eq!(record.turns[5].reply.as_deref(), Some("-1 0"));
}

#[test]
fn times_and_lengths_are_not_judged() {
    let log = read_changed(|log| {
        log["plays"][0]["responseTime"] = i64::MAX.into();
        log["plays"][0]["actions"] = [vec![1], vec![i32::MIN; 200]].concat().into();
        log["plays"][2]["responseTime"] = (-1).into();
        log["plays"][2]["samurai"] = i32::MIN.into();
        log["plays"][2]["actions"] = vec![i32::MIN; 200].into();
    });
    assert_eq!(replay(&log.unwrap().record), Ok(()));
}

#[test]
fn damage_is_named() {
    let cases = [
        ("/plays/4/territories/0", json!(6), "turn 4: territories are [6, 1,"),
        ("/plays/5/territories/5", json!(2), "turn 5: territories"),
        ("/plays/1/actions", json!([]), "turn 1: territories"),
        ("/plays/2/actions", json!([5, 0, 5]), "turn 2: expected a weapon"),
        ("/plays/5/samurai", json!(0), "turn 5: the log has an order from a side that is out"),
        ("/plays/0/samurai", json!(1_i64 << 40), "the log is damaged"),
        ("/plays", json!([]), "plays must have an entry for each turn"),
        ("/acquired/0", json!(8), "acquired is [8, 8], but the orders give [7, 8]"),
        ("/disqualifiedAt/1", json!(2), "disqualifiedAt has 2, which is no turn of seat 1"),
        ("/disqualifiedAt/1", json!(7), "disqualifiedAt has 7"),
        ("/disqualifiedAt/0", json!(i64::MIN), "disqualifiedAt has -9"),
        ("/title", json!(" ".repeat(4 << 20)), "the log is over the limit of 4 MiB"),
    ];
    for (path, value, expected) in cases {
        let error = read_changed(|log| *log.pointer_mut(path).unwrap() = value).unwrap_err();
        assert!(error.starts_with(expected), "{error}");
    }
    assert!(read(r#"{"plays": [{"territories": [1,"#).unwrap_err().contains("cut short"));
}

#[test]
fn other_texts_are_left_to_others() {
    let texts = [
        "",
        "### SamurAI 3x3 Game Log ###",
        r#"{"scores": [], "log": [], "winner": "", "replay": []}"#,
        r#"{"plays": [], "field": {}}"#,
        r#"{"plays": [{"actions": [1], "agents": ["#,
        r#"{"playerNames": [], "record": {}}"#,
    ];
    for text in texts {
        assert_eq!(Samurai3x3.read_log(text), None, "{text}");
    }
}

#[test]
fn a_record_that_stops_early_has_no_log() {
    let mut log = Driver::greeted().finish();
    log.record.turns.pop();
    assert_eq!(Samurai3x3.write_log(&log), None);
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn a_game_survives_its_log(
        periods in 1..=16,
        greetings in proptest::array::uniform2(proptest::bool::weighted(0.9)),
        orders in orders(96),
    ) {
        let mut game = Driver::new(json!({"turns": 6 * periods}));
        for greeted in greetings {
            game.answer(greeted.then_some("0"));
        }
        for order in orders {
            if game.ask.is_some() {
                game.answer(order.as_deref());
            }
        }
        let log = game.finish();
        let text = Samurai3x3.write_log(&log).unwrap();
        let back = read(&text).unwrap();
        prop_assert_eq!(replay(&back.record), Ok(()));
        prop_assert_eq!((&back.names, &back.record.scores), (&log.names, &log.record.scores));
        let replies = |log: &Log| -> Vec<_> {
            log.record.turns.iter().map(|turn| (turn.seat, turn.reply.clone())).collect()
        };
        prop_assert_eq!(replies(&back), replies(&log));
        prop_assert_eq!(Samurai3x3.write_log(&back), Some(text));
    }
}

proptest! {
    #![proptest_config(config(256))]

    #[test]
    fn a_cut_log_is_refused_and_a_changed_one_replays_or_is_refused(
        place: proptest::sample::Index,
        patch in "[-0-9,]{1,2}",
    ) {
        let text = sample_text().replace('侍', "c");
        let (head, tail) = text.split_at(30 + place.index(text.trim_end().len() - 30));
        prop_assert!(read(head).unwrap_err().contains("at line 1"));
        if let Ok(log) = read(&format!("{head}{patch}{}", &tail[1..])) {
            prop_assert_eq!(replay(&log.record), Ok(()));
        }
    }
}
