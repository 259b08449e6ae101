use std::collections::BTreeSet;

use shiai_rules::Verdict;
use shiai_tournament::*;

use crate::driver::*;

pub fn plain() -> RoundRobin {
    RoundRobin { qualifiers: 2, forfeit: false, tie_breaks: Vec::new(), groups: 1, advance: 0 }
}

fn of(format: RoundRobin, entrants: u32) -> Plan {
    plan(own_game(2), Format::RoundRobin(format), entrants)
}

fn two_tiers(groups: u32, advance: u32, entrants: u32) -> Plan {
    of(RoundRobin { groups, advance, ..plain() }, entrants)
}

fn by_cut_lot(mut numbers: Vec<u32>) -> Vec<u32> {
    numbers.sort_by_key(|&number| lot(1, "cut", 0, &[&name(number)]));
    numbers
}

#[test]
fn every_two_meet_in_one_match_with_a_filler_or_with_byes() {
    for entrants in 2..=11 {
        let byes = plan_without_fillers(own_game(2), Format::RoundRobin(plain()), entrants);
        let even = entrants.next_multiple_of(2) as usize;
        for (plan, all) in [(of(plain(), entrants), even), (byes, entrants as usize)] {
            let (played, mut met) = (play(plan, by_seed), BTreeSet::new());
            assert_eq!(played.sections().len(), even - 1);
            for stage in 0..even - 1 {
                for games in played.seatings(stage).chunks(2) {
                    assert_eq!(games[0], [games[1][1], games[1][0]]);
                }
                let playing = BTreeSet::from_iter(played.meetings(stage).concat());
                assert_eq!(playing.len(), all / 2 * 2);
                assert!(played.meetings(stage).into_iter().all(|pair| met.insert(pair)));
            }
            assert_eq!(met.len(), all * (all - 1) / 2);
            assert_eq!(played.totals(), Vec::from_iter((0..all as i64).rev().map(|wins| 2 * wins)));
        }
    }
}

#[test]
fn the_round_of_2016_has_all_its_18360_games_open_at_once() {
    let plan = plan(game("samurai3x3-2016"), Format::RoundRobin(plain()), 136);
    assert_eq!(Played::start(plan).open_all(), 18_360);
}

#[test]
fn a_stage_has_one_field_and_the_next_another() {
    let played = play(plan(game("dighere-2019"), Format::RoundRobin(plain()), 4), by_seed);
    for stage in 0..3 {
        assert!((1..4).all(|table| played.setup(stage, table) == played.setup(stage, 0)));
        assert_ne!(played.setup(stage, 0), played.setup((stage + 1) % 3, 0));
    }
}

#[test]
fn a_match_goes_by_its_sums_and_not_by_its_games() {
    let points = |first: [i64; 2], second: [i64; 2]| {
        let scores = |seat: &Seat| [first, second][seat.number as usize - 1][seat.player];
        let played = play(of(plain(), 2), scores);
        [1, 2].map(|number| played.tally_of(number).total)
    };
    assert_eq!(points([10, 4], [5, 1]), [2, 0]);
    assert_eq!(points([10, 4], [7, 7]), [1, 1]);
    assert_eq!(points([10, 4], [14, 1]), [0, 2]);
}

#[test]
fn a_forfeit_costs_the_points_and_gives_the_opponent_none() {
    for (forfeit, lead, points) in [(true, 5, [0, 0]), (true, 0, [0, 1]), (false, 5, [2, 0])] {
        for late_in in 0..2 {
            let outcome = |seat: &Seat| match seat.number {
                1 if seat.game.table == late_in => (lead, Verdict::Timeout),
                _ => (0, Verdict::Ok),
            };
            let format = Format::RoundRobin(RoundRobin { forfeit, ..plain() });
            let played = Played::start(plan(game("dighere-2019"), format, 2)).finish(None, outcome);
            let tallies = [1, 2].map(|number| played.tally_of(number));
            assert_eq!(tallies.map(|tally| tally.total), points);
            assert_eq!(tallies.map(|tally| tally.disqualifications), [1, 0]);
        }
    }
}

/// 1 beats 2, 2 beats 3 and 3 beats 1. All beat 4, and 3 does so by the most.
fn in_a_ring(seat: &Seat) -> i64 {
    match (seat.number, seat.table[1 - seat.player]) {
        (3, 4) => 9,
        (1, 2) | (2, 3) | (3, 1) | (_, 4) => 1,
        _ => 0,
    }
}

#[test]
fn equal_points_share_a_rank_and_a_lot_settles_the_cut() {
    let played = play(of(plain(), 4), in_a_ring);
    assert_eq!((played.ranks(), played.totals()), (vec![1, 1, 1, 4], vec![4, 4, 4, 0]));
    assert_eq!(by_cut_lot(played.qualifiers()), by_cut_lot(vec![1, 2, 3])[..2]);
}

#[test]
fn tie_breaks_go_by_difference_and_then_by_lot() {
    let with = |tie_breaks| play(of(RoundRobin { tie_breaks, ..plain() }, 4), in_a_ring);
    let played = with(vec![TieBreak::Difference]);
    assert_eq!((played.order(), played.ranks()), (vec![3, 1, 2, 4], vec![1, 2, 2, 4]));
    assert_eq!([1, 2, 3, 4].map(|number| played.tally_of(number).difference), [2, 2, 18, -22]);

    let played = with(vec![TieBreak::Difference, TieBreak::Lot]);
    assert_eq!(played.order(), [vec![3], by_cut_lot(vec![1, 2]), vec![4]].concat());
    assert_eq!(played.ranks(), [1, 2, 3, 4]);
    assert_eq!(with(vec![TieBreak::Lot]).order()[..3], by_cut_lot(vec![1, 2, 3]));
}

#[test]
fn a_filler_is_ranked_but_takes_nobodys_place() {
    let played = play(of(plain(), 3), |seat| seat.number.into());
    assert_eq!((played.order(), played.qualifiers()), (vec![4, 3, 2, 1], vec![3, 2]));
}

#[test]
fn two_tiers_have_the_sizes_that_the_2019_rules_list() {
    let sizes = [(100, 4, 8, 1300, 496), (150, 10, 3, 1200, 435), (200, 15, 2, 1365, 435)];
    for (entrants, groups, advance, first, second) in
        sizes.into_iter().chain([(300, 30, 1, 1350, 435)])
    {
        let mut played = Played::start(two_tiers(groups, advance, entrants));
        assert_eq!(played.open_all(), 2 * first);
        assert_eq!(played.games_planned(), 2 * (first as u64 + second));
    }
}

#[test]
fn the_best_of_each_group_but_no_filler_go_on_and_start_afresh() {
    let played = play(two_tiers(2, 2, 10), |seat| seat.number.into());
    let mut groups = [BTreeSet::new(), BTreeSet::new()];
    for (_, table) in played.tables(0..5) {
        groups[table.group as usize].extend(numbers(table));
    }
    assert_eq!(groups.each_ref().map(BTreeSet::len), [6, 6]);
    // The fillers, 11 and 12, have won their groups.
    let mut best: Vec<u32> =
        groups.iter().flat_map(|group| group.iter().rev().skip(1).take(2)).copied().collect();
    best.sort_by(|a, b| b.cmp(a));
    assert_eq!(played.titles()[4..6], ["groups, stage 5", "second tier, stage 1"]);
    assert_eq!(played.order()[..4], best);
    assert_eq!(played.totals()[..4], [6, 4, 2, 0]);
    assert_eq!(played.qualifiers(), best[..2]);
}

#[test]
fn a_withdrawn_entrant_is_last_and_its_earlier_matches_stand() {
    let stand_in_loses =
        |seat: &Seat| if seat.number == 1 && seat.game.section >= 1 { 0 } else { by_seed(seat) };
    let played = play(withdraw(of(plain(), 4), 1, 1), stand_in_loses);
    assert_eq!((played.order()[3], played.tally_of(1).games), (1, 2));
    let beaten = played.meetings(0).into_iter().find(|pair| pair[0] == 1).unwrap()[1];
    for number in 2..=4 {
        let wins = 4 - number + u32::from(number != beaten);
        assert_eq!(played.tally_of(number).total, 2 * i64::from(wins));
    }
}

#[test]
fn one_withdrawn_after_the_groups_leaves_its_place_to_the_next() {
    let played = play(withdraw(two_tiers(2, 2, 8), 1, 3), by_seed);
    let second_tier = played.meetings(3).concat();
    assert!(second_tier.len() == 4 && !second_tier.contains(&1), "{second_tier:?}");
}
