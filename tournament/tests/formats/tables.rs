use std::collections::BTreeSet;

use serde_json::json;
use shiai_rules::Verdict;
use shiai_tournament::*;

use crate::driver::*;

fn of(tables: u32, final_games: u32, entrants: u32) -> Plan {
    plan(game("samurai-dogs-2011"), Format::Tables { tables, final_games }, entrants)
}

#[test]
fn sixteen_play_the_nine_games_of_2011() {
    let played = play(of(4, 3, 16), by_seed);
    assert_eq!(played.titles(), ["round 1", "semi-finals", "final"]);
    let first = [[1, 8, 9, 16], [2, 7, 10, 15], [3, 6, 11, 14], [4, 5, 12, 13]];
    assert_eq!(played.meetings(0), first);
    assert_eq!(played.meetings(1), [[1, 4, 6, 7], [2, 3, 5, 8]]);
    assert_eq!((played.meetings(2), played.games_played()), (vec![vec![1, 2, 3, 4]], 9));
    assert_eq!(played.order(), Vec::from_iter(1..=16));
    assert_eq!(played.totals()[3..5], [3 * 996, 995]);
    assert!(played.fixtures.values().all(|fixture| fixture.setup["sudden_death"] == true));
}

#[test]
fn each_round_and_each_game_of_the_final_has_the_next_board() {
    let mut plan = of(2, 3, 8);
    plan.rules["turns"] = json!([10, 20, 30, 40]);
    let played = play(plan, by_seed);
    let turns = played.fixtures.values().map(|fixture| &fixture.setup["turns"]);
    assert_eq!(Vec::from_iter(turns), [10, 10, 20, 30, 40]);
}

#[test]
fn seats_are_drawn_for_each_game() {
    assert_eq!(BTreeSet::from_iter(play(of(1, 300, 4), by_seed).seatings(0)).len(), 24);
}

#[test]
fn losers_go_by_place_at_the_table_then_score_then_seed() {
    // The tables are 1, 4, 5, 8 and 2, 3, 6, 7.
    let order =
        |scores: [i64; 8]| play(of(2, 1, 8), |seat| scores[seat.number as usize - 1]).order();
    assert_eq!(order([99, 98, 97, 96, 10, 50, 40, 5])[4..], [6, 5, 7, 8]);
    assert_eq!(order([99, 98, 97, 96, 5, 10, 5, 10])[4..], [6, 8, 5, 7]);
}

#[test]
fn a_tied_game_is_void_and_it_alone_is_played_again() {
    let score = |seat: &Seat| match (seat.game.section, seat.game.table, seat.number) {
        (0, 1, 3 | 4) => 5000,
        _ => by_seed(seat),
    };
    let played = play(of(1, 3, 4), score);
    assert_eq!((played.titles(), played.games_played()), (vec!["final", "final, replay 1"], 4));
    assert_eq!(played.totals(), [999, 998, 997, 996].map(|score| 3 * score));
}

#[test]
fn the_second_replay_stands_and_its_tie_goes_by_seed() {
    let mut plan = of(1, 1, 4);
    plan.seeding[0].names.reverse();
    let played = play(plan, |_| 7);
    assert_eq!((played.order(), played.totals()), (vec![4, 3, 2, 1], vec![7; 4]));
    assert_eq!(played.games_played(), 3);
}

#[test]
fn a_tie_is_none_if_both_are_out() {
    for (out, games) in [(&[3, 4][..], 1), (&[4], 3)] {
        let outcome = |seat: &Seat| {
            let verdict = if out.contains(&seat.number) { Verdict::Exited } else { Verdict::Ok };
            (by_seed(seat).max(997), verdict)
        };
        assert_eq!(Played::start(of(1, 1, 4)).finish(None, outcome).games_played(), games);
    }
}

#[test]
fn fillers_advance_but_are_not_listed() {
    let played = play(of(2, 1, 6), |seat| seat.number.into());
    assert_eq!(played.meetings(1), [[5, 6, 7, 8]]);
    assert_eq!((played.order(), played.ranks()), (vec![6, 5, 4, 3, 2, 1], vec![1, 2, 3, 4, 5, 6]));
}

#[test]
fn a_withdrawn_entrant_leaves_its_place_to_the_third_of_its_table() {
    assert_eq!(play(withdraw(of(2, 1, 8), 1, 1), by_seed).meetings(1), [[2, 3, 4, 5]]);
}
