//! What an order does: moving, occupying, hiding and injury.

use shiai_rules::scene::FigureState;

use crate::driver::Driver;

/// How the spear of side 0 stands after one order from its home on (0,0).
fn spear_after(order: &str) -> [i32; 5] {
    Driver::greeted().order(0, order).at(2).samurai[0]
}

/// Side 0's swords have injured side 1's in turn 12.
fn after_injury() -> Driver {
    let mut game = Driver::face_to_face();
    game.order(12, "1 2 0");
    game
}

#[test]
fn directions_are_the_same_for_both_sides() {
    let mut game = Driver::greeted();
    game.order(0, "1 6 2 0").order(1, "1 8 4 0");
    assert_eq!(game.at(2).cells(1), [(1, 5), (1, 6), (2, 6), (0, 7), (2, 7), (3, 7)]);
    assert_eq!(game.at(3).cells(1), [(11, 7), (12, 7), (14, 7), (12, 8), (13, 8), (13, 9)]);
}

#[test]
fn the_first_failure_ends_an_order() {
    assert_eq!(spear_after("0 5 6 5 9 0"), [1, 2, 1, 0, 0], "hiding on nobody's cell");
    assert_eq!(spear_after("0 1 5 5 9 0"), [0, 1, 1, 0, 0], "over the budget");
    assert_eq!(spear_after("0 5 8 5 0"), [0, 1, 1, 0, 0], "off the board");
    assert_eq!(spear_after("0 9 1 9 0"), [0, 0, 1, 1, 0], "occupying while hidden");
    assert_eq!(spear_after("0 9 5 9 0"), [0, 0, 1, 1, 0], "moving hidden to nobody's cell");
    for code in [10, -1, i32::MIN, i32::MAX] {
        assert_eq!(spear_after(&format!("0 5 {code} 5 0")), [0, 1, 1, 0, 0], "{code}");
    }
}

#[test]
fn one_code_hides_and_shows_as_often_as_the_budget_allows() {
    for (count, hidden) in [(1, 1), (2, 0), (7, 1), (8, 1)] {
        assert_eq!(spear_after(&format!("0 {}0", "9 ".repeat(count)))[3], hidden, "{count}");
    }
}

#[test]
fn a_samurai_may_enter_only_its_own_home() {
    let mut game = Driver::greeted();
    game.order(0, "0 1 5 9 0").order(6, "0 7 0");
    assert_eq!(game.at(8).samurai[0], [0, 0, 1, 1, 0], "its home is friendly");
    game.order(12, "0 9 5 5 5 0").order(14, "1 6 0").order(18, "0 5 5 5 0").order(24, "0 5 0");
    assert_eq!(game.at(26).samurai[0], [0, 6, 1, 0, 0]);
}

#[test]
fn a_weapon_takes_a_team_mates_cells_but_no_home() {
    let mut game = Driver::greeted();
    game.order(0, "1 3 0").order(2, "0 5 5 5 0").order(6, "1 7 0").order(8, "0 5 1 0");
    let told = game.at(10);
    assert_eq!(told.cells(0), [(0, 0), (0, 5), (0, 6), (0, 8)]);
    assert_eq!((told.cells(1), told.samurai[1]), (vec![(0, 7)], [0, 6, 1, 0, 0]));
}

#[test]
fn a_samurai_at_home_is_safe() {
    let mut game = Driver::face_to_face();
    game.order(13, "1 7 8 8 0").order(19, "1 8 8 8 0").order(25, "1 8 5 0").order(26, "1 1 0");
    game.order(30, "1 8 8 8 0").order(36, "1 7 8 8 0").order(42, "1 8 5 0").order(43, "1 4 0");
    let told = game.at(44);
    assert_eq!((told.samurai[1], told.samurai[4]), ([0, 7, 1, 0, 0], [2, 7, 1, 0, 0]));
    assert_eq!(told.rows[7][..2], [1, 4]);
}

#[test]
fn only_a_shown_samurai_blocks_a_move_or_a_show() {
    let mut game = Driver::face_to_face();
    assert_eq!(game.order(12, "1 6 6 0").at(14).samurai[1], [7, 7, 1, 0, 0]);
    game.order(15, "1 2 6 9 0").order(18, "1 6 6 0").order(19, "1 9 0");
    assert_eq!(game.at(20).samurai[1], [9, 7, 1, 0, 0]);
    assert_eq!(game.at(21).samurai[1], [9, 7, 1, 1, 0]);
}

#[test]
fn a_hidden_enemy_is_injured_too_and_stays_done() {
    let mut game = Driver::face_to_face();
    game.order(13, "1 2 7 9 0").order(14, "1 6 2 0");
    assert_eq!(game.at(15).samurai[1], [14, 7, 1, 0, 17]);
}

#[test]
fn an_injury_lasts_eighteen_turns_and_both_sides_count_them() {
    let mut game = after_injury();
    let figure = game.scene().figures[4];
    assert_eq!((figure.state, figure.timer), (FigureState::Injured, 17));
    assert_eq!(game.at(13).samurai[1], [14, 7, 0, 0, 17]);
    assert_eq!(game.at(14).samurai[4], [-1, -1, 0, 1, 16]);
    assert_eq!(game.at(29).samurai[1], [14, 7, 0, 0, 1]);
    assert_eq!(game.order(29, "1 8 0").at(30).samurai[4][4], 0);
    assert_eq!(game.order(31, "1 8 0").at(33).samurai[1], [13, 7, 1, 0, 0]);
}

#[test]
fn only_an_empty_order_makes_an_injured_samurai_done() {
    assert_eq!(after_injury().order(13, "1 8 0").at(15).samurai[1], [14, 7, 0, 0, 15]);
    assert_eq!(after_injury().order(13, "1 0").at(15).samurai[1], [14, 7, 1, 0, 15]);
}

#[test]
fn the_picture_marks_a_strike_until_the_next_order() {
    let struck = |game: &Driver| -> Vec<_> {
        (0..).zip(game.scene().tiles).filter(|(_, tile)| tile.struck).map(|(at, _)| at).collect()
    };
    let mut game = Driver::greeted();
    assert_eq!(struck(game.order(0, "0 2 5 0")), [1, 2, 3, 4]);
    assert_eq!(game.scene().figures[0].points, Some(5));
    assert!(struck(game.order(1, "0 0")).is_empty());
}
