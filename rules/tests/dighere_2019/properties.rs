//! What holds in every game, and the strategies that other tests share.

use std::collections::HashSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};
use shiai_rules::dighere_2019::DigHere;
use shiai_rules::{Context, Game};

use crate::driver::Driver;

pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(2019);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// The setup of a game of 30 steps on a generated field.
pub fn generated(seed: u64) -> Value {
    let settings = DigHere.settings(&json!({"steps": 30})).unwrap();
    DigHere.setup(&settings, &Context { seed, shuffle: seed, ..Context::default() })
}

/// Plans for a game of 30 steps, some invalid, and now and then a fault.
pub fn plans() -> impl Strategy<Value = Vec<Option<i32>>> {
    let plan = prop_oneof![0..8, (0..12).prop_map(|half| 2 * half), -2..26];
    vec(proptest::option::weighted(0.98, plan), 120)
}

/// Replaces one part of a document, at any depth, with something that may not belong there.
pub fn damage() -> impl Strategy<Value = (Vec<usize>, Value)> {
    let numbers = [i64::MIN, -1, 0, 1, 5, 6, 33, i32::MAX.into(), i64::MAX].map(Value::from);
    let others = [json!(null), json!(1.5), json!("2"), json!([]), json!({}), json!([0, 0, 0, 0])];
    (vec(0..60_usize, 1..6), proptest::sample::select([&numbers[..], &others].concat()))
}

pub fn inflict(document: &mut Value, path: &[usize], junk: Value) {
    let mut parts: Vec<_> = match document {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(entries) => entries.values_mut().collect(),
        _ => Vec::new(),
    };
    match path {
        [first, rest @ ..] if !parts.is_empty() => {
            inflict(parts.swap_remove(first % parts.len()), rest, junk);
        }
        _ => *document = junk,
    }
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn treasure_is_conserved_and_no_cell_is_shared(seed: u64, plans in plans()) {
        let mut game = Driver::new(generated(seed));
        for plan in plans {
            if game.ask().is_none() {
                break;
            }
            let told = game.told();
            prop_assert_eq!(told.scores.iter().sum::<i32>() + told.remaining, 400);
            let solid: HashSet<_> = told.agents.iter().chain(&told.holes).collect();
            prop_assert_eq!(solid.len(), 4 + told.holes.len());
            for &[x, y, _] in told.known.iter().chain(&told.sensed) {
                prop_assert!(!told.holes.contains(&[x, y]));
            }
            for (plan, action) in told.plans.into_iter().zip(told.actions) {
                prop_assert!(action == plan || action == -1);
            }
            match plan {
                Some(plan) => game.reply(plan),
                None => game.0.fault(),
            }
        }
        prop_assert!(game.ask().is_none());
    }
}
