//! With games other than that of 2015, which `journal.rs` plays.

use shiai_tournament::*;

use crate::driver::*;

fn of(players: usize, sections: u32, entrants: u32) -> Plan {
    plan(own_game(players), Format::Sections { sections, qualifiers: 2 }, entrants)
}

#[test]
fn neighbours_meet_whatever_the_size_of_a_table() {
    for players in 1..=8 {
        let mut started = Played::start(of(players, 3, 11));
        assert_eq!(started.open_all(), 11usize.div_ceil(players));
        let played = play(of(players, 3, 11), by_seed);
        let all = Vec::from_iter(1..=11u32.next_multiple_of(players as u32));
        assert_eq!(played.meetings(2), Vec::from_iter(all.chunks(players)));
        assert_eq!((played.order(), played.tally_of(11).total), (all, 3 * 989));
    }
}

#[test]
fn two_players_take_turns_to_move_first() {
    let format = Format::Sections { sections: 10, qualifiers: 1 };
    let played = play(plan(game("samurai3x3-2016"), format, 2), by_seed);
    assert!((0..5).all(|pair| played.seatings(2 * pair) != played.seatings(2 * pair + 1)));
}

#[test]
fn seats_even_out_at_larger_tables() {
    for players in [3, 4, 5] {
        let played = play(of(players, 60 * players as u32, players as u32), by_seed);
        for seat in 0..players {
            let had = played.tables(0..usize::MAX).filter(|(_, table)| numbers(table)[seat] == 1);
            // By lot alone, the standard deviation would be 6 or 7.
            assert!(had.count().abs_diff(60) <= 3, "seat {seat} of {players}");
        }
    }
}

#[test]
fn a_stand_in_keeps_a_withdrawn_entrants_seat_for_no_points() {
    let played = play(withdraw(of(4, 3, 4), 1, 1), by_seed);
    assert_eq!((played.order(), played.qualifiers()), (vec![2, 3, 4, 1], vec![2, 3]));
    assert_eq!(played.totals(), [3 * 998, 3 * 997, 3 * 996, 999]);
    assert!(played.names(GameId { section: 1, table: 0 }).contains(&"stand-in for e001".into()));
}
