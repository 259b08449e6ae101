//! What holds for any referee and any replies.

use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use serde_json::Value;
use shiai_rules::own::LineReader;
use shiai_rules::{Reading, ReplyReader, Verdict, replay, retrace};

use crate::driver::*;

/// Each command is well formed, but a rejection may come at the wrong time.
fn scripts() -> impl Strategy<Value = Vec<Value>> {
    let command = prop_oneof![
        10 => (0..2_usize, ".{0,5}").prop_map(|(seat, text)| send(seat, &text)),
        20 => (0..2_usize).prop_map(wait),
        5 => ".{0,5}".prop_map(|text| frame(&text)),
        1 => Just(reject("wrong")),
    ];
    (vec(command, 0..30), [-9..9_i64, -9..9])
        .prop_map(|(commands, scores)| commands.into_iter().chain([finish(scores)]).collect())
}

fn replies() -> impl Strategy<Value = Vec<Option<String>>> {
    vec(weighted(0.95, prop_oneof![20 => "\\PC{0,6}", 1 => "[\0-\x09]"]), 30)
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_finished_game_retraces(script in scripts(), mut replies in replies()) {
        let (mut session, heard) = begin(script.clone());
        let record = record(&mut session, |_| replies.pop().unwrap());
        prop_assume!(session.failure().is_none());
        prop_assert_eq!(replay(&record), Ok(()));
        let awaits = script.iter().filter(|command| command["do"] == "await").count();
        prop_assert_eq!(heard.borrow().len(), 1 + awaits);

        let ((mut again, heard_again), mut got) = (begin(script.clone()), [vec![], vec![]]);
        let outcome = retrace(&record, &mut again, &mut |exchange, _| {
            got[exchange.seat].extend(exchange.message);
        });
        prop_assert_eq!((outcome, again.frames()), (Ok(()), &record.frames[..]));
        prop_assert_eq!(heard_again, heard);
        for (seat, got) in got.iter().enumerate() {
            let own = script.iter().filter(|command| command["seat"] == seat);
            let sent: String = own.filter_map(|command| command["text"].as_str()).collect();
            prop_assert!(sent.as_bytes().starts_with(got));
            prop_assert!(got.len() == sent.len() || record.seats[seat].verdict != Verdict::Ok);
        }
    }

    #[test]
    fn a_damaged_command_is_no_fault_of_a_seat(
        script in scripts(), line: prop::sample::Index, at: prop::sample::Index, mark: char,
    ) {
        let whole = script.iter().filter(|command| command["do"] != "reject");
        let mut lines: Vec<String> = whole.map(Value::to_string).collect();
        let line = line.get_mut(&mut lines);
        let mut marks: Vec<char> = line.chars().collect();
        *at.get_mut(&mut marks) = mark;
        *line = marks.into_iter().collect();
        let record = record(&mut begin(lines).0, |_| Some("fine".into()));
        prop_assert!(record.seats.iter().all(|seat| seat.verdict == Verdict::Ok));
        prop_assert_eq!(replay(&record), Ok(()));
    }

    #[test]
    fn a_line_is_the_same_however_it_is_cut(
        bytes in vec(prop::sample::select(&b"a\r\n\xc3\xa9 "[..]), 0..16), size in 1..5_usize,
    ) {
        let read = |size: usize| {
            let mut reader = LineReader::new(6);
            for (number, chunk) in bytes.chunks(size).enumerate() {
                if let Reading::Done { used, reply } = reader.feed(chunk)? {
                    return Ok(Some((number * size + used, reply)));
                }
            }
            reader.end().map(|reply| reply.map(|reply| (bytes.len(), reply)))
        };
        prop_assert_eq!(read(size), read(16));
    }
}
