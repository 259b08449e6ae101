//! What holds whatever the format.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use shiai_rules::Verdict;
use shiai_tournament::*;

use crate::driver::*;
use crate::round_robin::plain;

/// One small plan of each shape. `size` is from 0 to 7.
fn plans(seed: u64, size: u32) -> [Plan; 9] {
    let tie_breaks = vec![TieBreak::Difference, TieBreak::Lot];
    let single = Format::RoundRobin(RoundRobin { forfeit: true, tie_breaks, ..plain() });
    let tiers = Format::RoundRobin(RoundRobin { groups: 3, advance: 1 + size % 2, ..plain() });
    let (groups, of_2015) = (1 + size % 2, || game("samurai3x3-2015"));
    let knockout = Format::Knockout { third_place: size < 5, replays: size % 3 };
    let sections = Format::Sections { sections: 3, qualifiers: 2 };
    [
        plan(own_game(1 + size as usize), sections, 9),
        plan(own_game(2), single, 2 + size),
        plan(own_game(2), tiers.clone(), 6 + size),
        plan_without_fillers(own_game(2), tiers, 6 + size),
        plan(own_game(2), knockout, 2 + size),
        plan(of_2015(), Format::Leagues { groups }, 6 * groups - size / 2),
        plan(of_2015(), Format::Qualifier { games: 3, qualifiers: 1 }, 2 + size),
        plan(own_game(4), Format::Tables { tables: 4, final_games: 3 }, 9 + size),
        plan(own_game(4), Format::Tables { tables: 1 << (size % 4), final_games: 1 }, 4),
    ]
    .map(|plan| Plan { seed, ..plan })
}

/// With many ties and some disqualifications.
fn by_chance(seat: &Seat) -> (i64, Verdict) {
    let key = format!("{} {}", seat.game.table, seat.number);
    let chance = lot(0, "outcome", seat.game.section, &[&key]);
    ((chance % 3) as i64, if chance.is_multiple_of(7) { Verdict::Timeout } else { Verdict::Ok })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 16,
        rng_seed: RngSeed::Fixed(2016),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn order_of_results_and_voids_change_nothing(seed: u64, size in 0u32..8, disorder: u64) {
        for plan in plans(seed, size) {
            let [one, other] = [None, Some(disorder)]
                .map(|disorder| Played::start(plan.clone()).finish(disorder, by_chance));
            prop_assert_eq!(one.digest(), other.digest(), "{:?}", plan.format);
            prop_assert_eq!(one.standings(), other.standings());
        }
    }

    #[test]
    fn what_is_planned_is_played_beside_what_settles_ties(seed: u64, size in 0u32..8) {
        for plan in plans(seed, size) {
            let started = Played::start(plan);
            let planned = (started.sections_planned() as usize, started.games_planned() as usize);
            let played = started.finish(None, by_chance);
            let regular = played.sections().iter().filter(|section| !section.extra);
            let games = regular.clone().map(|section| section.tables.len()).sum();
            prop_assert_eq!((regular.count(), games), planned, "{:?}", played.plan().format);
            prop_assert_eq!(played.games_planned(), played.games_played());
            prop_assert_eq!(played.sections_planned(), played.sections_closed());
        }
    }

    #[test]
    fn a_journal_read_back_has_standings_at_each_section_and_the_same_end(
        seed: u64, size in 0u32..8,
    ) {
        for plan in plans(seed, size) {
            let played = Played::start(plan).finish(Some(seed), by_chance);
            let through_json = |event| serde_json::from_str(&serde_json::to_string(event).unwrap());
            let mut events = played.journal.iter().map(|event| through_json(event).unwrap());
            let mut copy = Tournament::new(events.next().unwrap()).unwrap();
            for event in events {
                if let Event::Paired { .. } = event {
                    prop_assert_eq!(copy.standings()[0].rank, 1);
                }
                copy.apply(event).unwrap();
            }
            prop_assert_eq!(copy.digest(), played.digest());
            prop_assert_eq!(copy.standings(), played.standings());
        }
    }

    #[test]
    fn a_withdrawal_changes_no_earlier_game_and_ranks_its_entrant_last(
        seed: u64, size in 0u32..8, when: u32,
    ) {
        for plan in plans(seed, size) {
            let before = Played::start(plan.clone()).finish(None, by_chance);
            let standings = before.standings();
            let best = standings.iter().find(|line| !line.entrant.filler).unwrap().id;
            let section = when % before.sections_closed();
            let after = Played::start(withdraw(plan, best.0 + 1, section)).finish(None, by_chance);
            let earlier = ..section as usize;
            prop_assert_eq!(&before.sections()[earlier], &after.sections()[earlier]);
            let last = after.standings().pop().unwrap();
            prop_assert_eq!((last.id, last.withdrawn, last.qualifies), (best, true, false));
        }
    }
}

#[test]
fn games_that_depend_on_no_result_are_open_at_once() {
    let open = plans(1, 6).map(|plan| Played::start(plan).open_all());
    assert_eq!(open, [2, 8 * 7, 3 * 4 * 3, 3 * 4 * 3, 8, 120, 3 * 8, 4, 4]);
}

#[test]
fn a_pairing_that_the_format_would_not_make_is_refused() {
    for plan in plans(1, 6).into_iter().skip(1) {
        let started = Played::start(plan);
        let mut copy = Tournament::new(started.journal[0].clone()).unwrap();
        let Some(Event::Paired { section, mut tables, given }) = copy.next_pairing() else {
            panic!("no pairing is due");
        };
        tables[0].swap(0, 1);
        let refusal = copy.apply(Event::Paired { section, tables, given }).unwrap_err();
        assert_eq!(refusal.to_string(), "section 0 is not paired as its format says");
    }
}

#[test]
fn a_format_that_does_not_fit_the_game_says_so() {
    let refusal = |rules, format| plan(rules, format, 4).validate().unwrap_err().to_string();
    assert_eq!(
        refusal(game("samurai3x3-2015"), Format::RoundRobin(plain())),
        "`round-robin` needs a game of 2 players, and samurai3x3-2015 has 6"
    );
    assert_eq!(
        refusal(game("samurai-dogs-2011"), Format::Knockout { third_place: true, replays: 0 }),
        "`knockout` needs a game of 2 players, and samurai-dogs-2011 has 4"
    );
    assert_eq!(
        refusal(game("dighere-2019"), Format::Tables { tables: 1, final_games: 1 }),
        "`tables` needs a game of 4 players, and dighere-2019 has 2"
    );
    assert_eq!(
        refusal(own_game(3), Format::Leagues { groups: 1 }),
        "`leagues` needs a game of 6 players, and this one has 3"
    );
}
