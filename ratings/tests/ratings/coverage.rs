//! Intervals hold the true rating about 95% of the time: neither much less nor much more.

use shiai_ratings::rate;

use crate::simulation::{Contest, Field::*, Format::*, Random, holds};

/// Returns the intervals' mean reach.
#[track_caller]
fn covers(contest: Contest, runs: usize) -> f64 {
    let (held, reach) = contest.coverage(runs);
    assert!((93.0..97.0).contains(&held), "{held:.1}% held in {contest:?}");
    reach
}

#[test]
fn in_round_robins_where_draws_narrow_them() {
    let [without, with] = [0.0, 0.7].map(|draws| {
        covers(Contest { format: RoundRobin(2), entrants: 30, field: Normal(150.0), draws }, 60)
    });
    assert!(with < 0.8 * without, "±{with} with draws, ±{without} without");
}

#[test]
fn in_a_small_round_robin() {
    covers(Contest { format: RoundRobin(2), entrants: 8, field: Normal(200.0), draws: 0.0 }, 400);
}

#[test]
fn in_a_round_robin_with_broken_entrants() {
    covers(Contest { format: RoundRobin(2), entrants: 40, field: Broken(800.0), draws: 0.2 }, 40);
}

#[test]
fn in_sections_of_a_wide_field() {
    for field in [Normal(300.0), Normal(600.0)] {
        covers(Contest { format: Sections(100), entrants: 48, field, draws: 0.0 }, 50);
    }
}

/// docs/ratings.md gives these shortfalls as limits. They must not grow.
#[test]
fn less_often_in_sections_of_a_narrow_or_split_field() {
    for (field, least) in [(Normal(100.0), 92.0), (Broken(800.0), 87.0)] {
        let contest = Contest { format: Sections(100), entrants: 96, field, draws: 0.0 };
        let (held, _) = contest.coverage(100);
        assert!((least..97.0).contains(&held), "{held:.1}% held in {contest:?}");
    }
}

#[test]
fn in_a_large_knockout() {
    covers(Contest { format: Knockout, entrants: 1024, field: Normal(200.0), draws: 0.0 }, 20);
}

#[test]
fn in_sections_too_large_for_exact_variances() {
    for (field, draws) in [(Normal(150.0), 0.0), (Uniform(500.0), 0.2)] {
        covers(Contest { format: Sections(100), entrants: 1200, field, draws }, 1);
    }
}

#[test]
fn for_an_entrant_far_above_the_field() {
    let contest = Contest { format: RoundRobin(3), entrants: 40, field: Star(600.0), draws: 0.0 };
    let held = (0..100).filter(|&seed| {
        let (truth, meetings) = contest.play(&mut Random(seed));
        holds(rate(40, &meetings)[0].unwrap(), truth[0])
    });
    let held = held.count();
    assert!(held >= 90, "{held}% held");
}
