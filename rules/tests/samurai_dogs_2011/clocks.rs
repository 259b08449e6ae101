//! The time for an order, and overtime.

use std::time::Duration;

use serde_json::json;
use shiai_rules::samurai_dogs_2011::SamuraiDogs;
use shiai_rules::{Context, Game};

use crate::driver::Driver;

fn limit_us(game: &mut Driver, mark: char) -> u128 {
    game.await_frame(mark).ask().unwrap().limit.as_micros()
}

fn take(game: &mut Driver, mark: char, millis: u64) {
    game.await_frame(mark).reply("N", Duration::from_millis(millis));
}

#[test]
fn samurai_and_dog_draw_on_one_overtime_and_earn_nothing_back() {
    let game = &mut Driver::new(json!({}));
    assert_eq!(limit_us(game, '0'), 10_999_999);
    take(game, '0', 1000);
    assert_eq!(limit_us(game, 'A'), 10_999_999);
    take(game, 'A', 4000);
    assert_eq!(limit_us(game, '1'), 10_999_999);
    take(game, '0', 1500);
    take(game, 'A', 0);
    assert_eq!(limit_us(game, '0'), 7_499_999);
}

#[test]
fn a_reply_at_the_limit_is_obeyed_and_leaves_no_overtime() {
    let game = &mut Driver::corridor("0  ");
    for (limit, x) in [(10_999_999, 2), (1_000_000, 3)] {
        assert_eq!(limit_us(game, '0'), limit.into());
        game.reply("R", Duration::from_micros(limit));
        assert_eq!(game.x('0'), x);
    }
    game.await_frame('0').reply("N", Duration::MAX);
    assert_eq!(limit_us(game, 'A'), 1_000_000);
}

#[test]
fn start_time_is_for_each_players_first_order_alone() {
    let game = &mut Driver::new(json!({"order_ms": 100, "overtime_ms": 50, "start_ms": 2000}));
    take(game, '0', 2110);
    assert_eq!(limit_us(game, 'A'), 139_999);
    assert_eq!(limit_us(game, '3'), 2_149_999);
    assert_eq!(limit_us(game, 'D'), 149_999);
}

#[test]
fn an_untimed_player_has_a_minute_for_every_order() {
    let game = &mut Driver::new(json!({"untimed": [1, 3]}));
    take(game, '1', 60_000);
    let limits = ['B', '2', '3'].map(|mark| limit_us(game, mark));
    assert_eq!(limits, [60_000_000, 10_999_999, 60_000_000]);

    let game = &mut Driver::new(json!({"untimed": [0], "order_ms": 90_000}));
    assert_eq!(limit_us(game, '0'), 90_000_000);
}

#[test]
fn a_drill_has_exact_limits() {
    let settings = SamuraiDogs.drill_settings(Duration::from_millis(20));
    assert_eq!(SamuraiDogs.settings(&settings).as_ref(), Ok(&settings));
    let mut game = Driver::new(SamuraiDogs.setup(&settings, &Context::default()));
    let mut limits: [Vec<u128>; 4] = Default::default();
    while let Some(ask) = game.ask() {
        limits[ask.seat].push(ask.limit.as_micros());
        game.reply("N", Duration::ZERO);
    }
    assert_eq!(limits, [[5_020_000, 20_000, 20_000, 20_000, 20_000, 20_000]; 4]);
}
