//! What can be told of a record, with its referee and without.

use serde_json::Value;
use shiai_rules::{Picture, Record, ReplayError, Verdict, replay, retrace};

use crate::driver::*;

fn script() -> [Value; 7] {
    [frame("a"), wait(0), wait(1), frame("b"), wait(0), frame("c"), finish([5, 0])]
}

/// Seat 1 times out.
fn played() -> Record {
    record(&mut begin(script()).0, |ask| (ask.seat == 0).then(|| "move".into()))
}

#[test]
fn the_shape_is_checked_without_the_referee() {
    let altered = |alter: fn(&mut Record)| {
        let mut record = played();
        alter(&mut record);
        replay(&record)
    };
    assert_eq!(altered(|_| {}), Ok(()));
    assert_eq!(altered(|r| r.turns[0].seat = 2), Err(ReplayError::Sequence(0)));
    assert_eq!(altered(|r| r.turns[2].seat = 1), Err(ReplayError::Sequence(2)));
    assert_eq!(altered(|r| r.seats[1].verdict = Verdict::Ok), Err(ReplayError::Verdict(1)));
    assert_eq!(altered(|r| r.seats[0].verdict = Verdict::Exited), Err(ReplayError::Verdict(0)));
    assert_eq!(altered(|r| r.scores[0].winning = 1), Err(ReplayError::Scores));
    assert_eq!(altered(|r| r.scores[0].occupation = i64::MAX), Err(ReplayError::Scores));
    assert_eq!(altered(|r| r.scores.truncate(1)), Err(ReplayError::Scores));
    assert_eq!(altered(|r| r.seats.truncate(1)), Err(ReplayError::Seats(1)));
}

#[test]
fn the_referee_catches_what_the_shape_allows() {
    let altered = |alter: fn(&mut Record)| {
        let mut record = played();
        alter(&mut record);
        assert_eq!(replay(&record), Ok(()));
        retrace(&record, &mut begin(script()).0, &mut |_, _| {})
    };
    assert_eq!(altered(|r| r.scores[0].occupation = 6), Err(ReplayError::Scores));
    assert_eq!(altered(|r| r.turns[0].wall_us = 50_001), Err(ReplayError::Late(0)));
    assert_eq!(altered(|r| r.turns.truncate(2)), Err(ReplayError::Sequence(2)));
    assert_eq!(altered(|r| r.turns.push(r.turns[0].clone())), Err(ReplayError::Surplus));
    assert_eq!(altered(|r| r.seats[0].verdict = Verdict::BadReply), Err(ReplayError::Verdict(0)));
}

#[test]
fn a_film_shows_the_last_frame_after_each_turn() {
    let mut shown = Vec::new();
    let film = played().film(&mut |frame| {
        let Picture::Text(text) = frame.picture else { panic!("a referee draws text") };
        shown.push((text, frame.cause.is_some_and(|cause| cause.fatal), frame.scores.is_some()));
    });
    let due = [("a", false, false), ("a", false, false), ("b", true, false), ("c", false, true)];
    assert_eq!((film, shown), (Ok(()), due.map(|(text, a, b)| (text.to_owned(), a, b)).into()));
}
