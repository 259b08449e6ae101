//! Two coordinators, three workers and two tournaments, through seeded schedules of faults.
//!
//! The engine, the memo, the checking of reports and the rules are the real ones. The store, the
//! network and the loops around the engine are models. A schedule depends only on its seed.

mod audit;
mod chance;
mod coordinator;
mod faults;
mod worker;
mod world;

use super::games::{plan, with_builds};
use super::rig::fault_free;
use world::{Shared, World};

const SCHEDULES: u64 = 1000;

/// What the faults must have led to, for the schedules to have tested anything.
const CONSEQUENCES: [&str; 11] = [
    "a standby took over",
    "a deposed leader's commit was refused",
    "a commit landed but reported failure",
    "a loss of events was noticed",
    "a report was delayed",
    "a report was repeated",
    "a canary was played",
    "void: the worker fell silent",
    "void: the worker was lost",
    "void: the worker or its connection was restarted",
    "void: the record does not replay",
];

#[test]
fn every_schedule_of_faults_ends_in_the_fault_free_digest() {
    let plans = [with_builds(plan("spring", 3, 3)), plan("秋", 1, 3)];
    let expected = plans.each_ref().map(fault_free);
    let mut shared = Shared::default();
    for seed in 0..SCHEDULES {
        let schedule = std::panic::AssertUnwindSafe(|| {
            let mut world = World::new(seed, &plans, &mut shared);
            world.run();
            expected.iter().for_each(|standings| world.audit(standings));
        });
        assert!(std::panic::catch_unwind(schedule).is_ok(), "the schedule of seed {seed} failed");
    }
    println!("{SCHEDULES} schedules: {:#?}", shared.counts);
    for what in faults::FAULTS.map(|(name, _)| name).into_iter().chain(CONSEQUENCES) {
        let count = shared.counts.get(what).copied().unwrap_or(0);
        assert!(count >= SCHEDULES / 20, "only {count} times: {what}");
    }
}

#[test]
fn a_seed_always_gives_the_same_schedule() {
    let plans = [plan("t", 3, 3)];
    let outcome = |seed| {
        let mut shared = Shared::default();
        let mut world = World::new(seed, &plans, &mut shared);
        world.run();
        world.server.state().tournaments.clone()
    };
    assert_eq!(outcome(1), outcome(1));
    assert_ne!(outcome(1), outcome(2));
}
