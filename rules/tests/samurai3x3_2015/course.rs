//! Turn order, limits, disqualification and scores.

use serde_json::json;

use crate::driver::Driver;

#[test]
fn seats_are_greeted_in_order_and_then_take_turns() {
    let mut game = Driver::new(json!({"turns": 24, "ack_ms": 900, "turn_ms": 30}));
    let mut asks = Vec::new();
    while let Some(ask) = game.ask() {
        asks.push((ask.seat, ask.turn, ask.limit.as_millis()));
        game.reply("0").unwrap();
    }
    let order = [0, 3, 4, 1, 2, 5, 3, 0, 1, 4, 5, 2].repeat(2);
    let turns = order.into_iter().zip(0..).map(|(seat, turn)| (seat, Some(turn), 30));
    assert_eq!(asks, (0..6).map(|seat| (seat, None, 900)).chain(turns).collect::<Vec<_>>());
    assert_eq!(game.finish().0, [0, 1, 2, 3, 4, 5]);
}

#[test]
fn the_larger_army_territory_earns_the_winning_points() {
    let mut game = Driver::greeted(json!({}));
    game.act(0, "2 0").act(4, "4 0");
    assert_eq!(game.finish().1, [5, 1, 1, 301, 306, 301]);
}

#[test]
fn a_draw_halves_the_winning_points() {
    let mut game = Driver::greeted(json!({"winning_points": 10}));
    game.act(0, "2 0").act(3, "4 0");
    assert_eq!(game.finish().1, [10, 6, 6, 10, 6, 6]);
}

#[test]
fn an_acknowledgement_other_than_0_disqualifies() {
    let mut game = Driver::new(json!({}));
    assert_eq!(game.reply("1").unwrap_err().0, "the acknowledgement must be 0, not '1'");
    assert!(game.reply("5 0").is_err());
    game.pass_until(|ask| ask.seat < 2);
    assert_eq!(game.finish().0, [2, 3, 4, 5]);
}

#[test]
fn a_disqualified_seat_goes_home_keeps_its_cells_and_is_scored() {
    let mut game = Driver::greeted(json!({}));
    game.act(0, "2 6 9 0").told(0);
    game.fault();
    let told = game.told(1);
    assert_eq!((told.samurai[0], told.cells(0).len()), ([0, 5, -1], 4), "and it still sees");
    game.pass_until(|ask| ask.seat == 0);
    assert!(game.ask().is_none());
    assert_eq!(game.finish(), (vec![1, 2, 3, 4, 5], vec![305, 301, 301, 1, 1, 1]));
}

#[test]
fn nothing_of_a_bad_reply_is_carried_out() {
    let mut game = Driver::greeted(json!({}));
    assert!(game.reply("2 x 0").is_err());
    assert_eq!(game.finish(), (vec![1, 2, 3, 4, 5], vec![151; 6]));
}

#[test]
fn an_injured_seat_must_still_reply_properly() {
    let mut game = Driver::close_quarters();
    assert!(game.act(0, "6 0").act(3, "4 0").told(0).cure > 0);
    assert!(game.reply("x").is_err());
}

#[test]
fn the_turns_of_a_disqualified_seat_count_towards_a_cure() {
    let mut game = Driver::close_quarters();
    game.act(0, "6 0").act(3, "4 0").fault();
    game.pass_until(|ask| ask.turn == Some(12));
    assert_eq!(game.told(0).cure, 9);
}

#[test]
fn a_game_ends_when_every_seat_is_out() {
    let mut game = Driver::new(json!({}));
    for _ in 0..6 {
        game.fault();
    }
    assert!(game.reply("0").is_err(), "nobody was asked");
    assert_eq!(game.finish(), (vec![], vec![151; 6]));
}
