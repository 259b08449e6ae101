//! The keys of each kind of `[format]`.

use shiai_tournament::{Format, Plan, RoundRobin, TieBreak};

use crate::fixture::*;

const OF_2011: &str = "samurai-dogs-2011";
const OF_2015: &str = "samurai3x3-2015";
const OF_2016: &str = "samurai3x3-2016";
const OF_2019: &str = "dighere-2019";

#[track_caller]
fn plan(game: &str, kind: &str, keys: &str, entrants: usize) -> Plan {
    let text = cup(game, &format!("kind = '{kind}'\n{keys}"), entrants);
    Desk::new().tournament(text).unwrap().plan
}

/// `keys` begin on line 5, and there are five entrants.
#[track_caller]
fn refusal(game: &str, kind: &str, keys: &str) -> String {
    Desk::new().refusal(cup(game, &format!("kind = '{kind}'\n{keys}"), 5))
}

fn fillers(plan: &Plan) -> Vec<String> {
    plan.entrants.iter().filter(|e| e.filler).map(|e| e.program.to_string()).collect()
}

fn round_robin(forfeit: bool, tie_breaks: &[TieBreak]) -> RoundRobin {
    RoundRobin { qualifiers: 16, forfeit, tie_breaks: tie_breaks.into(), groups: 1, advance: 0 }
}

#[test]
fn defaults_are_those_of_each_games_contest() {
    let both = [TieBreak::Difference, TieBreak::Lot];
    for (game, format, filled) in [
        (OF_2016, Format::RoundRobin(round_robin(true, &[])), 0),
        (OF_2019, Format::RoundRobin(round_robin(false, &both)), 1),
        (OF_2016, Format::Knockout { third_place: true, replays: 0 }, 0),
        (OF_2019, Format::Knockout { third_place: true, replays: 1 }, 0),
        (OF_2015, Format::Leagues { groups: 3 }, 13),
        (OF_2011, Format::Qualifier { games: 1, qualifiers: 16 }, 3),
        (OF_2011, Format::Tables { tables: 4, final_games: 3 }, 11),
    ] {
        let plan = plan(game, format.kind(), "", 5);
        assert_eq!((fillers(&plan), plan.format), (vec!["house:greedy".into(); filled], format));
    }
}

#[test]
fn every_key_overrides_its_default() {
    let tiers = RoundRobin { qualifiers: 1, groups: 2, advance: 1, ..round_robin(true, &[]) };
    let in_tiers =
        "qualifiers = 1\nforfeit = true\ntie_breaks = []\ngroups = 2\nadvance = 1\nfiller = false";
    let by_lot = Format::RoundRobin(round_robin(false, &[TieBreak::Lot]));
    let knockout = Format::Knockout { third_place: false, replays: 0 };
    let qualifier = Format::Qualifier { games: 4, qualifiers: 2 };
    let tables = Format::Tables { tables: 2, final_games: 5 };
    for (game, keys, format, filled) in [
        (OF_2019, in_tiers, Format::RoundRobin(tiers), 0),
        (OF_2016, "forfeit = false\ntie_breaks = 'lot'\nfiller = 'house:random'", by_lot, 1),
        (OF_2019, "third_place = false\nreplays = 0", knockout, 0),
        (OF_2015, "groups = 1\nfiller = 'house:random'", Format::Leagues { groups: 1 }, 1),
        (OF_2011, "games = 4\nqualifiers = 2\nopponents = 'house:random'", qualifier, 3),
        (OF_2011, "tables = 2\nfinal_games = 5\nfiller = 'house:random'", tables, 3),
    ] {
        let plan = plan(game, format.kind(), keys, 5);
        assert_eq!((fillers(&plan), plan.format), (vec!["house:random".into(); filled], format));
    }
}

#[test]
fn opponents_keep_their_order() {
    let named = ["house:random", "house:random", "house:greedy"];
    assert_eq!(fillers(&plan(OF_2011, "qualifier", &format!("opponents = {named:?}"), 1)), named);
}

#[test]
fn the_order_of_the_entrants_seeds_the_formats_that_have_seeds() {
    let seeding = |kind: &str| {
        let entrants = ["z", "a", "m"].map(|name| entrant(name, "house:random")).concat();
        let text = cup(OF_2016, &format!("kind = '{kind}'\n{entrants}"), 0);
        let plan = Desk::new().tournament(text).unwrap().plan;
        Vec::from_iter(plan.seeding.into_iter().flat_map(|list| list.names))
    };
    assert_eq!(seeding("knockout"), ["z", "a", "m"]);
    assert_eq!(seeding("round-robin"), [""; 0]);
}

#[test]
fn a_kind_that_does_not_fit_the_game_is_told_from_those_that_do() {
    assert_eq!(
        refusal(OF_2015, "knockout", ""),
        "t.toml:4: `knockout` needs a game of 2 players, and samurai3x3-2015 has 6; \
         help: the kinds that fit are sections, qualifier, leagues"
    );
    assert!(refusal(OF_2016, "round_robin", "").ends_with("did you mean `round-robin`?"));
}

#[test]
fn mistakes_name_their_key_and_line() {
    for (game, kind, keys, start) in [
        (OF_2016, "knockout", "groups = 2", "5: the format `knockout` has no `groups`; help: its"),
        (OF_2016, "knockout", "third-place = true", "5: unknown key `third-place`; help: did you"),
        (OF_2016, "knockout", "third_place = 'no'", "5: `third_place` must be true or false"),
        (OF_2016, "knockout", "replays = 11", "5: `replays` must be a whole number from 0 to 10"),
        (OF_2016, "round-robin", "advance = 2", "5: `advance` needs two `groups` or more"),
        (OF_2016, "round-robin", "groups = 2", "3: this `format` has no `advance`"),
        (OF_2016, "round-robin", "groups = 3\nadvance = 1", "5: `groups` must be from 1 to 2"),
        (OF_2016, "round-robin", "groups = 2\nadvance = 3", "6: `advance` must be from 1 to 2"),
        (OF_2016, "round-robin", "tie_breaks = ['lots']", "5: unknown tie-break `lots`; help: did"),
        (OF_2016, "round-robin", "tie_breaks = ['lot', 'difference']", "5: `tie_breaks` must have"),
        (OF_2016, "round-robin", "filler = true", "5: `filler` must name a program"),
        (OF_2015, "leagues", "filler = false", "5: `filler` must name a program"),
        (OF_2015, "leagues", "groups = 4", "5: `groups` must be 1, 2, 3 or 6"),
        (OF_2011, "tables", "tables = 3", "5: `tables` must be 1, 2, 4, 8"),
        (OF_2011, "tables", "tables = 1", "5: `tables` gives 4 places for 5 entrants"),
        (OF_2011, "qualifier", "games = 0", "5: `games` must be a whole number from 1 to 1000"),
        (OF_2011, "qualifier", "opponents = ['a', 'b']", "5: there are 2 opponents for 3 seats"),
        (OF_2011, "qualifier", "opponents = 'nowhere'", "5: nowhere does not exist"),
    ] {
        let message = refusal(game, kind, keys);
        assert!(message.starts_with(&format!("t.toml:{start}")), "{message}");
    }
}

#[test]
fn too_few_and_too_many_entrants_are_refused() {
    for (kind, entrants, cause) in [
        ("knockout", 1, "a knockout needs two entrants or more"),
        ("round-robin", 1, "a round robin needs two entrants or more"),
        ("round-robin", 1001, "this `round-robin` has 1001000 games, and the most is 1000000"),
    ] {
        let message = Desk::new().refusal(cup(OF_2016, &format!("kind = '{kind}'"), entrants));
        assert!(message.starts_with(&format!("t.toml:3: {cause}")), "{message}");
    }
}
