use std::collections::BTreeSet;

use serde_json::json;
use shiai_tournament::*;

use crate::driver::*;

fn of(groups: u32, entrants: u32) -> Plan {
    plan(game("samurai3x3-2015"), Format::Leagues { groups }, entrants)
}

#[test]
fn a_league_has_120_seatings_that_favour_nobody() {
    let played = play(of(1, 6), by_seed);
    let seatings = played.seatings(0);
    assert_eq!((seatings.len(), BTreeSet::from_iter(&seatings).len()), (120, 120));
    for (number, seat) in (1..=6).flat_map(|number| (0..6).map(move |seat| (number, seat))) {
        assert_eq!(seatings.iter().filter(|six| six[seat] == number).count(), 20);
    }
    let first_armies = BTreeSet::from_iter(seatings.iter().map(|six| &six[..3]));
    assert_eq!(first_armies.len(), 120);
    assert_eq!(played.totals(), [999, 998, 997, 996, 995, 994].map(|score| 120 * score));
}

#[test]
fn two_rounds_of_nine_are_dealt_as_in_2015() {
    let mut plan = of(3, 18);
    let nine = |round, first: u32| Seeding {
        from: Some(origin(round)),
        names: (first..first + 9).map(name).collect(),
    };
    plan.seeding = vec![nine("first", 1), nine("second", 10)];
    let group = |first: [u32; 3], second: [u32; 3]| [first, second.map(|place| place + 9)].concat();
    let groups =
        [group([1, 6, 7], [3, 4, 9]), group([2, 5, 8], [2, 5, 8]), group([3, 4, 9], [1, 6, 7])];
    let mut played = Played::start(plan);
    assert_eq!(played.open_all(), 360);
    assert_eq!(played.meetings(0), groups);
}

#[test]
fn the_final_league_alone_ranks_and_the_rest_share_seventh_place() {
    let score = |seat: &Seat| match seat.game.section {
        0 => by_seed(seat),
        _ => seat.number.into(),
    };
    let played = play(of(3, 18), score);
    assert_eq!(played.meetings(0)[0], [1, 6, 7, 12, 13, 18]);
    assert_eq!(played.order()[..6], [6, 5, 4, 3, 2, 1]);
    assert_eq!(played.totals()[..2], [720, 600]);
    assert_eq!(played.ranks(), [&[1, 2, 3, 4, 5, 6][..], &[7; 12]].concat());
    // The finalists are told that they start level, and not behind those who are out.
    let told = played.setup(1, 119);
    assert_eq!([&told["ranks"], &told["totals"]], [&json!([0, 0, 0, 0, 0, 0]); 2]);
}

/// The groups are 1, 6, 7, ..; 2, 5, 8, ..; and 3, 4, 9, ... Two share first place in the first,
/// three share second in the second, and two share third in the third.
fn with_ties(seat: &Seat) -> i64 {
    match (seat.game.section, seat.number) {
        (0, 1 | 6) => 2000,
        (0, 5 | 8 | 11) => 990,
        (0, 9 | 10) => 991,
        (1, 8 | 11) | (2, 11) => 2000,
        (1 | 2, 14) | (2, 5) => 1_000_000,
        _ => by_seed(seat),
    }
}

#[test]
fn only_a_tie_across_a_groups_cut_is_played_out_among_those_still_tied() {
    let played = play(of(3, 18), with_ties);
    let titles = ["groups", "groups, extra game 1", "groups, extra game 2", "final league"];
    assert_eq!(played.titles(), titles);
    assert_eq!(played.meetings(1), [[2, 5, 8, 11, 14, 17]]);
    assert_ne!(played.seatings(1), played.seatings(2));
    assert_eq!(played.meetings(3), [[1, 2, 3, 4, 6, 11]]);
    assert_eq!((played.tally_of(14).total, played.games_played()), (120 * 986, 482));
}

#[test]
fn every_tie_of_the_final_league_is_played_out() {
    let score = |seat: &Seat| match seat.game.section {
        0 => [9, 9, 7, 5, 1, 1][seat.number as usize - 1],
        _ => seat.number.into(),
    };
    let played = play(of(1, 6), score);
    assert_eq!((played.order(), played.games_played()), (vec![2, 1, 3, 4, 6, 5], 121));
    assert_eq!(played.ranks(), [1, 2, 3, 4, 5, 6]);
}

#[test]
fn a_tie_that_never_breaks_goes_by_seed_after_twenty_extra_games() {
    let mut plan = of(1, 6);
    plan.seeding[0].names.reverse();
    let played = play(plan, |_| 0);
    assert_eq!((played.order(), played.games_played()), (vec![6, 5, 4, 3, 2, 1], 140));
}

#[test]
fn a_filler_does_not_leave_its_group() {
    let played = play(of(2, 10), |seat| seat.number.into());
    assert_eq!(played.meetings(1), [[5, 6, 7, 8, 9, 10]]);
}

#[test]
fn a_withdrawn_entrant_leaves_its_place_in_the_final_to_the_next_of_its_group() {
    assert_eq!(play(withdraw(of(3, 18), 1, 1), by_seed).meetings(1), [[2, 3, 4, 5, 6, 7]]);
    assert_eq!(play(withdraw(of(3, 18), 1, 3), with_ties).meetings(3), [[2, 3, 4, 6, 7, 11]]);
}
