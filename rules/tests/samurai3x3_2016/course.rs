//! Whom a game asks, periods, disqualification and scores.

use serde_json::json;
use shiai_rules::scene::FigureState;

use crate::driver::{Driver, PASS};

#[test]
fn two_greetings_lead_to_alternate_turns() {
    let mut game = Driver::new(json!({}));
    let mut asked = Vec::new();
    while let Some(ask) = &game.ask {
        asked.push((ask.seat, ask.turn, ask.limit.as_millis()));
        if ask.turn.is_none() {
            assert_eq!(game.message(), format!("{}\n", ask.seat));
        }
        game.reply(if ask.turn.is_some() { PASS } else { "0" }).unwrap();
    }
    let turns = (0..96).map(|turn| (turn as usize % 2, Some(turn), 200));
    assert!(asked.into_iter().eq([(0, None, 10_000), (1, None, 10_000)].into_iter().chain(turns)));
    assert_eq!(game.scores(), [(3, 0), (3, 0)]);
}

#[test]
fn a_turns_message_has_the_exact_layout() {
    let message = Driver::greeted().order(0, "2 5 0").message();
    let head = "1\n14 14 0 0 0\n14 7 0 0 0\n7 14 0 0 0\n-1 -1 0 1 0\n-1 -1 0 1 0\n-1 -1 1 1 0\n";
    assert!(message.starts_with(&format!("{head} 3 9 9 9 9 9 9 5 9 9 9 9 9 9 9\n")), "{message}");
    assert!(message.ends_with("\n 9 9 8 8 8 8 8 2 8 8 8 8 8 8 0\n"), "{message}");
    assert_eq!(message.len(), head.len() + 15 * 31);
}

#[test]
fn a_samurai_acts_once_a_period() {
    let mut game = Driver::greeted();
    game.order(0, "0 5 0").order(2, "0 5 0");
    assert_eq!(game.at(4).samurai[0], [0, 1, 1, 0, 0]);
    game.order(4, "1 0");
    assert_eq!(game.at(5).samurai[4][2], 1);
    assert!(game.at(6).samurai.iter().all(|samurai| samurai[2] == 0));
    game.order(6, "0 0").order(8, "0 5 0");
    assert_eq!(game.at(10).samurai[0], [0, 1, 1, 0, 0]);
}

#[test]
fn an_unknown_weapon_only_wastes_the_turn() {
    for order in ["3 1 0", "-1 5 0", "5 0", "-2147483648 1 0"] {
        let mut game = Driver::greeted();
        let before = game.at(0);
        let after = game.order(0, order).at(2);
        assert_eq!((after.samurai, after.rows), (before.samurai, before.rows), "{order}");
    }
}

#[test]
fn a_fault_sends_the_army_home_and_leaves_the_rest() {
    let mut game = Driver::face_to_face();
    game.order(13, "1 2 7 9 0").at(15);
    game.fault();
    for (figure, home) in game.scene().figures[3..].iter().zip([(14, 14), (14, 7), (7, 14)]) {
        assert_eq!((figure.seat, (figure.x, figure.y), figure.state), (1, home, FigureState::Out));
    }
    assert_eq!(game.at(16).samurai[4], [-1, -1, 1, 1, 0]);
    assert_eq!(game.order(16, "1 6 6 6 0").ask.as_ref().unwrap().turn, Some(18));
    assert_eq!(game.at(18).samurai[4], [14, 7, 0, 0, 0], "shown, and no longer done");
    game.order(18, "1 3 0");
    assert_eq!(game.scores(), [(8, 0), (6, 0)], "two of its five cells were taken");
}

#[test]
fn periods_and_cures_go_on_through_the_turns_of_a_side_that_is_out() {
    let mut game = Driver::face_to_face();
    game.order(13, "1 4 0").fault();
    assert_eq!(game.at(15).samurai[4][4], 16);
    assert_eq!(game.at(17).samurai[1][2], 1);
    assert_eq!(game.at(19).samurai[1][2], 0);
    assert_eq!(game.at(19).samurai[4][4], 12);
}

#[test]
fn the_second_seat_is_greeted_even_if_the_first_is_out() {
    let mut game = Driver::new(json!({}));
    assert_eq!(game.reply("1").unwrap_err().0, "the acknowledgement must be 0, not '1'");
    assert_eq!(game.message(), "1\n");
    game.reply("0").unwrap();
    assert_eq!(game.ask.as_ref().unwrap().turn, Some(1));
    game.fault();
    assert!(game.ask.is_none());
    assert_eq!(game.scores(), [(3, 0), (3, 0)]);
}

#[test]
fn no_part_of_a_refused_order_is_carried_out() {
    let mut game = Driver::greeted();
    assert!(game.reply("0 1 x 0").is_err());
    game.order(1, "0 3 0");
    assert_eq!(game.scores(), [(3, 0), (7, 0)]);
}
