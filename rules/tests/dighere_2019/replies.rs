//! How a program's output becomes a plan.

use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::json;
use shiai_rules::BadReply;

use crate::driver::*;
use crate::properties::config;
use crate::reading;

fn read(seat: usize, chunks: &[&[u8]]) -> Result<Option<(String, usize)>, BadReply> {
    let mut game = Driver::new(json!({"field": sample()}));
    (0..seat).for_each(|_| game.reply(STAY));
    reading::read(game.ask().unwrap().reader, chunks.iter().copied())
}

fn plan(seat: usize, output: impl AsRef<[u8]>) -> String {
    read(seat, &[output.as_ref()]).unwrap().unwrap().0
}

#[test]
fn equal_plans_are_equal_text() {
    for output in ["10\n", "010\r\n", "+10 ", "\n\n \t\x0b\x0c10\x0b", "10"] {
        assert_eq!(plan(0, output), "10", "{output:?}");
    }
    assert_eq!([plan(0, "-0\n"), plan(0, "-01\n")], ["0", "-1"]);
    assert_eq!(plan(0, "0".repeat(4096) + "6\n"), "6");
}

#[test]
fn any_other_token_is_consumed_and_means_staying() {
    let wrapping = ["4294967298", "18446744073709551618", "-18446744073709551614"];
    let malformed = ["x", "2x", "2.0", "2,", "+", "-", "+-2", "2-", "#2", "0x2", "２", "\0"];
    for token in wrapping.into_iter().chain(malformed).chain(["24", "-2", &"1".repeat(4096)]) {
        let found = read(0, &[token.as_bytes(), b" 2\n"]);
        assert_eq!(found, Ok(Some(("-1".into(), token.len()))), "{token}");
    }
    assert_eq!(plan(0, b"\xff\n"), "-1");
    assert_eq!([plan(1, "3\n"), plan(2, "3\n"), plan(3, "8\n")], ["-1", "3", "-1"]);
}

#[test]
fn a_token_lasts_until_white_space_or_the_end() {
    assert_eq!(read(0, &[b"1", b"2 4\n"]), Ok(Some(("12".into(), 2))));
    assert_eq!(read(0, &[b" \n"]), Ok(None));
    assert_eq!(read(0, &[]), Ok(None));
}

#[test]
fn a_flood_is_a_bad_reply() {
    for byte in [b'\n', b'0', b'x'] {
        let flood = vec![byte; 64 * 1024];
        assert!(matches!(read(0, &[&flood[1..], b"2\n"]), Ok(Some(_))));
        assert!(read(0, &[&flood, b"2\n"]).unwrap_err().0.contains("over 64 KiB"));
    }
}

proptest! {
    #![proptest_config(config(256))]

    #[test]
    fn the_cutting_of_the_output_does_not_matter(
        output in "[ \n]{0,2}[-+]?[012]{0,2}[-0-9x \n\r]{0,6}",
        length in 1..4_usize,
        seat in 0..4_usize,
    ) {
        let chunks: Vec<_> = output.as_bytes().chunks(length).collect();
        prop_assert_eq!(read(seat, &chunks), read(seat, &[output.as_bytes()]));
    }

    #[test]
    fn any_bytes_give_a_reply_that_reads_as_itself(bytes in vec(any::<u8>(), 0..40)) {
        let reply = plan(0, [&bytes[..], b"2"].concat());
        prop_assert_eq!(plan(0, &reply), reply);
    }

    #[test]
    fn text_from_a_forged_record_means_what_it_would_as_a_token(
        token in "[-+]?[0-2]{1,3}|[0-9]{30}|[!-~é]{1,5}",
    ) {
        let mut game = Driver::new(json!({"field": sample()}));
        game.0.reply(&token, Duration::MAX).unwrap();
        prop_assert_eq!(game.after([STAY; 4]).plans[0].to_string(), plan(0, token));
    }
}
