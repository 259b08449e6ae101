//! Moving, occupying, hiding and injury.

use serde_json::json;

use crate::driver::{Driver, Told};

/// What seat 0 of the contest's board, at home on (0,5), is told after these turns of its own.
fn spear_after(replies: &[&str]) -> Told {
    let mut game = Driver::greeted(json!({}));
    for reply in replies {
        game.act(0, reply);
    }
    game.told(0)
}

#[test]
fn each_weapon_has_its_shape_in_each_direction() {
    let shapes = [
        "..... ..... ..o## ..##. ..#..",
        "..#.. ..##. ..o## ..... .....",
        "..#.. .##.. ##o.. ..... .....",
        "..... ..... ##o.. .##.. ..#..",
        "..... .#.#. .#o#. .###. .....",
        "..... .###. ..o#. .###. .....",
        "..... .###. .#o#. .#.#. .....",
        "..... .###. .#o.. .###. .....",
    ];
    let painted = |seat: usize, walk: &[&str], code: usize| {
        let mut game = Driver::greeted(json!({}));
        for reply in walk {
            game.act(seat, reply);
        }
        let told = game.act(seat, &format!("{code} 0")).told(seat);
        let [x, y, _] = told.samurai[seat];
        told.cells(seat as i32).iter().map(|cell| (cell.0 - x, cell.1 - y)).collect::<Vec<_>>()
    };
    for (index, shape) in shapes.iter().enumerate() {
        let marks = shape.bytes().zip(0..).filter(|&(mark, _)| mark == b'#');
        let expected: Vec<_> = marks.map(|(_, at)| (at % 6 - 2, at / 6 - 2)).collect();
        assert_eq!(
            painted(1 + index / 4, &["7 7 7 0", "6 6 0"], 1 + index % 4),
            expected,
            "{shape}"
        );
    }
    let spear = |code| painted(0, &["6 6 6 0", "6 0"], code);
    assert_eq!(spear(1), [(0, 1), (0, 2), (0, 3), (0, 4)]);
    assert_eq!(spear(2), [(1, 0), (2, 0), (3, 0), (4, 0)]);
    assert_eq!(spear(3), [(0, -4), (0, -3), (0, -2), (0, -1)]);
    assert_eq!(spear(4), [(-3, 0), (-2, 0), (-1, 0)], "the fourth is its home");
}

#[test]
fn codes_5_to_8_move_south_east_north_and_west() {
    assert_eq!(spear_after(&["5 6 6 0"]).samurai[0], [2, 6, 0]);
    assert_eq!(spear_after(&["6 7 8 0"]).samurai[0], [0, 4, 0]);
}

#[test]
fn the_budget_is_seven() {
    assert_eq!(spear_after(&["2 6 9 0"]).samurai[0], [1, 5, 1]);
    assert_eq!(spear_after(&["6 6 6 6 0"]).samurai[0], [3, 5, 0]);
}

#[test]
fn an_action_over_budget_drops_cheaper_ones_after_it() {
    let told = spear_after(&["2 1 6 0"]);
    assert_eq!((told.samurai[0], told.cells(0).len()), ([0, 5, 0], 4));
}

#[test]
fn a_failed_action_ends_the_turn_and_earlier_ones_stand() {
    // Off the board, hiding on a cell without an owner, showing while shown, and no action at all.
    for code in ["8", "9", "10", "11", "-1"] {
        assert_eq!(spear_after(&[&format!("5 {code} 5 0")]).samurai[0], [0, 6, 0], "{code}");
    }
    assert_eq!(spear_after(&["2 6 0", "9 9 6 0"]).samurai[0], [1, 5, 1]);
}

#[test]
fn huge_codes_do_not_wrap_into_moves() {
    for code in ["262", "4294967302", "-4294967290", "18446744073709551622", &"6".repeat(90)] {
        assert_eq!(spear_after(&[&format!("5 {code} 5 0")]).samurai[0], [0, 6, 0], "{code}");
    }
}

#[test]
fn an_occupy_that_hits_nothing_succeeds() {
    assert_eq!(spear_after(&["4 6 0"]).samurai[0], [1, 5, 0]);
}

#[test]
fn a_hidden_samurai_keeps_to_friendly_cells_and_cannot_occupy() {
    assert_eq!(spear_after(&["2 6 9 0", "6 5 6 0"]).samurai[0], [2, 5, 1]);
    assert_eq!(spear_after(&["2 6 9 0", "1 0"]).cells(0).len(), 4);
    assert_eq!(spear_after(&["2 6 9 0", "10 1 0"]).cells(0).len(), 8);
}

#[test]
fn its_own_home_admits_a_samurai_but_gives_no_cover() {
    assert_eq!(spear_after(&["6 8 0"]).samurai[0], [0, 5, 0]);
    assert_eq!(spear_after(&["9 0"]).samurai[0], [0, 5, 0]);
    assert_eq!(spear_after(&["2 6 9 0", "8 0"]).samurai[0], [1, 5, 1]);
}

#[test]
fn the_empty_home_of_a_friend_or_an_enemy_is_closed() {
    let mut game = Driver::close_quarters();
    game.act(3, "5 0").act(1, "5 0");
    assert_eq!(game.act(0, "8 8 0").told(0).samurai[0], [1, 0, 0]);
    assert_eq!(game.act(0, "6 6 0").act(0, "6 6 0").told(0).samurai[0], [4, 0, 0]);
}

#[test]
fn only_a_shown_samurai_blocks_and_only_a_shown_one_is_blocked() {
    let mut game = Driver::close_quarters();
    assert_eq!(game.act(0, "6 0").act(3, "8 8 0").told(3).samurai[0], [4, 0, 0]);

    let mut game = Driver::close_quarters();
    game.act(0, "2 6 9 0").act(3, "8 8 0");
    assert_eq!(game.told(3).samurai[0], [3, 0, 0]);
    assert_eq!(game.act(0, "10 0").told(0).samurai[0], [3, 0, 1], "showing is blocked");
    assert_eq!(game.act(3, "6 0").act(0, "6 0").told(0).samurai[0], [4, 0, 1]);
}

#[test]
fn a_home_is_never_hit_and_shields_nothing() {
    let told = Driver::close_quarters().act(0, "2 0").told(3);
    assert_eq!((told.cure, told.cells(3)), (0, vec![(3, 0), (4, 0), (6, 0)]));
}

#[test]
fn a_team_mate_loses_the_cell_but_is_unharmed() {
    let told = Driver::close_quarters().act(1, "1 6 0").act(0, "4 0").told(1);
    assert_eq!((told.cure, told.samurai[1], told.cells(0)), (0, [1, 0, 0], vec![(1, 0)]));
}

#[test]
fn an_injury_sends_even_a_hidden_enemy_home_and_it_keeps_its_cells() {
    let told = Driver::close_quarters().act(0, "4 0").act(0, "2 6 9 0").act(3, "4 0").told(0);
    assert_eq!(told.samurai[0], [2, 0, 0]);
    assert_eq!(told.cells(0), [(6, 0)]);
}

#[test]
fn an_injured_samurai_acts_again_when_the_cure_period_has_passed() {
    let homes = [[2, 0], [0, 0], [0, 14], [5, 0], [7, 0], [14, 14]];
    for (cure_period, y) in [(18, 1), (19, 0)] {
        let mut game = Driver::greeted(json!({"homes": homes, "cure_period": cure_period}));
        game.act(0, "6 0").act(3, "4 0");
        for turn in [7, 12, 19] {
            let told = game.told(0);
            assert_eq!((told.turn, told.cure), (turn, cure_period - (turn - 1)));
            game.act(0, "5 0");
        }
        assert_eq!(game.told(0).samurai[0], [2, y, 0]);
    }
}
