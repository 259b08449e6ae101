use serde_json::json;
use shiai_tournament::*;

use crate::driver::*;

fn of(games: u32, entrants: u32) -> Plan {
    plan(game("samurai-dogs-2011"), Format::Qualifier { games, qualifiers: 2 }, entrants)
}

#[test]
fn each_entrant_has_seat_0_against_the_same_untimed_opponents() {
    let mut started = Played::start(of(2, 3));
    assert_eq!(started.open_all(), 6);
    let played = play(of(2, 3), by_seed);
    for section in 0..2 {
        assert_eq!(played.seatings(section), [[1, 4, 5, 6], [2, 4, 5, 6], [3, 4, 5, 6]]);
    }
    let setup = played.setup(1, 2);
    assert_eq!((&setup["untimed"], &setup["sudden_death"]), (&json!([1, 2, 3]), &json!(false)));
}

#[test]
fn all_get_the_same_setup_in_one_section() {
    for players in [1, 2, 5] {
        let format = Format::Qualifier { games: 2, qualifiers: 1 };
        let played = play(plan(own_game(players), format, 2), by_seed);
        assert_eq!(played.setup(0, 0), played.setup(0, 1));
        assert_ne!(played.setup(0, 0), played.setup(1, 0));
    }
}

#[test]
fn own_sums_rank_and_the_earlier_entry_wins_a_tie() {
    let score = |seat: &Seat| match seat.number {
        1 => 5,
        2 => [20, 0][seat.game.section as usize],
        3 => 10,
        // Only 1 beats its opponents, which counts for nothing.
        _ if seat.table[0] == 1 => 0,
        _ => 100,
    };
    let mut plan = of(2, 3);
    plan.seeding[0].names.reverse();
    let played = play(plan, score);
    assert_eq!((played.order(), played.totals()), (vec![3, 2, 1], vec![20, 20, 10]));
    assert_eq!((played.ranks(), played.qualifiers()), (vec![1, 2, 3], vec![3, 2]));
}

#[test]
fn a_withdrawn_entrant_leaves_its_place_to_the_next() {
    let played = play(withdraw(of(2, 3), 1, 1), by_seed);
    assert_eq!((played.order(), played.qualifiers()), (vec![2, 3, 1], vec![2, 3]));
}
