//! Who is asked when, seats that are out, and sudden death.

use std::time::Duration;

use serde_json::json;
use shiai_rules::Score;
use shiai_rules::scene::FigureState::{Hidden, Out};

use crate::driver::{Driver, maze, with};

#[test]
fn a_game_has_eight_frames_a_turn_and_counts_them_down() {
    let mut game = Driver::new(json!({}));
    for frame in 0..1600 {
        let ask = game.ask().unwrap();
        assert_eq!((ask.seat, ask.turn), (frame % 8 / 2, Some(frame as u32 / 8)));
        assert_eq!(game.remaining(), 1600 - frame);
        game.reply("N", Duration::ZERO);
    }
    assert!(game.ask().is_none());
    assert!(game.play.reply("N", Duration::ZERO).is_err());
}

#[test]
fn a_seat_that_is_out_is_not_asked_and_keeps_scoring() {
    let mut game = Driver::new(with(maze(&["1b"]), json!({"turns": 3})));
    game.order('1', "R").play.fault();
    assert_eq!(game.finish(), [2, 2, 3, 3, 0, 0, 2, 2, 3, 3, 0, 0, 2, 2, 3, 3]);
    assert_eq!(game.play.scores()[1], Score { occupation: 300, winning: 0 });
}

#[test]
fn the_figures_of_a_seat_that_is_out_block_catch_and_are_caught() {
    let mut game = Driver::corridor("A10B");
    game.await_frame('1').play.fault();
    assert_eq!([game.state('1'), game.state('B')], [(Out, 0); 2]);
    assert_eq!(game.order('0', "L").x('0'), 3);
    assert_eq!(game.order('0', "R").state('0'), (Hidden, 10));
    // Its own frame follows at once.
    assert_eq!(game.order('A', "R").state('1'), (Hidden, 9));
}

#[test]
fn a_game_ends_when_all_are_out() {
    let mut game = Driver::new(json!({"sudden_death": true}));
    for seat in 0..4 {
        assert_eq!(game.ask().unwrap().seat, seat);
        game.play.fault();
    }
    assert!(game.ask().is_none());
}

/// After the one regular turn the scores are 100, 10, 0 and 0, and samurai 3 has bonuses ahead.
fn tied(sudden_death: bool) -> Driver {
    let maze = maze(&["0b*1s*2*3ss", "", "s"]);
    let mut game = Driver::new(with(maze, json!({"turns": 1, "sudden_death": sudden_death})));
    game.order('0', "R").order('1', "R");
    game
}

#[test]
fn a_tie_stands_without_sudden_death() {
    assert_eq!(tied(false).finish().len(), 5);
}

#[test]
fn sudden_death_adds_whole_turns_until_no_two_are_equal() {
    let mut game = tied(true);
    game.await_frame('0');
    for remaining in (1..=8).rev() {
        assert_eq!((game.remaining(), game.ask().unwrap().turn), (remaining, Some(1)));
        game.reply("N", Duration::ZERO);
    }
    // The first bonus only trades one tie for another.
    assert_eq!(game.order('3', "RR").finish(), [3]);
    assert_eq!(game.scores(), [100, 10, 0, 20]);
}

#[test]
fn sudden_death_gives_up_after_a_hundred_turns() {
    let mut game = tied(true);
    assert_eq!(game.finish().len(), 5 + 800);
    assert_eq!(game.scores(), [100, 10, 0, 0]);
}

#[test]
fn a_tie_counts_unless_both_seats_are_out() {
    let mut game = tied(true);
    game.await_frame('2').play.fault();
    assert_eq!(game.finish().len(), 2 + 600);

    let mut game = tied(true);
    game.await_frame('2').play.fault();
    game.play.fault();
    assert!(game.ask().is_none());
}

#[test]
fn overtime_carries_into_sudden_death() {
    let mut game = tied(true);
    game.reply("N", Duration::from_secs(5));
    assert_eq!(game.await_frame('1').ask().unwrap().limit.as_micros(), 6_999_999);
}
