//! From a program's output to an order.

use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;
use shiai_rules::BadReply;

use crate::driver::{Driver, config};
use crate::reading;

fn read<'a>(
    chunks: impl IntoIterator<Item = &'a [u8]>,
) -> Result<Option<(String, usize)>, BadReply> {
    reading::read(Driver::new(json!({})).ask().unwrap().reader, chunks)
}

fn assert_reads(output: &[u8], reply: &str, used: usize) {
    assert_eq!(read([output]), Ok(Some((reply.into(), used))), "{}", output.escape_ascii());
}

#[test]
fn a_direction_may_have_white_space_round_it() {
    for (line, reply) in
        [("RIGHT\n", "R"), ("UP\r\n", "U"), ("  LEFT\n", "L"), ("\t\x0bDOWN \x0c\r\n", "D")]
    {
        assert_reads(line.as_bytes(), reply, line.len());
    }
}

#[test]
fn any_other_line_is_none() {
    let lines: [&[u8]; 8] =
        [b"NONE\n", b"\n", b"up\n", b"R\n", b"UP UP\n", b"U P\n", b"DOWN;\n", b"\xff\0\n"];
    lines.into_iter().for_each(|line| assert_reads(line, "N", line.len()));
}

#[test]
fn a_reply_takes_one_line_and_the_last_needs_no_line_end() {
    assert_reads(b"UP\nDOWN\n", "U", 3);
    assert_reads(b"\nDOWN\n", "N", 1);
    assert_reads(b"LEFT", "L", 4);
    assert_eq!(read([]), Ok(None));
}

#[test]
fn a_line_may_have_64_kib() {
    for chunk in [1000, 65_536, 100_000] {
        let padded = |length: usize| " ".repeat(length - 2) + "UP\nDOWN\n";
        let read = |output: String| read(output.as_bytes().chunks(chunk));
        assert_eq!(read(padded(65_536)), Ok(Some(("U".into(), 65_537))));
        assert_eq!(read(padded(65_537)), Err(BadReply("the line is longer than 64 KiB".into())));
    }
    assert!(read(std::iter::repeat(&b"xxxxxxx"[..])).is_err());
}

#[test]
fn a_forged_reply_puts_the_seat_out() {
    for forged in ["", "UP", "r", "R\n", "é"] {
        let mut game = Driver::new(json!({"turns": 2}));
        assert!(game.play.reply(forged, Duration::ZERO).is_err(), "{forged:?}");
        assert!(!game.finish().contains(&0));
    }
}

proptest! {
    #![proptest_config(config(256))]

    #[test]
    fn the_cutting_of_the_output_does_not_matter(
        pieces in vec(select(vec!["UP", "RIGHT", "DO", "WN", " ", "\r", "\n", "é"]), 0..8),
        chunk in 1..6_usize,
    ) {
        let output = pieces.concat().into_bytes();
        prop_assert_eq!(read(output.chunks(chunk)), read([&output[..]]));
    }

    #[test]
    fn the_rules_accept_whatever_line_is_read(output in vec(any::<u8>(), 1..40)) {
        let (reply, _) = read([&output[..]]).unwrap().unwrap();
        prop_assert_eq!(Driver::new(json!({})).play.reply(&reply, Duration::ZERO), Ok(()));
    }
}
