//! Field files and setups: what is read, what is refused, and what is written.

use proptest::prelude::*;
use serde_json::{Value, json};
use shiai_rules::dighere_2019::DigHere;
use shiai_rules::{Game, SetupError};

use crate::driver::*;
use crate::properties::{config, damage, generated, inflict};

pub fn file(field: Value) -> Value {
    json!({"filetype": "SamurAI Dig Here Game Log", "field": field, "plays": []})
}

fn read(text: impl ToString) -> Result<Value, SetupError> {
    (DigHere.boards().unwrap().read)(&text.to_string())
}

#[test]
fn a_file_gives_its_field_and_nothing_else() {
    let mut file = file(sample());
    file["params"] = json!({"holeProb": "7"});
    file["plays"] = json!([{"stale": 1.5}]);
    file["field"]["field"] = 1.into();
    file["field"]["holes"][0]["depth"] = 0.5.into();
    assert_eq!(read(&file), Ok(sample()));
    for given in [json!({"field": file}), json!({"field": sample()}), file] {
        assert_eq!(DigHere.read_setup(&given.to_string()), Ok(json!({"field": sample()})));
    }
}

#[test]
fn an_editors_marks_and_line_ends_change_nothing() {
    let clean = format!("{:#}\n", file(sample()));
    let crlf = clean.replace('\n', "\r\n");
    let all = format!("\u{feff}{crlf}\r\n \r\n");
    for text in [format!("\u{feff}{clean}"), format!("{clean}\n\n"), crlf, all] {
        assert_eq!(read(&text), Ok(sample()));
        assert_eq!(DigHere.read_setup(&text), DigHere.read_setup(&clean));
    }
}

#[test]
fn a_setup_may_override_the_field_or_leave_it_out() {
    let setup = json!({"field": sample(), "steps": 7, "think_ms": 50, "step_ms": 5});
    assert_eq!(DigHere.read_setup(&setup.to_string()), Ok(setup.clone()));
    let mut game = Driver::new(setup);
    assert!(game.message().starts_with("0\n6\n0\n7\n") && game.told().time_left == 50);
    assert_eq!(DigHere.read_setup("{}"), Ok(json!({})));
    assert_eq!(Driver::new(json!({})).told().remaining, 400);
    assert_eq!(DigHere.read_setup(r#"{"seed": 1}"#).unwrap_err().key.unwrap(), "seed");
}

#[test]
fn a_direction_that_cannot_be_drawn_becomes_south() {
    let mut field = sample();
    for (seat, direction) in [json!(3), json!(null), json!(3), json!(8)].into_iter().enumerate() {
        field["agents"][seat]["direction"] = direction;
    }
    let field = read(file(field)).unwrap();
    assert_eq!([0, 1, 2, 3].map(|seat| field["agents"][seat]["direction"].clone()), [0, 0, 3, 0]);
}

#[test]
fn a_refusal_names_the_part_at_fault() {
    let cases = [
        ("/size", json!(5), "field.size must be an integer from 6 to 32, not 5"),
        ("/size", json!(33), "field.size must be an integer from 6 to 32, not 33"),
        ("/size", json!("6"), "field.size must be an integer from 6 to 32, not a string"),
        ("/steps", json!(0), "field.steps must be an integer from 1 to 1000, not 0"),
        ("/steps", json!(1001), "field.steps must be"),
        ("/thinkTime", json!(0), "field.thinkTime must be"),
        ("/agents", json!([{}, {}, {}]), "field.agents must be a list of 4, not a list of 3"),
        ("/agents/3/x", json!(6), "field.agents[3].x must be an integer from 0 to 5, not 6"),
        ("/agents/1", json!({"x": 0, "y": 0}), "field.agents[1] is on (0,0), which is taken"),
        ("/holes/1/y", json!(-1), "field.holes[1].y must be"),
        ("/holes/0/x", json!(1), "field.known[0] is on (1,0), which is taken"),
        ("/holes", json!(vec![0; 37]), "field.holes must be a list of at most 36"),
        ("/known", json!(null), "field.known is missing"),
        ("/known/1/amount", json!(7), "field.known[1].amount must be even, not 7"),
        ("/hidden/0/amount", json!(0), "field.hidden[0].amount must be"),
        ("/hidden/0/x", json!(1), "field.hidden[0] is on (1,2), which is taken"),
        ("/hidden/2/amount", json!(999_942), "field.hidden[2] takes the field's treasure over"),
        ("", json!([]), "field must be an object"),
    ];
    for (pointer, value, start) in cases {
        let mut field = sample();
        *field.pointer_mut(pointer).unwrap() = value;
        let error = DigHere.start(&json!({"field": field})).err().unwrap();
        assert!(error.message.starts_with(start), "{error}");
        assert_eq!(error.key.unwrap(), "field");
        assert_eq!(read(file(field)).unwrap_err().message, error.message);
    }
}

#[test]
fn text_that_is_no_field_is_refused() {
    let huge = file(sample()).to_string() + &" ".repeat(4 << 20);
    let cases = [("", "not JSON"), (&"[".repeat(100_000), "not JSON"), (&huge, "over 4 MiB")];
    for (text, complaint) in cases {
        assert!(read(text).unwrap_err().message.contains(complaint));
        assert!(DigHere.read_setup(text).unwrap_err().message.contains(complaint));
    }
    assert!(read("[]").unwrap_err().message.starts_with("field is missing"));
}

proptest! {
    #![proptest_config(config(256))]

    #[test]
    fn a_written_field_reads_back(seed: u64) {
        let setup = generated(seed);
        let text = (DigHere.boards().unwrap().write)(&setup);
        let written: Value = serde_json::from_str(&text).unwrap();
        prop_assert_eq!(written, file(setup["field"].clone()));
        prop_assert_eq!(&read(text).unwrap(), &setup["field"]);
    }

    #[test]
    fn a_damaged_file_is_refused_or_can_be_played((path, junk) in damage()) {
        let mut field = sample();
        inflict(&mut field, &path, junk);
        match DigHere.read_setup(&file(field).to_string()) {
            Ok(setup) => prop_assert_eq!(Driver::new(setup).play([DIG + E, N, E, S]).len(), 4),
            Err(error) => prop_assert!(error.message.starts_with("field."), "{}", error),
        }
    }
}
