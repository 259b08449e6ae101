//! What holds for any output and any replies.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::driver::{Driver, Told};

/// The same cases on every run, and no files written.
pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(2015);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Canonical replies, some with failing actions, and now and then a fault.
pub fn replies(count: usize) -> impl Strategy<Value = Vec<Option<String>>> {
    let text =
        |codes: Vec<u8>| codes.iter().map(|code| format!("{code} ")).collect::<String>() + "0";
    vec(proptest::option::weighted(0.99, vec(1..=11_u8, 0..5).prop_map(text)), count)
}

/// Output that is mostly well formed, so that long replies occur as well as faults.
fn output() -> impl Strategy<Value = Vec<u8>> {
    let pieces = [" ", "\n", "5", "10", "-3", "+07", "# 0 x\n", "          ", "123456789"];
    let piece = prop_oneof![
        40 => select(pieces.to_vec()),
        2 => Just(" 0"),
        1 => select(vec!["-", "#", "x", "é"]),
    ];
    vec(piece, 0..60).prop_map(|pieces| pieces.concat().into_bytes())
}

proptest! {
    #![proptest_config(config(512))]

    #[test]
    fn chunking_never_changes_a_reading(output in output(), size in 1..9_usize, greeted: bool) {
        let game = || if greeted { Driver::greeted(json!({})) } else { Driver::new(json!({})) };
        let chunks: Vec<_> = output.chunks(size).flat_map(|chunk| [chunk, &[]]).collect();
        prop_assert_eq!(game().read(&chunks), game().read(&[&output]));
    }

    #[test]
    fn a_play_accepts_whatever_its_reader_produces(output in output()) {
        if let Ok(Some((reply, _))) = Driver::greeted(json!({})).read(&[&output]) {
            prop_assert_eq!(Driver::greeted(json!({})).reply(&reply), Ok(()));
        }
    }

    #[test]
    fn a_play_accepts_nothing_else(text in "([-+]?[0-9]{1,40} |[ -~]|\\PC){0,5}0?") {
        // Comments in place of the spaces make the shortest output with these tokens.
        let output = text.replace(' ', "#\n");
        let read = Driver::greeted(json!({})).read(&[output.as_bytes()]);
        let producible = matches!(read, Ok(Some((reply, _))) if reply == text);
        prop_assert_eq!(Driver::greeted(json!({})).reply(&text).is_ok(), producible);
    }
}

proptest! {
    #![proptest_config(config(32))]

    #[test]
    fn every_message_shows_a_possible_position(
        width in 10..=20_i32,
        height in 10..=20_i32,
        replies in replies(192),
    ) {
        let mut game = Driver::greeted(json!({"width": width, "height": height}));
        for reply in replies {
            if game.ask().is_none() {
                break;
            }
            assert_possible(&Told::parse(&game.message()));
            match reply {
                Some(reply) => game.reply(&reply).unwrap(),
                None => game.fault(),
            }
        }
        let total: i64 = game.finish().1.iter().sum();
        prop_assert!((6..=i64::from(width * height)).contains(&(total - 900)));
    }
}

fn assert_possible(told: &Told) {
    let army = &told.samurai[..3];
    for (row, y) in told.rows.iter().zip(0..) {
        for (&digit, x) in row.iter().zip(0..) {
            let seen = army.iter().any(|at| at[0].abs_diff(x) + at[1].abs_diff(y) <= 5);
            assert_eq!(digit != 9, seen, "({x},{y})");
        }
    }
    for (id, &[x, y, status]) in told.samurai.iter().enumerate().filter(|(_, at)| at[0] != -1) {
        let digit = told.rows[y as usize][x as usize];
        assert_ne!(digit, 9, "an enemy out of sight is located");
        if status == 1 {
            assert!(id < 3 && digit < 3, "hidden off its side's ground, or a hidden enemy located");
        } else {
            assert!(!told.samurai[..id].contains(&[x, y, 0]), "two are shown on one cell");
        }
    }
}
