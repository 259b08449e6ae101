//! Defaults, ranges and the errors that organisers see.

use std::time::Duration;

use serde_json::{Value, json};
use shiai_rules::samurai3x3_2015::Samurai3x3;
use shiai_rules::{Context, Game};

fn refusal(given: Value) -> (String, String) {
    let error = Samurai3x3.settings(&given).unwrap_err();
    (error.key.unwrap(), error.message)
}

#[test]
fn the_defaults_are_the_contests() {
    let expected = json!({
        "width": 15, "height": 15, "turns": 192, "cure_period": 20,
        "homes": [[0, 5], [0, 14], [9, 14], [14, 9], [14, 0], [5, 0]],
        "ack_ms": 5000, "turn_ms": 100, "winning_points": 300,
    });
    assert_eq!(Samurai3x3.settings(&json!({})), Ok(expected));
}

#[test]
fn every_size_has_valid_point_symmetric_homes() {
    for (width, height) in (10..=20).flat_map(|width| (10..=20).map(move |height| (width, height)))
    {
        let settings = Samurai3x3.settings(&json!({"width": width, "height": height})).unwrap();
        assert_eq!(Samurai3x3.settings(&settings).as_ref(), Ok(&settings));
        let homes: [[i32; 2]; 6] = serde_json::from_value(settings["homes"].clone()).unwrap();
        assert_eq!(homes.map(|[x, y]| [width - 1 - x, height - 1 - y])[..3], homes[3..]);
    }
}

#[test]
fn each_number_has_its_range() {
    for (key, least, most, step) in [
        ("width", 10, 20, 1),
        ("height", 10, 20, 1),
        ("turns", 12, 1008, 12),
        ("cure_period", 12, 48, 1),
        ("ack_ms", 1, 600_000, 1),
        ("turn_ms", 1, 600_000, 1),
        ("winning_points", 0, 1_000_000, 2),
    ] {
        for value in [least, most] {
            assert_eq!(Samurai3x3.settings(&json!({key: value})).unwrap()[key], value);
        }
        for value in [least - step, most + step, least + (1_i64 << 32)] {
            let (blamed, message) = refusal(json!({key: value}));
            assert_eq!(blamed, key);
            assert!(
                message.ends_with(&format!("from {least} to {most}, not {value}")),
                "{message}"
            );
        }
    }
}

#[test]
fn a_refusal_says_what_is_allowed() {
    let message = |given| refusal(given).1;
    assert_eq!(
        message(json!({"turns": 100})),
        "turns must be a multiple of 12 from 12 to 1008, not 100"
    );
    assert_eq!(
        message(json!({"width": "15"})),
        "width must be an integer from 10 to 20, not \"15\""
    );
    assert!(message(json!({"winning_points": 301})).contains("an even integer"));
    assert!(message(json!({"homes": vec![0; 999]})).len() < 120);
}

#[test]
fn homes_are_six_distinct_cells_of_the_border() {
    for (last, complaint) in [
        (json!([5, 5]), "border of the 15x15 board, and [5, 5] is not"),
        (json!([0, 15]), "border"),
        (json!([-1, 0]), "border"),
        (json!([0, 1]), "[0, 1] is repeated"),
        (json!([0, 6, 0]), "six [x, y] pairs"),
    ] {
        let (key, message) =
            refusal(json!({"homes": [[0, 1], [0, 2], [0, 3], [0, 4], [0, 5], last]}));
        assert_eq!(key, "homes");
        assert!(message.contains(complaint), "{message}");
    }
}

#[test]
fn an_unknown_key_is_refused_with_the_known_ones() {
    let (key, message) = refusal(json!({"ranks": [0, 0, 0, 0, 0, 0]}));
    assert_eq!(key, "ranks");
    assert!(message.starts_with("unknown key \"ranks\"; the known keys are width, height,"));
    assert_eq!(Samurai3x3.settings(&json!([])).unwrap_err().key, None);
}

#[test]
fn a_setup_adds_the_ranks_and_totals() {
    let context = Context {
        ranks: vec![5, 4, 3, 2, 1, 0],
        totals: vec![1, 2, 3, 4, 5, 6],
        ..Context::default()
    };
    let mut setup = Samurai3x3.setup(&json!({"turns": 12}), &context);
    assert_eq!(setup, json!({"turns": 12, "ranks": context.ranks, "totals": context.totals}));
    assert!(Samurai3x3.start(&setup).is_ok());
    assert!(Samurai3x3.start(&Samurai3x3.setup(&json!({}), &Context::default())).is_ok());
    setup["totals"] = json!([0]);
    assert_eq!(Samurai3x3.start(&setup).err().unwrap().key.unwrap(), "totals");
}

#[test]
fn a_drill_is_short_and_valid_for_any_limit() {
    for (limit, turn_ms) in
        [(Duration::from_millis(40), 40), (Duration::ZERO, 1), (Duration::MAX, 600_000)]
    {
        let expected = Samurai3x3.settings(&json!({"turns": 24, "turn_ms": turn_ms}));
        assert_eq!(Ok(Samurai3x3.drill_settings(limit)), expected);
    }
}
