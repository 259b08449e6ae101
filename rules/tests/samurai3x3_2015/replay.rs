//! `replay` accepts the record of any game and names each kind of tampering.

use std::time::Duration;

use proptest::prelude::*;
use serde_json::json;
use shiai_rules::samurai3x3_2015::Samurai3x3;
use shiai_rules::{Game, Record, ReplayError, SeatRecord, Step, Turn, Verdict, replay};

use crate::properties::{config, replies};

/// The true record of a short game with these replies, and passes after them.
fn record(replies: Vec<Option<String>>) -> Record {
    let setup = json!({"turns": 48});
    let mut play = Samurai3x3.start(&setup).unwrap();
    let mut replies = replies.into_iter();
    let (mut turns, mut seats) = (Vec::new(), vec![SeatRecord::default(); 6]);
    while let Some(Step::Ask(ask)) = play.step() {
        let reply = ask.turn.and_then(|_| replies.next()).unwrap_or(Some("0".into()));
        match &reply {
            Some(reply) => play.reply(reply, Duration::ZERO).unwrap(),
            None => {
                play.fault();
                seats[ask.seat].verdict = Verdict::Timeout;
            }
        }
        turns.push(Turn { seat: ask.seat, reply, wall_us: 100_000, cpu_us: 0 });
    }
    let game = Samurai3x3.id().into();
    Record {
        version: Record::VERSION,
        game,
        setup,
        turns,
        seats,
        scores: play.scores(),
        frames: Vec::new(),
    }
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn a_true_record_passes_and_survives_json(replies in replies(48)) {
        let record = record(replies);
        prop_assert_eq!(replay(&record), Ok(()));
        let text = serde_json::to_string(&record).unwrap();
        prop_assert_eq!(serde_json::from_str::<Record>(&text).unwrap(), record);
    }

    #[test]
    fn tampering_is_named(replies in replies(48), seat in 0..6_usize) {
        let truth = record(replies);
        let tampered = |change: &dyn Fn(&mut Record)| {
            let mut record = truth.clone();
            change(&mut record);
            replay(&record).unwrap_err()
        };
        let last = truth.turns.len() - 1;
        let wrong = match truth.seats[seat].verdict {
            Verdict::Ok => Verdict::Exited,
            _ => Verdict::Ok,
        };
        assert_eq!(tampered(&|r| r.version = 0), ReplayError::Version(0));
        assert_eq!(tampered(&|r| r.game = "go".into()), ReplayError::UnknownGame("go".into()));
        assert!(matches!(tampered(&|r| r.setup["width"] = 9.into()), ReplayError::Setup(_)));
        assert_eq!(tampered(&|r| r.seats.truncate(seat)), ReplayError::Seats(seat));
        assert_eq!(tampered(&|r| r.turns[seat].seat += 1), ReplayError::Sequence(seat));
        assert_eq!(tampered(&|r| r.turns.truncate(last)), ReplayError::Sequence(last));
        assert_eq!(tampered(&|r| r.turns[seat].wall_us = 5_000_001), ReplayError::Late(seat));
        assert_eq!(tampered(&|r| r.turns.extend_from_within(last..)), ReplayError::Surplus);
        assert_eq!(tampered(&|r| r.seats[seat].verdict = wrong), ReplayError::Verdict(seat));
        assert_eq!(tampered(&|r| r.scores[seat].occupation += 1), ReplayError::Scores);
    }
}

#[test]
fn a_changed_reply_shows_in_the_scores() {
    let mut record = record(Vec::new());
    record.turns[6].reply = Some("2 0".into());
    assert_eq!(replay(&record), Err(ReplayError::Scores));
}
