//! Settings, and the setups made from them.

use serde_json::{Value, json};
use shiai_rules::samurai_dogs_2011::SamuraiDogs;
use shiai_rules::{Context, Game};

use crate::driver::{Driver, maze, with};

fn setup(given: Value, context: Context) -> Value {
    let settings = SamuraiDogs.settings(&given).unwrap();
    assert_eq!(SamuraiDogs.settings(&settings).as_ref(), Ok(&settings));
    let setup = SamuraiDogs.setup(&settings, &context);
    assert!(SamuraiDogs.start(&setup).is_ok());
    setup
}

#[test]
fn the_defaults_are_the_contests() {
    let defaults = json!({
        "maps": [], "turns": 200, "order_ms": 1000, "overtime_ms": 10_000, "start_ms": 0,
        "sudden_death": false,
    });
    assert_eq!(SamuraiDogs.settings(&json!({})), Ok(defaults));
    let setup = setup(json!({}), Context { board: 7, ..Context::default() });
    assert!(setup["rows"].is_array());
    assert_eq!(Driver::new(setup).message(), Driver::new(json!({})).message());
}

#[test]
fn maps_and_turns_are_each_taken_round_and_round() {
    let maps = [maze(&["0"]), maze(&["1"])];
    let given = json!({"maps": maps, "turns": [10, 20, 30], "order_ms": 5});
    for (board, map, turns) in [(0, 0, 10), (1, 1, 20), (2, 0, 30), (3, 1, 10), (u32::MAX, 1, 10)] {
        let rest = json!({
            "turns": turns, "order_ms": 5, "overtime_ms": 10_000, "start_ms": 0,
            "sudden_death": false, "untimed": [],
        });
        let context = Context { board, shuffle: 9, ..Context::default() };
        assert_eq!(setup(given.clone(), context), with(maps[map].clone(), rest));
    }
}

#[test]
fn the_organiser_or_the_format_may_ask_for_sudden_death() {
    for (set, decisive) in [(false, false), (false, true), (true, false), (true, true)] {
        let setup = setup(json!({"sudden_death": set}), Context { decisive, ..Context::default() });
        assert_eq!(setup["sudden_death"], set || decisive);
    }
}

#[test]
fn the_untimed_players_go_into_the_setup() {
    let context = Context { untimed: vec![3, 1, 3], ..Context::default() };
    assert_eq!(setup(json!({}), context)["untimed"], json!([1, 3]));
}

#[test]
fn bad_settings_name_their_key() {
    for (key, value) in [
        ("turns", json!(0)),
        ("turns", json!(2001)),
        ("turns", json!(1.5)),
        ("turns", json!([])),
        ("turns", json!([5, 0])),
        ("turns", json!(vec![5; 1001])),
        ("order_ms", json!(0)),
        ("overtime_ms", json!(-1)),
        ("start_ms", json!(600_001)),
        ("sudden_death", json!(1)),
        ("maps", json!("a.map")),
        ("maps", json!(["a.map"])),
        ("maps", json!([{"turns": 5}])),
        ("maps", json!(vec![json!({}); 1001])),
        ("untimed", json!([])),
    ] {
        let error = SamuraiDogs.settings(&json!({key: value})).unwrap_err();
        assert_eq!(error.key.as_deref(), Some(key), "{error}");
    }
}

#[test]
fn bad_setups_name_their_key() {
    for (key, value) in [
        ("turns", json!([5])),
        ("untimed", json!([4])),
        ("maps", json!([])),
        ("rows", json!(vec!["*****************"; 18])),
        ("rows", json!(vec!["*               *"; 17])),
        ("samurai", json!([[1, 1, 0]])),
        ("samurai", json!([[1, 1, 0], [2, 1, 0], [3, 1, 0], [i64::MAX, 1, 0]])),
        ("dogs", json!([[1, 1, 0], [2, 1, 0], [3, 1, 0], [1, 1, 0]])),
    ] {
        let error = SamuraiDogs.start(&json!({key: value})).err().unwrap();
        assert_eq!(error.key.as_deref(), Some(key), "{error}");
    }
}

#[test]
fn an_error_in_a_listed_map_says_where() {
    let mut broken = maze(&[]);
    broken["dogs"][2] = json!([1, 1, 0]);
    let error = SamuraiDogs.settings(&json!({"maps": [maze(&[]), broken]})).unwrap_err();
    assert_eq!(error.message, "maps[1]: dogs[2]: the start (1,1) must not be a wall");
}
