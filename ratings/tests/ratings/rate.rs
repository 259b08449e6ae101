use std::cmp::Ordering::{self, *};

use proptest::{collection::vec, prelude::*};
use shiai_ratings::{MAX_ENTRANTS, Meeting, Rating, rate};

use crate::simulation::{Contest, Field, Format, Random};

fn meetings(times: usize, first: &[u32], outcome: Ordering, second: &[u32]) -> Vec<Meeting> {
    vec![Meeting { sides: [first.to_vec(), second.to_vec()], outcome }; times]
}

fn all(entrants: usize, meetings: &[Meeting]) -> Vec<Rating> {
    rate(entrants, meetings).into_iter().map(Option::unwrap).collect()
}

fn width(rating: Rating) -> f64 {
    rating.high - rating.low
}

#[test]
fn ten_to_one_is_400_elo_for_sides_of_any_size() {
    for (a, b) in [(&[0][..], &[1][..]), (&[0, 2, 3], &[1, 4, 5]), (&[0, 0, 0], &[1, 1, 1])] {
        let ratings =
            rate(6, &[meetings(10_000, a, Greater, b), meetings(1000, a, Less, b)].concat());
        let lead = ratings[0].unwrap().elo - ratings[1].unwrap().elo;
        assert!((lead - 400.0).abs() < 2.0, "{lead} for {a:?}");
    }
}

#[test]
fn a_longer_clean_sweep_rates_higher_but_stays_finite() {
    let [one, ten, many] =
        [1, 10, 1000].map(|wins| all(2, &meetings(wins, &[0], Greater, &[1]))[0]);
    assert!(0.0 < one.elo && one.elo < ten.elo && ten.elo < many.elo && many.high < 1500.0);
    assert!(one.low < 0.0 && ten.low > 0.0, "{one:?}, {ten:?}");
}

#[test]
fn a_round_robin_without_upsets_keeps_its_order() {
    let pairs = (0..60).flat_map(|a| (0..a).flat_map(move |b| meetings(2, &[a], Greater, &[b])));
    let ratings = all(60, &pairs.collect::<Vec<_>>());
    assert!(ratings.is_sorted_by(|a, b| a.elo < b.elo));
    assert!(ratings[59].high < 6000.0, "{:?}", ratings[59]);
}

#[test]
fn a_knockout_rates_its_winner_highest_and_admits_to_knowing_little() {
    for entrants in [16, 1024] {
        let contest =
            Contest { format: Format::Knockout, entrants, field: Field::Normal(200.0), draws: 0.0 };
        let (_, meetings) = contest.play(&mut Random(1));
        let last = meetings.last().unwrap();
        let winner = last.sides[usize::from(last.outcome == Less)][0] as usize;
        let ratings = all(entrants, &meetings);
        assert!(ratings.iter().all(|rating| rating.elo <= ratings[winner].elo));
        assert!(ratings.iter().all(|&rating| (500.0..3000.0).contains(&width(rating))));
    }
}

#[test]
fn groups_that_never_meet_each_average_0_and_stay_in_doubt() {
    for groups in [2, 200] {
        let mut played = Vec::new();
        for a in (0..2 * groups).step_by(2) {
            played.extend(meetings(75, &[a], Greater, &[a + 1]));
            played.extend(meetings(25, &[a], Less, &[a + 1]));
        }
        let alone = all(2, &played[..100])[0];
        for pair in all(2 * groups as usize, &played).chunks(2) {
            assert!((pair[0].elo + pair[1].elo).abs() < 1.0, "{pair:?}");
            assert!((pair[0].elo - alone.elo).abs() < 5.0, "{pair:?}, {alone:?}");
            assert!(width(pair[0]) > 4.0 * width(alone), "{pair:?}, {alone:?}");
        }
    }
}

#[test]
fn a_few_draws_prove_little_and_many_prove_much() {
    let [few, many] = [2, 200].map(|draws| all(2, &meetings(draws, &[0], Equal, &[1]))[0]);
    assert_eq!([few.elo, many.elo], [0.0, 0.0]);
    assert!(few.high > 100.0 && (1.0..10.0).contains(&many.high), "{few:?}, {many:?}");
}

#[test]
fn an_entrant_that_never_draws_gains_no_certainty_from_the_draws_of_others() {
    let field = |draws: bool| {
        let pairs = (0..30).flat_map(|a| (0..a).map(move |b| (a, b)));
        let played = pairs.flat_map(|(a, b)| {
            let outcomes = if draws && b > 0 { [Equal; 2] } else { [Greater, Less] };
            outcomes.map(|outcome| meetings(2, &[a], outcome, &[b])).concat()
        });
        all(30, &played.collect::<Vec<_>>())
    };
    let (drawn, decisive) = (field(true), field(false));
    assert!(width(drawn[0]) > 0.9 * width(decisive[0]));
    assert!(width(drawn[1]) < 0.3 * width(decisive[1]));
}

#[test]
fn meetings_that_compare_nobody_are_ignored() {
    let real = meetings(3, &[0], Greater, &[2]);
    let mut played = real.clone();
    for (a, b) in [(&[1][..], &[][..]), (&[1], &[4]), (&[1, 3], &[3, 1]), (&[0], &[0, 0, 0])] {
        played.extend(meetings(1, a, Greater, b));
    }
    let ratings = rate(4, &played);
    assert_eq!(ratings, rate(4, &real));
    assert_eq!(ratings.iter().map(Option::is_some).collect::<Vec<_>>(), [true, false, true, false]);
    assert_eq!(rate(0, &played), []);
    assert_eq!(rate(usize::MAX, &played).len(), MAX_ENTRANTS);
}

fn any_meetings() -> impl Strategy<Value = Vec<Meeting>> {
    let side = || vec(0..9u32, 0..4);
    let run = (1..30usize, side(), crate::outcome(), side());
    vec(run.prop_map(|(times, a, outcome, b)| meetings(times, &a, outcome, &b)), 0..20)
        .prop_map(|runs| runs.concat())
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn ratings_are_bounded_and_average_0(played in any_meetings()) {
        let ratings: Vec<Rating> = rate(8, &played).into_iter().flatten().collect();
        prop_assert!(ratings.iter().map(|rating| rating.elo).sum::<f64>().abs() < 1e-6);
        for Rating { elo, low, high } in ratings {
            // Sweeps between sides that share entrants can call for thousands of Elo.
            prop_assert!(-2e4 < low && low < elo && elo < high && high < 2e4, "{low} {elo} {high}");
        }
    }

    #[test]
    fn the_order_of_meetings_and_sides_does_not_matter(played in any_meetings()) {
        let turned = played.iter().rev().cloned().map(|Meeting { sides: [a, b], outcome }| {
            Meeting { sides: [b, a], outcome: outcome.reverse() }
        });
        for pair in rate(8, &played).into_iter().zip(rate(8, &turned.collect::<Vec<_>>())) {
            match pair {
                (Some(a), Some(b)) => {
                    prop_assert!((a.elo - b.elo).abs() < 0.5 && (a.low - b.low).abs() < 0.5);
                }
                (a, b) => prop_assert_eq!(a, b),
            }
        }
    }
}
