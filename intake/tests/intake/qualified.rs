//! `[[qualified]]`, on earlier rounds with made-up results.

use std::path::Path;

use serde_json::json;
use shiai_intake::{Earlier, Submission, read_tournament};
use shiai_rules::{Score, Verdict};
use shiai_tournament::*;

use crate::fixture::*;

const GAME: &str = "samurai3x3-2016";

/// A round in which each entrant scores the digit in its name, and a filler most of all.
fn round(name: &str, names: &[&str]) -> Tournament {
    let entrant = |&name: &&str| Entrant { name: name.into(), program: sent(name), filler: false };
    let game = shiai_rules::game(GAME).unwrap();
    let format = Format::Sections { sections: 1, qualifiers: 2 };
    let mut plan = Plan::new(name, game, game.settings(&json!({})).unwrap(), format);
    plan.entrants = names.iter().map(entrant).collect();
    plan.fill(&[Program::House("random".into())]);
    let mut round = Tournament::new(Event::created(plan)).unwrap();
    while !round.finished() && name != "unfinished" {
        let attempt = Attempt { number: 1, worker: "w".into() };
        let event = match round.open_jobs().next() {
            None => round.pairing_due().unwrap(),
            Some(Job::Build(bundle)) => {
                Event::Built { bundle, attempt, build: Build::Ready(bundle) }
            }
            Some(Job::Game(game)) => {
                let score =
                    |name: &str| Score { occupation: name[1..].parse().unwrap_or(99), winning: 0 };
                let result = GameResult {
                    scores: round.names(game).iter().map(|name| score(name)).collect(),
                    seats: vec![SeatResult { verdict: Verdict::Ok, reason: "".into() }; 2],
                    digest: Hash::of(b""),
                };
                Event::Played { game, attempt, result }
            }
        };
        round.apply(event).unwrap();
    }
    round
}

fn sent(name: &str) -> Program {
    Program::Bundle(Hash::of(name.as_bytes()))
}

#[derive(Default)]
struct Rounds {
    fetched: Vec<Program>,
}

impl Earlier for Rounds {
    fn open(&mut self, from: &Path, name: &str) -> Result<Tournament, String> {
        match (from.file_name().unwrap().to_str().unwrap(), name) {
            ("east", "") => Ok(round("east", &["a9", "b8", "c5", "d5", "e1"])),
            ("both", "") => Err("it holds two tournaments\n  help: name one".into()),
            (_, name) => Ok(round(name, &["a9", "x7", "y6", "z0"])),
        }
    }

    fn fetch(&mut self, bundle: Hash, _: &Path) -> Result<(), String> {
        self.fetched.push(Program::Bundle(bundle));
        if Program::Bundle(bundle) == sent("z0") {
            Err("it has no programs".into())
        } else {
            Ok(())
        }
    }
}

/// `[[qualified]]` is line 5 of `top`, and `rest` follows it.
fn read(top: &str, rest: &str) -> (Result<Submission, String>, Vec<Program>) {
    let (desk, mut rounds) = (Desk::new(), Rounds::default());
    for folder in ["east", "both", "new/a9", "new/e1"] {
        desk.folder(folder, &[run()]);
    }
    let file = desk.write("t.toml", format!("{top}[[qualified]]\n{rest}"));
    let read = read_tournament(&file, &desk.path("state/bundles"), &mut rounds);
    (read.map_err(|problem| desk.gist(problem)), rounds.fetched)
}

fn top() -> String {
    cup(GAME, "kind = 'knockout'", 0)
}

#[track_caller]
fn seeding(rest: &str) -> Vec<Vec<String>> {
    read(&top(), rest).0.unwrap().plan.seeding.into_iter().map(|list| list.names).collect()
}

#[test]
fn those_marked_as_qualified_go_on_with_their_programs() {
    let (submission, fetched) = read(&top(), "from = 'east'");
    let plan = submission.unwrap().plan;
    let from = Some(round("east", &["a9", "b8", "c5", "d5", "e1"]).origin());
    assert_eq!(plan.seeding, [Seeding { from, names: vec!["a9".into(), "b8".into()] }]);
    assert_eq!(fetched, [sent("a9"), sent("b8")]);
    assert_eq!(Vec::from_iter(plan.programs().cloned()), fetched);
}

#[test]
fn picks_follow_the_best_in_the_order_of_the_standings() {
    let rest = "from = 'east'\nbest = 1\npicks = ['e1', ' c5']";
    assert_eq!(seeding(rest), [["a9", "c5", "e1"]]);
}

#[test]
fn the_earlier_rounds_lot_settles_a_tie() {
    let winner = ["c5", "d5"].into_iter().min_by_key(|name| lot(0, "cut", 0, &[name])).unwrap();
    assert_eq!(seeding("from = 'east'\nbest = 3"), [["a9", "b8", winner]]);
}

#[test]
fn a_place_that_is_won_twice_goes_to_the_next_best() {
    let rest = "from = 'east'\n[[qualified]]\nfrom = 'both'\ntournament = 'west'";
    assert_eq!(seeding(rest), [["a9", "b8"], ["x7", "y6"]]);
}

#[test]
fn newer_programs_replace_the_old_and_a_guest_is_seeded_last() {
    let entrants = entrant("guest", "house:greedy") + &entrant("b8", "house:random");
    let (submission, fetched) =
        read(&format!("entries = 'new'\n{}", top()), &format!("from = 'east'\n{entrants}"));
    let Submission { plan, notices, .. } = submission.unwrap();
    assert_eq!(
        Vec::from_iter(plan.seeding.iter().flat_map(|list| &list.names)),
        ["a9", "b8", "guest"]
    );
    assert_eq!((plan.entrants.len(), fetched), (3, vec![]));
    assert_ne!(plan.entrants[0].program, sent("a9"));
    assert_eq!(plan.entrants[1].program, Program::House("random".into()));
    assert_eq!(notices, ["these entries have not qualified, and do not play: e1"]);
}

#[test]
fn programs_are_not_carried_to_another_game() {
    let top = top().replace(GAME, "dighere-2019");
    assert_eq!(
        read(&top, "from = 'east'").0.unwrap_err(),
        "t.toml:6: the programs of east are for another game; \
         help: give a9 a program under `entries` or `[[entrant]]`"
    );
    let entrants = entrant("a9", "house:greedy") + &entrant("b8", "house:greedy");
    assert_eq!(read(&top, &format!("from = 'east'\n{entrants}")).0.unwrap().plan.entrants.len(), 2);
}

#[test]
fn mistakes_name_their_line() {
    for (rest, start) in [
        ("best = 2", "5: this `qualified` has no `from`"),
        ("from = 'eats'", "6: eats does not exist; help: did you mean `east`?"),
        ("from = 'both'", "6: it holds two tournaments; help: name one"),
        ("from = 'both'\ntournament = 'unfinished'", "6: unfinished is not finished"),
        (
            "from = 'both'\ntournament = 'west'\npicks = 'z0'",
            "6: it has no programs; help: or give z0",
        ),
        ("from = 'east'\npick = 'e1'", "7: unknown key `pick`; help: did you mean `picks`?"),
        ("from = 'east'\nbest = 6", "7: 6 are to qualify, but only 5 entrants can"),
        ("from = 'east'\npicks = ['b8']", "7: `b8` is among the best 2, and needs no pick"),
        ("from = 'east'\npicks = ['e1',\n'e1']", "8: `e1` is picked twice"),
        ("from = 'east'\npicks = ['filler-1']", "7: that tournament has no entrant `filler-1`"),
    ] {
        let message = read(&top(), rest).0.unwrap_err();
        assert!(message.starts_with(&format!("t.toml:{start}")), "{message}");
    }
}
