mod coverage;
mod rate;
mod simulation;
mod sprt;

use std::cmp::Ordering;

use proptest::{prelude::*, test_runner::RngSeed};

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

fn outcome() -> impl Strategy<Value = Ordering> {
    (-1..=1i8).prop_map(|sign| sign.cmp(&0))
}
