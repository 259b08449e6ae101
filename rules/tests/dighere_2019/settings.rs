//! Settings, and the fields that they give to games.

use std::collections::HashSet;
use std::time::Duration;

use proptest::prelude::*;
use serde_json::{Value, json};
use shiai_rules::dighere_2019::DigHere;
use shiai_rules::{Context, Game};

use crate::driver::*;
use crate::properties::config;

/// The field of a game, which must be valid.
fn drawn(given: &Value, shuffle: u64, board: u32, seed: u64) -> Value {
    let context = Context { shuffle, board, seed, ..Context::default() };
    let setup = DigHere.setup(&DigHere.settings(given).unwrap(), &context);
    assert_eq!(DigHere.start(&setup).err(), None);
    assert_eq!(setup.as_object().unwrap().keys().collect::<Vec<_>>(), ["field", "step_ms"]);
    setup["field"].clone()
}

fn items<'a>(field: &'a Value, key: &str) -> impl Iterator<Item = &'a Value> {
    field[key].as_array().unwrap().iter()
}

fn cells(field: &Value, key: &str) -> Vec<[i64; 2]> {
    items(field, key).map(|item| ["x", "y"].map(|axis| item[axis].as_i64().unwrap())).collect()
}

fn amounts(field: &Value, key: &str) -> Vec<i64> {
    items(field, key).map(|item| item["amount"].as_i64().unwrap()).collect()
}

/// The largest size, with hidden treasure on every cell that has no agent.
fn fullest(amount: i32) -> Value {
    let mut field = field(&["0123"]);
    field["size"] = 32.into();
    field["hidden"] =
        (4..1024).map(|i| json!({"x": i % 32, "y": i / 32, "amount": amount})).collect();
    field
}

#[test]
fn defaults_are_filled_in_once() {
    let defaults = json!({"fields": [], "redraw": true, "steps": 0, "think_ms": 0, "step_ms": 0});
    assert_eq!(DigHere.settings(&json!({})), Ok(defaults));
    let all =
        json!({"fields": [sample()], "redraw": false, "steps": 9, "think_ms": 8, "step_ms": 7});
    assert_eq!(DigHere.settings(&all).as_ref(), Ok(&all));
    let mut field = sample();
    (field["steps"], field["thinkTime"]) = (9.into(), 8.into());
    assert_eq!(DigHere.setup(&all, &Context::default()), json!({"field": field, "step_ms": 7}));
}

#[test]
fn a_refusal_names_its_key() {
    let cases = [
        ("fields", json!("a.dighere"), "fields must be a list of at most 200, not a string"),
        ("fields", json!(vec![0; 201]), "fields must be a list of at most 200, not a list of 201"),
        ("fields", json!([{}, sample(), {}]), "fields[0].size is missing"),
        ("redraw", json!(1), "redraw must be true or false"),
        ("steps", json!(1001), "steps must be an integer from 0 to 1000"),
        ("think_ms", json!(3_600_001), "think_ms must be"),
        ("step_ms", json!(-1), "step_ms must be"),
        ("size", json!(6), "unknown key"),
    ];
    for (key, value, start) in cases {
        let error = DigHere.settings(&json!({key: value})).unwrap_err();
        assert!(error.message.starts_with(start), "{error}");
        assert_eq!(error.key.unwrap(), key);
    }
    assert!(DigHere.start(&DigHere.setup(&json!({"fields": [1]}), &Context::default())).is_err());
}

#[test]
fn the_largest_settings_are_under_6_mib() {
    assert!(200 * fullest(980).to_string().len() < 6 << 20);
}

#[test]
fn boards_go_round_the_fields_in_a_shuffled_order() {
    let numbered = |steps| {
        let mut field = sample();
        field["steps"] = json!(steps);
        field
    };
    let given = json!({"fields": (1..=5).map(numbered).collect::<Value>()});
    let order = |shuffle| -> Vec<_> {
        (0..7).map(|board| drawn(&given, shuffle, board, board.into())["steps"].clone()).collect()
    };
    assert_eq!(order(2019), [1, 3, 4, 5, 2, 1, 3]);
    assert_ne!(order(2020), order(2019));
}

/// A failure here means that published tournaments no longer rerun alike.
#[test]
fn a_seed_gives_the_same_field_in_every_release() {
    let field = drawn(&json!({"fields": [sample()]}), 0, 0, 2019);
    assert_eq!(cells(&field, "hidden"), [[1, 5], [0, 3], [4, 5]]);
    assert_eq!(amounts(&field, "hidden"), [14, 32, 14]);
    let field = drawn(&json!({"redraw": false}), 2019, 1, 0);
    assert_eq!(cells(&field, "agents"), [[10, 3], [0, 7], [2, 9], [8, 1]]);
    assert_eq!(cells(&field, "holes")[..3], [[3, 1], [7, 9], [1, 2]]);
    assert_eq!(amounts(&field, "hidden")[..6], [22, 2, 8, 6, 10, 16]);
}

#[test]
fn a_redraw_copes_with_no_choice() {
    let redrawn = |field: &Value| drawn(&json!({"fields": [field]}), 0, 0, 1);
    assert_eq!(amounts(&redrawn(&fullest(2)), "hidden"), [2; 1020]);
    assert_eq!(amounts(&redrawn(&field(&["0123F"])), "hidden"), [60]);
    assert_eq!(redrawn(&field(&["0123a"])), field(&["0123a"]));
}

#[test]
fn generated_fields_vary_by_board_and_by_shuffle() {
    let fields: Vec<_> = (0..100).map(|n| drawn(&json!({}), n / 10, n as u32 % 10, 0)).collect();
    let kinds = |key| fields.iter().map(|field| field[key].to_string()).collect::<HashSet<_>>();
    assert_eq!((kinds("size").len(), kinds("agents").len()), (7, 100));
    assert!(fields.iter().filter(|field| cells(field, "holes").len() >= 6).count() > 60);
}

#[test]
fn a_drill_gives_each_later_reply_exactly_the_limit() {
    for limit in [1, 20, 600_000].map(Duration::from_millis) {
        let settings = DigHere.drill_settings(limit);
        assert_eq!(DigHere.settings(&settings).as_ref(), Ok(&settings));
        let mut game = Driver::new(DigHere.setup(&settings, &Context::default()));
        for step in (0..5).flat_map(|step| [step; 4]) {
            let allowed = game.ask().unwrap().limit;
            let cost = if step == 0 { Duration::from_secs(5) } else { limit };
            assert!(allowed == cost || (step == 0 && allowed > cost));
            game.0.reply(&(DIG + step % 4 * 2).to_string(), cost).unwrap();
        }
        assert!(game.ask().is_none());
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn a_redraw_changes_only_hidden_treasure_and_keeps_its_count_and_sum(shuffle: u64, seed: u64) {
        let mut kept = drawn(&json!({"redraw": false}), shuffle, 0, seed);
        let redrawn = drawn(&json!({}), shuffle, 0, seed);
        let tally = |field| amounts(field, "hidden").iter().fold((0, 0), |(n, sum), a| (n + 1, sum + a));
        prop_assert_eq!(tally(&kept), tally(&redrawn));
        prop_assert_ne!(&kept, &redrawn);
        kept["hidden"] = redrawn["hidden"].clone();
        prop_assert_eq!(kept, redrawn);
    }

    #[test]
    fn a_generated_field_is_like_the_contests_and_favours_no_team(shuffle: u64, board: u32) {
        let field = drawn(&json!({}), shuffle, board, 0);
        let size = field["size"].as_i64().unwrap();
        prop_assert!((6..=12).contains(&size) && field["steps"] == 100 && field["thinkTime"] == 10_000);
        let amounts = [amounts(&field, "known"), amounts(&field, "hidden")];
        prop_assert_eq!(amounts.concat().iter().sum::<i64>(), 400);
        prop_assert!(amounts[0].len() >= 2 && amounts[1].len() >= 4);
        for key in ["agents", "holes", "known"] {
            for pair in cells(&field, key).chunks(2) {
                prop_assert_eq!(pair[0].map(|at| size - 1 - at), pair[1]);
            }
        }
        for [x, y] in cells(&field, "agents") {
            let clear = |hole: &[i64; 2]| (hole[0] - x).abs() > 1 || (hole[1] - y).abs() > 1;
            prop_assert!(cells(&field, "holes").iter().all(clear));
        }
    }
}
