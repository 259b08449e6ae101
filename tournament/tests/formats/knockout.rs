use shiai_rules::Verdict;
use shiai_tournament::*;

use crate::driver::*;

fn of(entrants: u32, third_place: bool, replays: u32) -> Plan {
    plan(own_game(2), Format::Knockout { third_place, replays }, entrants)
}

/// The final of 17 March 2017, by round: each match's seeds and their sums.
const FINAL_2016: [&[([u32; 2], [i64; 2])]; 4] = [
    &[
        ([1, 16], [208, 187]),
        ([9, 8], [198, 208]),
        ([5, 12], [217, 173]),
        ([13, 4], [163, 210]),
        ([3, 14], [217, 194]),
        ([11, 6], [217, 176]),
        ([7, 10], [190, 200]),
        ([15, 2], [71, 274]),
    ],
    &[([1, 8], [240, 141]), ([5, 4], [153, 254]), ([3, 11], [256, 129]), ([10, 2], [116, 252])],
    &[([1, 4], [227, 163]), ([3, 2], [195, 182])],
    &[([1, 3], [178, 192]), ([4, 2], [194, 200])],
];

#[test]
fn the_real_sums_of_2016_give_the_real_places() {
    let score = |seat: &Seat| {
        let (seeds, sums) = FINAL_2016[seat.game.section as usize][seat.game.table as usize / 2];
        let side = seeds.iter().position(|&seed| seed == seat.number).expect("the real pairing");
        (sums[side] + seat.player as i64) / 2
    };
    let format = Format::Knockout { third_place: true, replays: 0 };
    let played = play(plan(game("samurai3x3-2016"), format, 16), score);
    assert_eq!(played.order()[..8], [3, 1, 2, 4, 5, 8, 10, 11]);
    assert_eq!(played.ranks(), [1, 2, 3, 4, 5, 6, 7, 8, 9, 9, 9, 9, 9, 9, 9, 9]);
    assert_eq!(played.titles(), ["round of 16", "quarter-finals", "semi-finals", "final"]);
    for (round, matches) in FINAL_2016.iter().enumerate() {
        let games = matches.iter().flat_map(|&([a, b], _)| [[a, b], [b, a]]);
        assert_eq!(played.seatings(round), Vec::from_iter(games));
    }
}

#[test]
fn the_best_seeds_have_the_byes() {
    let played = play(of(6, true, 0), by_seed);
    assert_eq!(played.meetings(0), [[4, 5], [3, 6]]);
    assert_eq!(played.meetings(1), [[1, 4], [2, 3]]);
    assert_eq!(played.meetings(2), [[1, 2], [3, 4]]);
}

#[test]
fn without_upsets_any_number_of_entrants_finish_as_seeded() {
    for entrants in 2..=33 {
        let played = play(of(entrants, true, 0), by_seed);
        assert_eq!(played.order(), Vec::from_iter(1..=entrants));
        let rank = |seed: u32| if seed <= 8 { seed } else { seed.next_power_of_two() / 2 + 1 };
        assert_eq!(played.ranks(), Vec::from_iter((1..=entrants).map(rank)));
    }
}

#[test]
fn third_place_goes_by_its_match_or_else_by_seed() {
    let upsets = |seat: &Seat| match seat.game.section {
        0 => by_seed(seat),
        _ => -by_seed(seat),
    };
    assert_eq!(play(of(4, true, 0), upsets).order(), [2, 1, 4, 3]);
    let played = play(of(4, false, 0), upsets);
    assert_eq!((played.order(), played.games_played()), (vec![2, 1, 3, 4], 6));
}

#[test]
fn a_drawn_match_goes_to_the_better_seed_once_its_replays_are_used_up() {
    for replays in 0..3 {
        let mut plan = of(2, true, replays);
        plan.seeding[0].names.reverse();
        let played = play(plan, |_| 7);
        assert_eq!((played.order(), played.sections().len() as u32), (vec![2, 1], replays + 1));
    }
}

#[test]
fn only_the_drawn_match_is_replayed_and_on_another_field() {
    let score = |seat: &Seat| match seat.game.section {
        0 if seat.table.contains(&1) => 0,
        _ => seat.number.into(),
    };
    let format = Format::Knockout { third_place: true, replays: 1 };
    let played = play(plan(game("dighere-2019"), format, 4), score);
    assert_eq!(played.titles(), ["semi-finals", "semi-finals, replay 1", "final"]);
    assert_eq!((played.meetings(1), played.order()), (vec![vec![1, 4]], vec![4, 3, 2, 1]));
    assert_eq!(played.setup(1, 0), played.setup(1, 1));
    assert_ne!(played.setup(1, 0)["field"]["holes"], played.setup(0, 0)["field"]["holes"]);
}

#[test]
fn a_disqualification_costs_only_what_it_does_to_the_score() {
    let outcome = |seat: &Seat| [(1, Verdict::Ok), (2, Verdict::Timeout)][seat.number as usize - 1];
    assert_eq!(Played::start(of(2, true, 0)).finish(None, outcome).order(), [2, 1]);
}

#[test]
fn the_unseeded_follow_the_seeded_by_lot() {
    let mut plan = of(8, true, 0);
    plan.seeding[0].names = vec![name(8), name(7)];
    let mut rest = Vec::from_iter(1..=6);
    rest.sort_by_key(|&number| lot(1, "seeds", 0, &[&name(number)]));
    assert_eq!(play(plan, |_| 0).order(), [vec![8, 7], rest].concat());
}

#[test]
fn the_lists_of_two_earlier_rounds_take_turns() {
    let mut plan = of(5, true, 0);
    let list = |from, numbers: &[u32]| Seeding {
        from,
        names: numbers.iter().copied().map(name).collect(),
    };
    let [east, west] = ["east", "west"].map(|round| Some(origin(round)));
    plan.seeding = vec![list(east, &[5, 4]), list(west, &[3, 2]), list(None, &[1])];
    assert_eq!(play(plan, |_| 0).order(), [5, 3, 4, 2, 1]);
}

#[test]
fn a_withdrawn_winner_leaves_its_place_to_the_one_it_beat() {
    let played = play(withdraw(of(8, true, 0), 1, 1), by_seed);
    assert_eq!(played.meetings(1), [[4, 8], [2, 3]]);
    assert_eq!(played.order(), [2, 4, 3, 8, 5, 6, 7, 1]);
}

#[test]
fn a_winner_withdrawn_after_the_replay_of_another_match_does_not_go_on() {
    let score = |seat: &Seat| match seat.game.section {
        0 if seat.table.contains(&2) => 0,
        _ => by_seed(seat),
    };
    let played = play(withdraw(of(4, false, 1), 1, 2), score);
    assert_eq!(played.meetings(2), [[2, 4]]);
}
