use std::cmp::Ordering::{self, *};

use proptest::{collection::vec, num::f64::ANY, prelude::*};
use shiai_ratings::Sprt;

use crate::simulation::{Random, compare, holds};

fn after(mut test: Sprt, outcomes: impl IntoIterator<Item = Ordering>) -> Sprt {
    outcomes.into_iter().for_each(|outcome| test.add(outcome));
    test
}

#[test]
fn the_defaults_decide_at_a_lead_of_26_and_the_decision_stands() {
    let test = after(Sprt::new(20.0, 0.05), [Less, Equal, Equal].into_iter().chain([Greater; 26]));
    assert_eq!((test.wins(), test.draws(), test.losses(), test.sets()), (26, 2, 1, 29));
    assert!(test.decision().is_none() && test.llr() < test.bound());
    let test = after(test, [Greater]);
    assert!(test.decision() == Some(Greater) && test.llr() >= test.bound());
    assert_eq!(after(test, [Less; 100]).decision(), Some(Greater));
}

#[test]
fn the_defaults_give_up_after_51_draws_and_nothing_else() {
    let test = after(Sprt::new(20.0, 0.05), [Equal; 50]);
    assert!(!test.is_drawn() && after(test.clone(), [Equal]).is_drawn());
    assert!(!after(after(test, [Greater, Less]), [Equal; 100]).is_drawn());
}

#[test]
fn at_the_margin_errors_come_just_under_the_rate() {
    for (margin, rate, expected) in [(20.0, 0.05, 4.2..5.3), (50.0, 0.01, 0.7..1.25)] {
        let wrong = compare(&Sprt::new(margin, rate), margin, 0.0, 10_000).named_b;
        assert!(expected.contains(&wrong), "{wrong}% wrong at a rate of {rate}");
    }
}

#[test]
fn draws_make_errors_rarer_and_cost_few_sets() {
    for draws in [0.2, 0.5, 0.95] {
        let all = compare(&Sprt::new(20.0, 0.05), -20.0, draws, 2000);
        assert!(all.named_b > 96.5, "{}% right with draws at {draws}", all.named_b);
        assert!((410.0..470.0).contains(&all.mean_sets), "{} sets", all.mean_sets);
        assert!(all.held > 90.0, "{}% held at the stop", all.held);
    }
}

#[test]
fn the_interval_covers_95_percent_at_any_draw_rate() {
    let mut random = Random(1);
    for (elo, draws) in [(0.0, 0.0), (200.0, 0.0), (-50.0, 0.5), (20.0, 0.8)] {
        let held = (0..2000).filter(|_| {
            let outcomes = (0..300).map(|_| random.outcome(elo, draws));
            holds(after(Sprt::new(20.0, 0.05), outcomes).elo().unwrap(), elo)
        });
        let held = held.count() as f64 / 20.0;
        assert!((93.5..97.0).contains(&held), "{held}% held for {elo} with draws at {draws}");
    }
}

#[test]
fn senseless_settings_and_endless_draws_never_decide() {
    for (margin, rate) in
        [(0.0, 0.5), (-20.0, 0.05), (f64::NAN, 0.05), (20.0, 0.0), (20.0, f64::NAN)]
    {
        assert_eq!(after(Sprt::new(margin, rate), [Greater; 1000]).decision(), None);
    }
    assert_eq!(after(Sprt::new(20.0, 0.5), [Equal; 1000]).decision(), None);
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn swapping_a_and_b_mirrors_everything(
        margin in prop_oneof![ANY, 1.0..500.0],
        rate in prop_oneof![ANY, 0.0..1.0],
        outcomes in vec(crate::outcome(), 0..50),
    ) {
        let a = after(Sprt::new(margin, rate), outcomes.iter().copied());
        let b = after(Sprt::new(margin, rate), outcomes.iter().map(|outcome| outcome.reverse()));
        prop_assert_eq!(a.decision(), b.decision().map(Ordering::reverse));
        prop_assert_eq!(a.llr(), -b.llr());
        prop_assert_eq!(a.elo().is_none(), outcomes.is_empty());
        if let (Some(a), Some(b)) = (a.elo(), b.elo()) {
            prop_assert!(a.low.is_finite() && a.low < a.elo && a.elo < a.high);
            prop_assert_eq!((a.elo, a.low), (-b.elo, -b.high));
        }
    }
}
