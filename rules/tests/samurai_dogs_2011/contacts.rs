//! What happens when a dog and a samurai share a cell.

use shiai_rules::scene::FigureState::{Hidden, Normal, Powered};

use crate::driver::Driver;

#[test]
fn a_catch_takes_a_fifth_and_sends_the_samurai_home() {
    for (mover, order) in [('0', "R"), ('B', "L")] {
        let mut game = Driver::corridor("0bB");
        game.order('0', "R").order(mover, order);
        assert_eq!((game.points('0'), game.points('B')), (80, 20));
        assert_eq!((game.x('0'), game.state('0')), (1, (Hidden, 10)));
        assert_eq!(game.figure('0').facing, Some((1, 0)));
    }
}

#[test]
fn a_samurai_is_caught_again_as_it_reappears_and_the_loot_is_rounded_down() {
    let mut game = Driver::corridor("0sB");
    assert_eq!(game.order('0', "RR").order('B', "LL").points('0'), 8);
    assert_eq!(game.order('0', "NNNNNNNN").state('0'), (Hidden, 1));
    assert_eq!(game.order('0', "N").state('0'), (Hidden, 10));
    assert_eq!((game.points('0'), game.points('B')), (7, 3));
}

#[test]
fn the_bonus_comes_before_the_contact() {
    let mut game = Driver::corridor("0bB");
    game.order('B', "L").order('0', "R");
    assert_eq!((game.points('0'), game.points('B')), (80, 20));

    let mut game = Driver::corridor("0pBb2");
    game.order('2', "LL").order('B', "L").order('0', "R");
    assert_eq!((game.state('0'), game.points('0'), game.points('B')), ((Powered, 30), 20, 0));
    assert_eq!(game.x('B'), 2);
}

#[test]
fn only_points_brought_home_count() {
    let mut game = Driver::corridor("0bB1");
    game.order('0', "RR").finish();
    assert_eq!(game.scores(), [80, 0, 0, 0]);

    let mut game = Driver::corridor("0bB1");
    game.order('0', "RR").order('B', "R");
    assert_eq!((game.scores(), game.points('B')), (vec![80, 20, 0, 0], 0));
}

#[test]
fn an_invisible_samurai_gets_nothing_from_its_dog_until_it_reappears() {
    let mut game = Driver::corridor("0bB1A");
    game.order('0', "RR").order('1', "R").order('B', "R");
    assert_eq!(game.order('1', "NNNNNNNNN").points('1'), 0);
    assert_eq!(game.order('1', "N").points('1'), 20);
}

#[test]
fn a_shogun_whose_time_runs_out_on_a_dog_is_caught_unless_it_takes_a_power_bonus() {
    for (row, state) in [("0p B", (Hidden, 10)), ("0ppB", (Powered, 30))] {
        let mut game = Driver::corridor(row);
        game.order('B', "L").order('0', "R").order('0', &"N".repeat(29));
        assert_eq!(game.order('0', "R").state('0'), state);
    }
}

#[test]
fn a_caught_samurai_goes_home_whoever_stands_there() {
    let mut game = Driver::corridor("10 B");
    game.order('0', "R").order('1', "R").order('0', "R");
    assert_eq!((game.x('0'), game.x('1'), game.state('1')), (2, 2, (Normal, 0)));
}

/// Samurai 1 reappears on a victim with 100 points, and then dog 1 steps onto both.
fn crowd(victim: char) -> Driver {
    let mut game = Driver::corridor(&format!("D1b{victim}B"));
    game.order(victim, "LR").order('1', "LRRNNNNNNNN").order('B', "L");
    game
}

#[test]
fn a_dog_meets_samurai_in_seat_order() {
    assert_eq!(crowd('0').scores(), [80, 20, 0, 0]);
    assert_eq!(crowd('2').scores(), [0, 0, 80, 0]);
}

#[test]
fn any_samurais_frame_resolves_every_dog() {
    assert_eq!(crowd('2').order('2', "N").scores(), [0, 20, 80, 0]);
}
