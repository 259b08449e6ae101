//! What an organiser gives, and what of it is the referee's.

use serde_json::json;
use shiai_rules::{Context, game_of, own};

use crate::driver::HASH;

#[test]
fn all_but_two_keys_are_the_referees() {
    let given = json!({"players": 5, "seed": 1, "referee": "mine", "map": [[1]]});
    let (game, settings) = own::define(HASH, &given).unwrap();
    let theirs = json!({"seed": 1, "referee": "mine", "map": [[1]]});
    let due = json!({"referee": HASH, "players": 5, "referee_ms": 10_000, "settings": theirs});
    assert_eq!((game.players(), &settings), (5, &due));
    assert_eq!(game_of(own::ID, &settings).unwrap().players(), 5);
    assert_eq!(own::referee(own::ID, &settings), Some(HASH));
    assert_eq!(own::referee("dighere-2019", &settings), None);
}

#[test]
fn a_bad_setting_is_named() {
    for (given, key) in [
        (json!({"players": 0}), Some("players")),
        (json!({"players": 9}), Some("players")),
        (json!({"players": "2"}), Some("players")),
        (json!({"referee_ms": 99}), Some("referee_ms")),
        (json!({"map": "x".repeat(64 << 10)}), Some("settings")),
        (json!([]), None),
    ] {
        assert_eq!(own::define(HASH, &given).err().unwrap().key.as_deref(), key);
    }
}

#[test]
fn the_seed_survives_a_double() {
    let (game, settings) = own::define(HASH, &json!({})).unwrap();
    let setup = game.setup(&settings, &Context { seed: u64::MAX, ..Context::default() });
    assert_eq!(setup["seed"], (1_u64 << 53) - 1);
}
