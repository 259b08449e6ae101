//! The exact bytes that a program is sent.

use serde_json::json;

use crate::driver::Driver;

#[test]
fn the_game_information_lists_the_receivers_army_first() {
    let mut game =
        Driver::new(json!({"ranks": [0, 1, 2, 3, 4, 5], "totals": [60, 50, 40, 30, 20, 10]}));
    game.pass_until(|ask| ask.seat == 4);
    let expected = "\
# <# turns> <side> <weapon> <width> <height> <cure period>
192 1 1 15 15 20
# Home positions
14 9\n14 0\n5 0\n0 5\n0 14\n9 14
# Ranks and scores of samurai
3 30\n4 20\n5 10\n0 60\n1 50\n2 40
";
    assert_eq!(game.message(), expected);
}

#[test]
fn the_turn_information_shows_what_the_side_sees_by_relative_id() {
    let mut game = Driver::greeted(json!({"width": 11, "height": 10}));
    game.act(0, "6 2 0").act(3, "4 8 9 0").pass_until(|ask| ask.turn == Some(10));
    let expected = "\
# Turn information for samurai of side 1 with weapon 2
# <turn>
10
# <cure period>
0
# Samurai states: <position x> <position y> <hiding>
9 6 1\n10 0 0\n3 0 0\n1 3 0\n-1 -1 1\n7 9 0
# Battle field states
 8 8 8 8 8 8 8 8 8 8 8
 8 8 8 8 8 8 8 8 8 8 8
 8 8 8 8 8 8 8 8 8 8 8
 9 8 3 3 3 3 9 8 8 8 8
 9 9 8 8 8 9 8 8 8 8 8
 9 9 9 8 9 8 8 8 8 8 8
 9 9 9 9 8 8 0 0 0 0 8
 9 9 9 9 9 8 8 8 8 8 8
 9 9 9 9 9 9 8 8 8 8 8
 9 9 9 9 9 9 9 8 8 8 8
";
    assert_eq!(game.message(), expected);
}

#[test]
fn a_hidden_enemy_in_sight_looks_like_one_out_of_sight() {
    let told = Driver::close_quarters().act(0, "2 6 9 0").told(3);
    assert_eq!(told.samurai[3..], [[-1, -1, 1], [0, 0, 0], [-1, -1, 1]]);
}

#[test]
fn a_disqualification_is_told_even_out_of_sight() {
    let mut game = Driver::close_quarters();
    game.fault();
    game.told(2);
    game.fault();
    assert_eq!(game.told(3).samurai[3..], [[2, 0, -1], [0, 0, 0], [-1, -1, -1]]);
}
