//! Finding replies in a program's output.

use serde_json::json;

use crate::driver::Driver;

fn order(output: &str) -> Result<Option<(String, usize)>, String> {
    Driver::greeted().read(&[output.as_bytes()]).map_err(|bad| bad.0)
}

#[test]
fn an_order_is_a_weapon_and_all_up_to_the_next_zero() {
    let cases = [
        ("0 0\n", "0 0", 4),
        ("0\n1\n0\n2 0\n", "0 1 0", 6),
        ("\t+02\x0b-007\x0c5\r-0\r\n", "2 -7 5 0", 15),
        ("00 00 x", "0 0", 6),
        ("2147483647 -2147483648 0 ", "2147483647 -2147483648 0", 25),
    ];
    for (output, reply, used) in cases {
        assert_eq!(order(output), Ok(Some((reply.into(), used))), "{output:?}");
    }
}

#[test]
fn an_acknowledgement_is_one_integer() {
    let read = |output: &str| Driver::new(json!({})).read(&[output.as_bytes()]);
    assert_eq!(read(" -0\n1 0\n"), Ok(Some(("0".into(), 4))));
    assert_eq!(read("7 0\n"), Ok(Some(("7".into(), 2))));
    assert!(read(&format!("{}0\n", " ".repeat(100))).is_err());
}

#[test]
fn the_end_of_the_output_completes_nothing() {
    for output in ["", "0\n", "1 5 0", "1 -"] {
        assert_eq!(order(output), Ok(None), "{output:?}");
    }
}

#[test]
fn a_malformed_token_is_named() {
    let cases = [
        ("# note\n", "found '#' where an integer should start"),
        ("1 5-3 0\n", "found '-' where white space should end an integer"),
        ("1 0.\n", "found '.' where white space should end an integer"),
        ("1 - 0\n", "found ' ' where a digit should follow a sign"),
        ("é", "found '\\xc3' where an integer should start"),
        ("2147483648", "an integer that starts 2147483648 does not fit in 32 bits"),
        ("-2147483649", "an integer that starts -2147483649 does not fit in 32 bits"),
    ];
    for (output, complaint) in cases {
        assert_eq!(order(output), Err(complaint.into()));
    }
}

#[test]
fn a_reply_may_have_a_hundred_bytes_before_the_one_that_closes_it() {
    for filler in [" ", "\n", "0"] {
        let padded = |count| order(&format!("{}1 0\n", filler.repeat(count)));
        assert_eq!(padded(97), Ok(Some(("1 0".into(), 101))));
        assert!(padded(98).unwrap_err().contains("100 bytes"));
        assert!(order(&filler.repeat(101)).is_err(), "a flood is stopped at once");
    }
    let forged = |weapon| Driver::greeted().reply(&format!("{weapon} {}0", "9 ".repeat(48)));
    assert!(forged(10).is_ok() && forged(100).is_err());
}
