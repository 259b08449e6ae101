//! Who is asked and for how long, faults, and the end.

use std::time::Duration;

use serde_json::json;
use shiai_rules::dighere_2019::DigHere;
use shiai_rules::{Game, Score};

use crate::driver::*;

#[test]
fn each_program_has_a_samurai_and_a_dog() {
    assert_eq!((DigHere.seats(), DigHere.sides()), (&[0, 1, 0, 1][..], vec![0, 1]));
    let names = [0, 1, 2, 3].map(|seat| DigHere.seat_name(seat));
    assert_eq!(names, ["red samurai", "blue samurai", "red dog", "blue dog"]);
}

#[test]
fn a_game_ends_after_its_steps() {
    let mut game = Driver::new(json!({"field": sample()}));
    for step in 0..20 {
        assert_eq!(game.ask().unwrap().turn, Some(step));
        assert_eq!(game.play([DIG + S, STAY, STAY, STAY]), [0, 1, 2, 3]);
    }
    assert!(game.ask().is_none());
    assert!(game.0.reply("-1", Duration::ZERO).is_err());
    game.0.fault();
    assert_eq!(game.0.scores(), [Score { occupation: 20, winning: 0 }, Score::default()]);
}

#[test]
fn a_game_ends_when_no_treasure_is_left() {
    let mut game = Driver::new(json!({"field": field(&["01B", "23"])}));
    game.play([STAY, DIG + E, STAY, STAY]);
    assert!(game.ask().is_none());
    assert_eq!(game.scores(), [0, 20]);

    let mut bare = Driver::new(json!({"field": field(&["0123"])}));
    assert!(bare.ask().is_none());
    assert_eq!(bare.scores(), [0, 0]);
}

#[test]
fn each_seat_spends_its_own_think_time_to_the_microsecond() {
    let mut game = Driver::new(json!({"field": sample()}));
    for step in 0..4 {
        for cost in [300, 0, 250_000, 333_333] {
            let left = 1_000_000 - step * cost;
            assert_eq!(game.ask().unwrap().limit, Duration::from_micros(left));
            assert_eq!(game.told().time_left, (left / 1000) as i32);
            game.0.reply("-1", Duration::from_micros(cost)).unwrap();
        }
    }
}

#[test]
fn step_ms_caps_every_reply_but_the_first() {
    let mut game = Driver::new(json!({"field": sample(), "step_ms": 100}));
    for (limit, shown, cost) in [(1000, 1000, 850), (100, 150, 90), (60, 60, 60), (0, 0, 0)] {
        assert_eq!(game.ask().unwrap().limit, Duration::from_millis(limit));
        assert_eq!(game.told().time_left, shown);
        game.0.reply("-1", Duration::from_millis(cost)).unwrap();
        game.play([STAY; 4]);
    }
}

#[test]
fn a_seat_that_is_out_stays_blocks_and_keeps_its_score() {
    let mut game = Driver::on(&["a0b", ".1", "2.3"]);
    game.play([DIG + W, STAY, STAY, STAY]);
    game.0.fault();
    for _ in 0..2 {
        assert_eq!(game.play([DIG + E, N, STAY, STAY]), [1, 2, 3]);
        let told = game.told();
        assert_eq!((told.plans, told.actions), (vec![STAY, N, STAY, STAY], vec![STAY; 4]));
    }
    assert_eq!(game.scores(), [10, 0]);
}

#[test]
fn a_plan_counts_though_the_later_seats_go_out() {
    let mut game = Driver::on(&["a0b", "123"]);
    game.reply(DIG + E);
    (0..4).for_each(|_| game.0.fault());
    assert!(game.ask().is_none());
    assert_eq!(game.scores(), [20, 0]);
}
