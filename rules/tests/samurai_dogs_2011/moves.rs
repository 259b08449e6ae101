//! Steps, bonuses and timers.

use serde_json::json;
use shiai_rules::scene::FigureState::{Hidden, Normal, Powered};

use crate::driver::{Driver, maze};

#[test]
fn each_order_turns_and_steps() {
    for mark in ['0', 'A'] {
        let mut game = Driver::new(maze(&["  ", &format!("{mark} ")]));
        let walk = [("R", (2, 2), (1, 0)), ("U", (2, 1), (0, -1)), ("L", (1, 1), (-1, 0))];
        let rest = [("N", (1, 1), (-1, 0)), ("U", (1, 1), (0, -1)), ("D", (1, 2), (0, 1))];
        for (order, cell, facing) in [walk, rest].concat() {
            let figure = game.order(mark, order).figure(mark);
            assert_eq!(((figure.x, figure.y), figure.facing), (cell, Some(facing)), "{order}");
        }
    }
}

#[test]
fn only_like_blocks_like() {
    let mut game = Driver::corridor("10AB");
    assert_eq!(game.order('0', "L").order('A', "R").x('0'), 2);
    assert_eq!((game.x('A'), game.figure('A').facing), (3, Some((1, 0))));
    assert_eq!(game.order('0', "R").x('0'), 3);
    assert_eq!(game.order('A', "L").order('A', "R").x('A'), 3);
}

#[test]
fn a_shogun_blocks_and_is_blocked() {
    let mut game = Driver::corridor("0p1");
    game.order('0', "RR").order('1', "L");
    assert_eq!((game.x('0'), game.x('1')), (2, 3));
}

#[test]
fn an_invisible_samurai_passes_and_is_passed() {
    let mut game = Driver::corridor("B01 ");
    assert_eq!(game.order('0', "L").order('1', "L").x('1'), 2);
    assert_eq!(game.order('1', "R").order('0', "R").x('0'), 3);
    // Both stay where it reappears, and either may leave.
    game.order('0', "NNNNNNNN");
    assert_eq!((game.state('0'), game.x('0'), game.x('1')), ((Normal, 0), 3, 3));
    assert_eq!(game.order('1', "R").x('1'), 4);
}

#[test]
fn samurai_take_bonuses_and_dogs_do_not() {
    let mut game = Driver::corridor("0sbpA");
    assert_eq!(game.order('A', "LLL").row(), " sbp ");
    assert_eq!(game.order('0', "R").points('0'), 10);
    assert_eq!(game.order('0', "R").points('0'), 110);
    assert_eq!(game.order('0', "R").state('0'), (Powered, 30));
    assert_eq!((game.row(), game.scores()), ("     ".into(), vec![110, 0, 0, 0]));
}

#[test]
fn a_bonus_on_the_start_goes_only_to_one_that_stays() {
    for (order, points) in [("N", 100), ("U", 100), ("R", 0)] {
        let mut setup = maze(&["b ", "", "s"]);
        setup["samurai"][0] = json!([1, 1, 0]);
        assert_eq!(Driver::new(setup).order('0', order).points('0'), points, "{order}");
    }
}

#[test]
fn all_bonuses_return_when_the_last_is_taken() {
    let mut game = Driver::new(maze(&["0sbp"]));
    assert_eq!(game.order('0', "RR").row(), "   p");
    assert_eq!(game.order('0', "R").row(), " sbp");

    let mut game = Driver::new(maze(&["0b"]));
    assert_eq!(game.order('0', "R").points('0'), 100);
    assert_eq!(game.order('0', "NN").points('0'), 300);
}

#[test]
fn a_shogun_lasts_thirty_of_its_frames_from_its_last_power_bonus() {
    let mut game = Driver::corridor("3pp");
    assert_eq!(game.order('3', "RNN").state('3'), (Powered, 28));
    assert_eq!(game.order('3', "R").state('3'), (Powered, 30));
    assert_eq!(game.order('3', &"N".repeat(29)).await_frame('3').state('3'), (Powered, 1));
    assert_eq!(game.order('3', "N").state('3'), (Normal, 0));
}

#[test]
fn the_last_invisible_move_passes_a_samurai_and_takes_a_bonus() {
    for (row, points) in [("B0b", 100), ("B01", 0)] {
        let mut game = Driver::corridor(row);
        assert_eq!(game.order('0', "LRL").points('0'), 0);
        assert_eq!(game.order('0', "NNNNNNN").state('0'), (Hidden, 1));
        game.order('0', "R");
        assert_eq!((game.state('0'), game.x('0'), game.points('0')), ((Normal, 0), 3, points));
    }
}
