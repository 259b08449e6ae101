//! What one step does.

use crate::driver::*;

#[test]
fn a_dog_moves_in_eight_directions_and_a_samurai_in_four() {
    let cells = [[2, 3], [1, 3], [1, 2], [1, 1], [2, 1], [3, 1], [3, 2], [3, 3]];
    for (direction, cell) in (0..).zip(cells) {
        let told = Driver::on(&["0....1", ".....3", "..2"]).after([STAY, STAY, direction, STAY]);
        assert_eq!(told.agents[2], cell);
        let told = Driver::on(&["2....1", ".....3", "..0"]).after([direction, STAY, STAY, STAY]);
        assert_eq!(told.agents[0], if direction % 2 == 0 { cell } else { [2, 2] });
    }
}

#[test]
fn an_invalid_plan_is_reported_as_staying() {
    for plan in (-10..40).chain([i32::MIN, i32::MAX, 256]) {
        let told = Driver::on(&["", ".0..1", "", "", ".2.3"]).after([plan; 4]);
        let samurai = if (0..24).contains(&plan) && plan % 2 == 0 { plan } else { STAY };
        let dog = if (0..8).contains(&plan) { plan } else { STAY };
        assert_eq!(told.plans, [samurai, samurai, dog, dog]);
    }
}

#[test]
fn a_plan_that_fails_is_reported_but_is_no_action() {
    let off_the_field = [[N, E, W, SW], [DIG + W, DIG + N, NW, S], [PLUG + N, PLUG + E, SW, SE]];
    let wrong_ground = [[E, DIG + W, E, NE], [PLUG + S, PLUG + S, E, NE]];
    for plans in off_the_field.into_iter().chain(wrong_ground) {
        let mut game = Driver::on(&["0o..o1", "", "2o", "", ".o", "3"]);
        let (before, told) = (game.told(), game.after(plans));
        assert_eq!((told.plans, told.actions), (plans.to_vec(), vec![STAY; 4]));
        assert_eq!((told.agents, told.holes), (before.agents, before.holes));
    }
}

#[test]
fn an_agent_blocks_its_cell_even_as_it_leaves() {
    let actions = |plans| Driver::on(&["01", "23"]).after(plans).actions;
    assert_eq!(actions([E, W, E, W]), [STAY; 4]);
    assert_eq!(actions([E, E, E, SE]), [STAY, E, STAY, SE]);
    assert_eq!(actions([DIG + S, DIG + S, S, S]), [STAY, STAY, S, S]);
}

#[test]
fn moves_to_one_cell_all_fail() {
    let actions = |plans| Driver::on(&["0.1", ".23"]).after(plans).actions;
    assert_eq!(actions([E, W, N, NW]), [STAY; 4]);
    assert_eq!(actions([E, E, N, S]), [STAY, E, STAY, S]);
}

#[test]
fn dogs_cross_and_slip_through_diagonally() {
    let told = Driver::on(&["23..01"]).after([STAY, STAY, SE, SW]);
    assert_eq!(told.agents[2..], [[1, 1], [0, 1]]);
    let told = Driver::on(&["2o.30", "o..1"]).after([STAY, STAY, SE, SE]);
    assert_eq!(told.agents[2..], [[1, 1], [4, 1]]);
}

#[test]
fn a_dig_takes_known_or_hidden_treasure_and_leaves_a_hole() {
    let told = Driver::on(&["a0.1B", "23"]).after([DIG + W, DIG + E, STAY, STAY]);
    assert_eq!((told.scores, told.remaining), (vec![10, 20], 2));
    assert_eq!((told.holes, told.known), (vec![[0, 0], [4, 0]], vec![]));
}

#[test]
fn samurai_that_dig_one_cell_share_it() {
    for (row, half) in [("0c1", 15), ("0C1", 15), ("0.1", 0)] {
        let told = Driver::on(&[row, "23"]).after([DIG + E, DIG + W, STAY, STAY]);
        assert_eq!((told.scores, told.holes), (vec![half; 2], vec![[1, 0]]));
        assert_eq!(told.actions, [DIG + E, DIG + W, STAY, STAY]);
    }
}

#[test]
fn an_agent_that_arrives_stops_a_dig_unless_it_collides() {
    let after = |plans| Driver::on(&["0a1", "23"]).after(plans);
    let told = after([DIG + E, DIG + W, NE, STAY]);
    assert_eq!((told.actions, told.scores), (vec![STAY, STAY, NE, STAY], vec![0, 0]));
    assert_eq!(after([DIG + E, W, STAY, STAY]).actions, [STAY, W, STAY, STAY]);
    let told = after([DIG + E, W, NE, STAY]);
    assert_eq!((told.actions, told.scores), (vec![DIG + E, STAY, STAY, STAY], vec![10, 0]));
}

#[test]
fn the_ground_counts_as_it_was_when_the_step_began() {
    let told = Driver::on(&["0o1", "23"]).after([PLUG + E, DIG + W, NE, STAY]);
    assert_eq!((told.actions, told.holes), (vec![PLUG + E, STAY, STAY, STAY], vec![]));
    let told = Driver::on(&["0a1", "23"]).after([DIG + E, PLUG + W, STAY, STAY]);
    assert_eq!((told.actions, told.scores), (vec![DIG + E, STAY, STAY, STAY], vec![10, 0]));
}

#[test]
fn both_samurai_may_plug_one_hole() {
    let told = Driver::on(&["0o1o", "23"]).after([PLUG + E, PLUG + W, STAY, STAY]);
    assert_eq!((told.actions, told.holes), (vec![PLUG + E, PLUG + W, STAY, STAY], vec![[3, 0]]));
}

#[test]
fn a_plugged_cell_is_bare_ground() {
    let mut game = Driver::on(&["0a.1", "23"]);
    for plan in [DIG + E, PLUG + E, DIG + E, PLUG + E, E] {
        let told = game.after([plan, STAY, STAY, STAY]);
        assert_eq!((told.actions[0], told.scores[0]), (plan, 10));
    }
}

#[test]
fn the_last_item_of_a_list_takes_the_place_of_one_removed() {
    let rows = ["o0a", "ooo", "bcd", "123"];
    let told = Driver::on(&rows).after([PLUG + W, STAY, STAY, STAY]);
    assert_eq!(told.holes, [[2, 1], [0, 1], [1, 1]]);
    let told = Driver::on(&rows).after([DIG + E, STAY, STAY, STAY]);
    assert_eq!(told.known, [[2, 2, 40], [0, 2, 20], [1, 2, 30]]);
}

#[test]
fn samurai_0_changes_the_lists_before_samurai_1() {
    let holes = |top, plans| Driver::on(&[top, "oo", "23"]).after(plans).holes;
    assert_eq!(holes("o0.1", [PLUG + W, DIG + E, STAY, STAY]), [[1, 1], [0, 1], [4, 0]]);
    assert_eq!(holes("o1.0", [DIG + E, PLUG + W, STAY, STAY]), [[4, 0], [0, 1], [1, 1]]);
}

#[test]
fn dogs_bark_in_order_after_the_digs() {
    let told = Driver::on(&["AB.abc", "32.0.1"]).after([DIG + N, STAY, N, N]);
    assert_eq!(told.known, [[5, 0, 30], [4, 0, 20], [1, 0, 20], [0, 0, 10]]);
    assert_eq!(told.remaining, 82);
}

#[test]
fn neither_a_samurai_nor_a_dog_that_collides_reveals_treasure() {
    let told = Driver::on(&["0A.1", "2B3"]).after([E, STAY, E, W]);
    assert_eq!((told.agents[0], told.known), ([1, 0], vec![]));
}
