//! What an organiser may choose.

use std::time::Duration;

use serde_json::json;
use shiai_rules::samurai3x3_2016::Samurai3x3;
use shiai_rules::{Context, Game};

use crate::driver::Driver;

#[test]
fn the_defaults_are_the_contests() {
    let settings = Samurai3x3.settings(&json!({})).unwrap();
    assert_eq!(settings, json!({"turns": 96, "ack_ms": 10_000, "turn_ms": 200}));
    assert_eq!(Samurai3x3.settings(&settings).unwrap(), settings);
    assert_eq!(Samurai3x3.setup(&settings, &Context { seed: 7, ..Context::default() }), settings);
    assert_eq!(Samurai3x3.customs(), json!({"forfeit": true}));
}

#[test]
fn each_setting_takes_effect() {
    let mut game = Driver::new(json!({"turns": 6, "ack_ms": 70, "turn_ms": 30}));
    assert_eq!(game.ask.as_ref().unwrap().limit.as_millis(), 70);
    game.at(5);
    assert_eq!(game.ask.as_ref().unwrap().limit.as_millis(), 30);
    assert!(game.order(5, "0 0").ask.is_none());
}

#[test]
fn a_refusal_names_its_key() {
    let cases = [("turns", 0), ("turns", 8), ("turns", 1014), ("ack_ms", 0), ("turn_ms", -1)];
    for (key, value) in cases.into_iter().chain([("width", 15)]) {
        let given = json!({key: value});
        assert_eq!(Samurai3x3.settings(&given).unwrap_err().key.as_deref(), Some(key));
        assert!(Samurai3x3.start(&given).is_err());
    }
}

#[test]
fn a_drill_is_short_and_has_the_limit_asked_for() {
    let settings = Samurai3x3.drill_settings(Duration::from_millis(20));
    assert_eq!(settings, json!({"turns": 12, "ack_ms": 10_000, "turn_ms": 20}));
    assert_eq!(Driver::new(settings).finish().record.turns.len(), 14);
}
