//! What each command does.

use std::time::Duration;

use serde_json::json;
use shiai_rules::{BadReply, Picture, Play, Step};

use crate::driver::*;

#[test]
fn the_referee_hears_the_start_and_each_reply() {
    let (mut session, heard) = begin([wait(1), finish([3, -4])]);
    let asked = ask(&mut session);
    assert_eq!((asked.seat, asked.limit, asked.turn), (1, Duration::from_millis(50), Some(0)));
    session.reply("侍 \"a\"\tb", ELAPSED).unwrap();
    let start = json!({"protocol": 1, "players": 2, "seed": 7, "settings": {"size": 3}});
    assert_eq!(*heard.borrow(), [start, json!({"reply": "侍 \"a\"\tb", "elapsed_us": 250})]);
    assert!(session.step().is_none() && session.failure().is_none());
    assert_eq!(session.scores().iter().map(|score| score.total()).collect::<Vec<_>>(), [3, -4]);
}

#[test]
fn text_waits_for_its_seat_to_be_awaited_or_for_the_finish() {
    let sends = [send(0, "a\n"), send(1, "b"), send(0, "c")];
    let (mut session, _) = begin(sends.into_iter().chain([wait(0), wait(0), finish([0, 0])]));
    for message in ["a\nc", ""] {
        assert_eq!(ask(&mut session).message, message.as_bytes());
        session.reply("", ELAPSED).unwrap();
    }
    assert!(matches!(session.step(), Some(Step::Tell { seat: 1, message }) if message == b"b"));
    assert!(session.step().is_none());
}

#[test]
fn a_seat_that_is_out_is_silent_and_is_sent_nothing() {
    let (mut session, heard) = begin([wait(0), send(0, "x"), wait(0), wait(1), finish([0, 1])]);
    session.fault();
    let asked = ask(&mut session);
    assert_eq!((asked.seat, asked.turn), (1, Some(1)));
    assert_eq!(heard.borrow()[1..], vec![json!({"reply": null, "elapsed_us": 0}); 2]);
    session.reply("", ELAPSED).unwrap();
    assert!(session.step().is_none());
}

#[test]
fn a_rejection_puts_out_the_seat_that_replied_last() {
    let script = [wait(1), send(0, "x"), reject(&"é".repeat(400)), wait(1), wait(0)];
    let (mut session, heard) = begin(script);
    assert_eq!(session.reply("no", ELAPSED), Err(BadReply("é".repeat(300))));
    assert_eq!(ask(&mut session).seat, 0);
    assert!(heard.borrow()[2]["reply"].is_null());
}

#[test]
fn frames_keep_their_place_until_they_pass_2_mib() {
    let large = "x".repeat(900 << 10);
    let script = [frame("a"), wait(0), frame(&large), frame(&large), frame(&large), finish([0, 0])];
    let (mut session, _) = begin(script);
    assert!(matches!(session.picture(), Picture::Text(text) if text == "a"));
    session.reply("", ELAPSED).unwrap();
    let kept: Vec<_> = session.frames().iter().map(|(after, text)| (*after, text.len())).collect();
    assert_eq!(kept, [(0, 1), (1, large.len()), (1, large.len())]);
    assert_eq!(session.failure(), None);
}
