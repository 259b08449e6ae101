//! What a seat may reply.

use std::iter::repeat;

use shiai_rules::own::LineReader;
use shiai_rules::{Play, Reading, ReplyReader};

use crate::driver::*;

#[test]
fn a_reply_is_one_line_of_utf_8_within_4_kib() {
    let feed = |bytes: &[u8]| ask(&mut begin([wait(0)]).0).reader.feed(bytes).map_err(|bad| bad.0);
    let done = |used, reply: &str| Ok(Reading::Done { used, reply: reply.into() });
    assert_eq!(feed(b" a b \r\nnext\n"), done(7, " a b "));
    assert_eq!(feed(b"\n"), done(1, ""));
    assert_eq!(feed(&[b'x'; 4096]), Ok(Reading::More));
    assert_eq!(feed(&[b'x'; 4097]), Err("the line is longer than 4096 bytes".into()));
    assert_eq!(feed(b"\xff\n"), Err("the line is not UTF-8".into()));
}

#[test]
fn the_end_of_the_output_completes_a_line_that_has_begun() {
    let mut reader = LineReader::new(9);
    assert_eq!(reader.end(), Ok(None));
    reader.feed(b"last").unwrap();
    assert_eq!(reader.end(), Ok(Some("last".into())));
}

#[test]
fn the_referee_never_sees_a_control_character() {
    for reply in ["a\0", "\x1b[2J", "a\rb", "\u{85}"] {
        let (mut session, heard) = begin([wait(0), finish([0, 0])]);
        assert!(session.reply(reply, ELAPSED).unwrap_err().0.contains("control character"));
        assert!(heard.borrow()[1]["reply"].is_null() && session.failure().is_none());
    }
}

#[test]
fn each_seat_may_reply_512_kib_in_all() {
    let (mut session, _) = begin(repeat([wait(0), wait(1)]).flatten());
    let line = "x".repeat(4096);
    (0..2 * 128).for_each(|_| session.reply(&line, ELAPSED).unwrap());
    assert_eq!(session.reply("x", ELAPSED).unwrap_err().0, "its replies pass 512 KiB in all");
    assert_eq!(session.reply("", ELAPSED), Ok(()));
}
