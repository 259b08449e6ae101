//! Reply syntax, in the reader and in replies that come from a record.

use serde_json::json;

use crate::driver::Driver;

type Outcome = Result<Option<(String, usize)>, String>;

fn read(output: impl AsRef<[u8]>) -> Outcome {
    Driver::greeted(json!({})).read(&[output.as_ref()]).map_err(|error| error.0)
}

fn done(reply: &str, used: usize) -> Outcome {
    Ok(Some((reply.to_owned(), used)))
}

#[test]
fn a_reply_is_its_tokens_by_value() {
    assert_eq!(read("\r\n+05\t-007\x0b\x0c10\n-00\n"), done("5 -7 10 0", 18));
    assert_eq!(read("# a 0\n1# b 0\n2+3-4 +0\n"), done("1 2 3 -4 0", 21));
}

#[test]
fn an_integer_may_have_any_size() {
    assert_eq!(
        read("4294967296 018446744073709551616 0\n"),
        done("4294967296 18446744073709551616 0", 34)
    );
}

#[test]
fn the_byte_after_the_0_is_left_for_the_next_reply() {
    for output in ["1 0\n2 0\n", "1 0# comment\n", "1 0x"] {
        assert_eq!(read(output), done("1 0", 3));
    }
}

#[test]
fn a_0_is_complete_only_with_the_next_byte_or_the_end() {
    let chunks: [&[u8]; 2] = [b"0", b"5 0"];
    assert_eq!(Driver::greeted(json!({})).read(&chunks), Ok(Some(("5 0".into(), 4))));
    for output in ["", "1", "1 2 ", "1 # 0"] {
        assert_eq!(read(output), Ok(None));
    }
}

#[test]
fn the_acknowledgement_is_one_integer() {
    let read = |output: &[u8]| Driver::new(json!({})).read(&[output]).unwrap();
    assert_eq!(read(b"# hello\n00 1 0\n"), Some(("0".into(), 10)));
    assert_eq!(read(b"7 0\n"), Some(("7".into(), 1)));
}

#[test]
fn what_is_no_token_is_named() {
    assert_eq!(read("5.0 0\n").unwrap_err(), "found '.' where an integer should start");
    assert_eq!(read(b"\xef").unwrap_err(), r"found '\xef' where an integer should start");
}

#[test]
fn a_sign_needs_digits() {
    assert_eq!(read("-\n0\n").unwrap_err(), r"found '\n' where a digit should follow '-'");
    assert_eq!(
        read("1 +").unwrap_err(),
        "found the end of the output where a digit should follow '+'"
    );
    assert!(read("+-1 0\n").is_err());
    assert!(read("-#\n1 0\n").is_err());
}

#[test]
fn a_reply_may_have_100_bytes_from_its_first_token_to_its_0() {
    let spaced = |spaces| format!("{}1{}0\n", "\n".repeat(200), " ".repeat(spaces));
    assert_eq!(read(spaced(98)), done("1 0", 300));
    assert_eq!(
        read(spaced(99)).unwrap_err(),
        "the reply is longer than 100 bytes, not counting comments"
    );
    assert_eq!(read("0".repeat(100)), done("0", 100));
    assert!(read("0".repeat(101)).is_err());
}

#[test]
fn comments_and_their_line_ends_are_free() {
    let output = "1#comment\n".repeat(99) + "0\n";
    let reply = "1 ".repeat(99) + "0";
    assert_eq!(read(output), done(&reply, 991));
    assert_eq!(Driver::greeted(json!({})).reply(&reply), Ok(()));
}

#[test]
fn a_flood_is_cut_off_at_64_kib() {
    for filler in [" ", "#"] {
        let flood = |total: usize| filler.repeat(total - 2) + "\n0\n";
        assert_eq!(read(flood(65_536)), done("0", 65_536));
        assert!(read(flood(65_537)).unwrap_err().contains("64 KiB"));
    }
}

#[test]
fn a_play_refuses_text_that_the_reader_cannot_produce() {
    let long = "1 ".repeat(100) + "0";
    for text in
        ["", "1", "0 0", "0 1", " 0", "0\n", "1  0", "+1 0", "01 0", "-0", "- 0", "é 0", &long]
    {
        assert!(Driver::greeted(json!({})).reply(text).is_err(), "{text:?}");
    }
}

#[test]
fn a_refusal_quotes_little_and_escapes_it() {
    let error = Driver::greeted(json!({})).reply(&format!("\x1b{}", "é".repeat(999))).unwrap_err();
    assert!(error.0.len() < 160 && error.0.contains(r"'\x1b\xc3\xa9"), "{error}");
}
