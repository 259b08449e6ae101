//! Reruns and rewinds of every format.

use shiai_archive::derive::{Reruns, rewind};
use shiai_archive::{Cause, compare, through_the_rules};
use shiai_tournament::{Amendment, Change, Event, GameId, Program};

use crate::files::{open, public, verify, written};
use crate::play::{JOURNALS, Journal, play, play_on, sum};

pub fn read(bytes: &[u8]) -> Journal {
    let mut journal = Vec::new();
    let take = |entry| {
        journal.push(entry);
        Ok(())
    };
    open(bytes).unwrap().entries(take).unwrap();
    journal
}

#[test]
fn a_rerun_is_identical_whole_or_at_chosen_tables() {
    for journal in JOURNALS.iter() {
        let mut original = open(&public(journal)).unwrap();
        let reruns = Reruns::of(&mut original, false, |game| game.section == 1).unwrap();
        let played = sum(journal);
        for (beginning, games) in [
            (written(|file| reruns.whole("again", 0, file).unwrap()), played.games_played()),
            (
                written(|file| reruns.same_tables("again", file).unwrap()),
                played.sections()[1].tables.len() as u64,
            ),
        ] {
            let rerun = public(&play_on(read(&beginning), &|_, _| None));
            assert!(verify(&rerun, None).unwrap().finished());
            let comparison =
                compare(&mut original, &mut open(&rerun).unwrap(), &mut through_the_rules).unwrap();
            assert_eq!((comparison.identical, comparison.games), (true, games));
        }
    }
}

#[test]
fn a_divergence_is_placed_by_the_originals_numbers() {
    let (journal, game) = (&JOURNALS[0], GameId { section: 2, table: 1 });
    let mut original = open(&public(journal)).unwrap();
    let reruns = Reruns::of(&mut original, false, |id| id == game).unwrap();
    let beginning = written(|file| reruns.same_tables("again", file).unwrap());
    // Six greetings come first, and the second turn is seat 3's.
    let rerun = play_on(read(&beginning), &|_, index| (index == 7).then(|| "9 10 9 0".into()));
    let comparison =
        compare(&mut original, &mut open(&public(&rerun)).unwrap(), &mut through_the_rules)
            .unwrap();
    let [found] = &comparison.divergences[..] else { panic!("{comparison:?}") };
    assert_eq!((found.game, found.turn, found.seat), (game, Some(1), Some(3)));
    assert_eq!(found.cause, Cause::Answer);
    assert_eq!(found.entrant.as_deref(), Some(&*sum(journal).names(game)[3]));
    assert_eq!(found.rerun.as_ref().unwrap().reply.as_deref(), Some("9 10 9 0"));
}

#[test]
fn a_rewind_keeps_the_earlier_games_and_ends_as_if_it_had_been_planned_so() {
    for journal in JOURNALS.iter() {
        let parent = sum(journal);
        let entrant = parent.plan().entrant(parent.sections()[1].tables[0].players[0]).name.clone();
        for change in [
            Change::Withdraw { entrant: entrant.clone(), stand_in: parent.plan().stand_in() },
            Change::Replace { entrant, program: Program::House("idle".into()) },
            Change::Replay { table: 0 },
        ] {
            let (reason, changes) = ("upheld".into(), vec![change]);
            let amendment = Amendment { parent: parent.origin(), section: 1, reason, changes };
            let mut original = open(&public(journal)).unwrap();
            let kept = read(&written(|file| {
                rewind(&mut original, &parent, "anew", amendment, file).unwrap()
            }));
            let has = |section, table| {
                let id = GameId { section, table };
                kept.iter()
                    .any(|entry| matches!(entry.event, Event::Played { game, .. } if game == id))
            };
            assert!((0..parent.sections()[0].tables.len() as u32).all(|table| has(0, table)));
            let is_replay =
                matches!(sum(&kept).plan().amendments[0].changes[0], Change::Replay { .. });
            assert!(!(is_replay && has(1, 0)));

            let rewound = verify(&public(&play_on(kept, &|_, _| None)), None).unwrap();
            assert_eq!(rewound.digest(), sum(&play(rewound.plan().clone())).digest());
            assert_eq!(rewound.digest() == parent.digest(), is_replay);
        }
    }
}
