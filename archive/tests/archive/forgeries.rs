//! One thing is altered, and every checksum repaired.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use serde_json::json;
use shiai_rules::Record;
use shiai_tournament::{Event, Format, GameId, GameResult};

use crate::files::{assert_refused, complaint, public, replace, verify};
use crate::play::{JOURNALS, Journal, plan, plan_of, play, play_on, sum};

const UNPUBLISHED: &str = "these are not the games that were published";

/// The place in the journal of one of its games.
fn pick_game(journal: &Journal, pick: Index) -> (usize, GameId) {
    let games = journal.iter().enumerate().filter_map(|(at, entry)| match entry.event {
        Event::Played { game, .. } => Some((at, game)),
        _ => None,
    });
    *pick.get(&games.collect::<Vec<_>>())
}

/// Alters a record, and makes its result and its digest fit.
fn alter(journal: &Journal, at: usize, change: impl FnOnce(&mut Record)) -> Journal {
    let mut forged = journal.clone();
    let entry = &mut forged[at];
    let (Event::Played { result, .. }, Some(record)) = (&mut entry.event, &mut entry.record) else {
        panic!("no game");
    };
    change(record);
    *result = GameResult::of(record);
    forged
}

/// A turn, and a reply from elsewhere in the tournament that is not its own.
fn other_reply(journal: &Journal, at: usize, [turn, reply]: [Index; 2]) -> (usize, String) {
    let turns = &journal[at].record.as_ref().unwrap().turns;
    let turn = turn.index(turns.len());
    let all = journal.iter().flat_map(|entry| &entry.record).flat_map(|record| &record.turns);
    let others: Vec<_> = all.filter(|other| other.reply != turns[turn].reply).collect();
    (turn, reply.get(&others).reply.clone().unwrap())
}

/// A forgery that contradicts itself is caught with the digest or without, at its first fault.
#[track_caller]
fn assert_caught(journal: &Journal, forged: &Journal, fault: &str, at: usize) {
    let bytes = public(forged);
    for published in [Some(sum(journal).digest()), None] {
        let complaint = complaint(&bytes, published);
        assert!(complaint.starts_with(fault), "{fault:?} is not the start of: {complaint}");
        assert!(complaint.ends_with(&format!("line {} of the journal", at + 1)), "{complaint}");
    }
}

/// A forgery that holds together is caught by the digest alone.
#[track_caller]
fn assert_only_the_digest_tells(journal: &Journal, forged: &Journal) {
    let bytes = public(forged);
    assert!(verify(&bytes, None).unwrap().finished());
    assert!(complaint(&bytes, Some(sum(journal).digest())).starts_with(UNPUBLISHED));
}

fn journals() -> impl Strategy<Value = usize> {
    0..JOURNALS.len()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(2015),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_score_is_caught(
        which in journals(), [game, player]: [Index; 2], by in prop_oneof![-300..0i64, 1..300i64], winning: bool,
    ) {
        let journal = &JOURNALS[which];
        let (at, game) = pick_game(journal, game);
        let mut forged = alter(journal, at, |record| {
            let score = player.get_mut(&mut record.scores);
            *if winning { &mut score.winning } else { &mut score.occupation } += by;
        });
        assert_caught(journal, &forged, &format!("{game}: the replies give other scores"), at);

        // With the true record beside a false result, the digest is the published one.
        let truth = journal[at].record.clone().unwrap();
        if let Event::Played { result, .. } = &mut forged[at].event {
            result.digest = GameResult::of(&truth).digest;
        }
        forged[at].record = Some(truth);
        assert_caught(journal, &forged, &format!("{game}: the scores that were counted"), at);
    }

    #[test]
    fn an_order_is_caught(which in journals(), game: Index, picks: [Index; 2]) {
        let journal = &JOURNALS[which];
        let (at, game) = pick_game(journal, game);
        let (turn, reply) = other_reply(journal, at, picks);
        let forged = alter(journal, at, |record| record.turns[turn].reply = Some(reply));
        // Many an order changes no score.
        let complaint = complaint(&public(&forged), Some(sum(journal).digest()));
        let is_named = complaint.starts_with(&format!("{game}: "));
        prop_assert!(is_named || complaint.starts_with(UNPUBLISHED), "{complaint}");
        prop_assert_eq!(verify(&public(&forged), None).is_err(), is_named);
    }

    #[test]
    fn an_order_is_caught_when_all_that_follows_is_made_to_fit(
        which in journals(), game: Index, picks: [Index; 2],
    ) {
        let journal = &JOURNALS[which];
        let (at, game) = pick_game(journal, game);
        let (turn, reply) = other_reply(journal, at, picks);
        let meddler = |id, index| ((id, index) == (game, turn)).then(|| reply.clone());
        assert_only_the_digest_tells(journal, &play_on(journal[..at].to_vec(), &meddler));
    }

    #[test]
    fn a_seat_is_caught(which in journals(), [game, seat, other]: [Index; 3]) {
        let journal = &JOURNALS[which];
        let (_, game) = pick_game(journal, game);
        let is_its = |event: &Event| matches!(*event, Event::Paired { section, .. } if section == game.section);
        let at = journal.iter().position(|entry| is_its(&entry.event)).unwrap();
        let mut forged = journal.clone();
        let Event::Paired { tables, .. } = &mut forged[at].event else { unreachable!() };

        // It trades places with someone else, at its own table or at a later one.
        let (width, mut seats) = (tables[0].len(), tables.concat());
        let first = game.table as usize * width;
        let seat = first + seat.index(width);
        let others: Vec<usize> = (first..seats.len()).filter(|&at| seats[at] != seats[seat]).collect();
        seats.swap(seat, *other.get(&others));
        *tables = seats.chunks(width).map(<[_]>::to_vec).collect();
        assert_caught(journal, &forged, &format!("{game} is not seated as the lots"), at);
    }

    #[test]
    fn a_seats_lot_is_caught(which in journals(), [game, seat]: [Index; 2], flip in 1..1u32 << 31) {
        let journal = &JOURNALS[which];
        let (at, game) = pick_game(journal, game);
        let seat = seat.index(journal[at].record.as_ref().unwrap().seats.len());
        let forged = alter(journal, at, |record| record.seats[seat].seed ^= flip);
        assert_caught(journal, &forged, &format!("{game}: seat {seat} has the seed"), at);
    }

    #[test]
    fn a_setups_lot_is_caught(which in 2..4usize, game: Index, seed in 0..2015u64) {
        let journal = &JOURNALS[which];
        let (at, game) = pick_game(journal, game);
        let tournament = sum(journal);
        let context = shiai_rules::Context { seed, ..Default::default() };
        let setup = tournament.game().setup(&tournament.plan().rules, &context);
        let forged = alter(journal, at, |record| record.setup = setup);
        assert_caught(journal, &forged, &format!("{game}: `field` in its setup is not"), at);
    }

    #[test]
    fn the_seed_of_all_lots_is_caught(which in journals(), seed in 0..2015u64) {
        let journal = &JOURNALS[which];
        let mut forged = journal.clone();
        plan_of(&mut forged).seed = seed;
        let complaint = complaint(&public(&forged), Some(sum(journal).digest()));
        prop_assert!(complaint.starts_with("section 0 table "), "{complaint}");
        assert_only_the_digest_tells(journal, &play(plan_of(&mut forged).clone()));
    }
}

#[test]
fn every_format_and_game_verifies_unaltered() {
    let leagues = plan("samurai3x3-2015", &json!({"turns": 12}), Format::Leagues { groups: 1 }, 6);
    for journal in JOURNALS.iter().chain([&play(leagues)]) {
        let played = sum(journal);
        let verified = verify(&public(journal), Some(played.digest())).unwrap();
        assert!(verified.finished() && verified.games_played() >= 3);
        assert_eq!(verified.standings(), played.standings());
    }
}

#[test]
fn a_game_cannot_be_dropped_doubled_or_left_without_its_record() {
    let journal = &JOURNALS[0];
    let last = journal.len() - 1;
    let cut = public(&journal[..last]);
    assert!(!verify(&cut, None).unwrap().finished());
    assert!(complaint(&cut, Some(sum(journal).digest())).starts_with(UNPUBLISHED));

    let doubled = [&journal[..], &journal[last..]].concat();
    assert_caught(journal, &doubled, "section 2 table 1: it is not due", last + 1);
    let mut bare = journal.clone();
    bare[2].record = None;
    assert_caught(journal, &bare, "section 0 table 0: its record is missing", 2);
    let mut gap = journal.clone();
    gap.remove(2);
    assert_caught(journal, &gap, "section 1 is not due", 3);
}

#[test]
fn a_false_manifest_is_caught() {
    let bytes = public(&JOURNALS[0]);
    let digest = sum(&JOURNALS[0]).digest().to_string();
    for (old, new, fault) in [
        ("\"qualifies\":false", "\"qualifies\":true", "the manifest's standings are not"),
        ("\"rank\":1,", "\"rank\":2,", "the manifest's standings are not"),
        ("\"games\":6", "\"games\":7", "the manifest's `games` is not"),
        ("\"name\":\"cup\"", "\"name\":\"cap\"", "the manifest's `name` is not"),
        (&digest, &"0".repeat(64), "the manifest has the digest 0000"),
    ] {
        assert_refused(&replace(&bytes, "manifest", old, new), fault);
    }
}
