//! The bytes that seats are sent.

use std::time::Duration;

use serde_json::json;

use crate::driver::*;

#[test]
fn a_state_has_thirteen_exact_lines() {
    let mut game = Driver::new(json!({"field": sample()}));
    assert_eq!(
        game.message(),
        "0\n6\n0\n20\n2 3 0 4 1\n2 1 0 10 0 1 20\n0\n0 0 2 1 1 2 4 3\n\
         -1 -1 -1 -1\n-1 -1 -1 -1\n0 0\n90\n1000\n"
    );
    for plan in ["8", "4", "5", "3"] {
        game.0.reply(plan, Duration::from_micros(1500)).unwrap();
    }
    (0..3).for_each(|_| game.reply(STAY));
    assert_eq!(
        game.message(),
        "3\n6\n1\n20\n3 3 0 4 1 0 1\n1 1 0 10\n1 2 2 10\n0 0 2 0 1 2 3 2\n\
         8 4 5 3\n8 4 -1 3\n20 0\n70\n998\n"
    );
}

#[test]
fn only_a_dog_senses_and_in_the_order_of_the_directions() {
    let mut game = Driver::on(&["ABC0", "D2E1", "FAB", "C", "", "3"]);
    game.play([W, STAY, STAY, STAY]);
    let sensed = [(); 4].map(|()| {
        let told = game.told();
        game.reply(STAY);
        told.sensed
    });
    let south_round_to_north = [[1, 2, 10], [0, 2, 60], [0, 1, 40], [0, 0, 10], [1, 0, 20]];
    let the_rest = [[2, 0, 30], [2, 1, 50], [2, 2, 20]];
    assert_eq!(sensed, [vec![], vec![], [&south_round_to_north[..], &the_rest].concat(), vec![]]);
}

#[test]
fn no_state_depends_on_a_plan_of_the_same_step() {
    let last_message = |plans: [i32; 3]| {
        let mut game = Driver::new(json!({"field": sample()}));
        plans.into_iter().for_each(|plan| game.reply(plan));
        game.message()
    };
    assert_eq!(last_message([DIG + E, N, E]), last_message([STAY; 3]));
}
