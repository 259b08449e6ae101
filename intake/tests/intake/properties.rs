//! What holds for any input. The seed is fixed, so a failure repeats.

use std::path::{Component, Path};

use encoding_rs::SHIFT_JIS;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use shiai_intake::{Entry, read_text};

use crate::fixture::*;

const BOM: char = '\u{feff}';

fn is_printable(message: &str) -> bool {
    !message.replace("\n  ", "").contains(char::is_control)
}

/// Names made of the pieces that path handling trips over, some as long as a tar header allows.
fn name() -> impl Strategy<Value = Vec<u8>> {
    const PIECES: [&[u8]; 12] =
        [b"a", b"a", b"b/", b"/", b"\\", b".", b"../", b"\x83", b"\xff", b"\n", b"._", &[b'x'; 98]];
    vec(select(&PIECES[..]), 1..6).prop_map(|pieces| pieces.concat())
}

fn damage(mut bytes: Vec<u8>, changes: &[(Index, u8)], cut: Option<Index>) -> Vec<u8> {
    for (index, byte) in changes {
        *index.get_mut(&mut bytes) = *byte;
    }
    bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
    bytes
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(2015),
        cases: 128,
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn text_survives_every_encoding(lines in vec("\\PC{0,20}", 1..5), end in "\r|\n|\r\n") {
        let desk = Desk::new();
        let text = format!("\u{feff}{}", lines.join(&end));
        let utf32 = |order: fn(u32) -> [u8; 4]| text.chars().flat_map(|c| order(c.into())).collect();
        for bytes in [
            text.as_bytes().to_vec(),
            text.as_bytes()[3..].to_vec(),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            utf32(u32::to_le_bytes),
            utf32(u32::to_be_bytes),
        ] {
            prop_assert_eq!(read_text(&desk.write("t", bytes)), Ok(lines.join("\n")));
        }
    }

    #[test]
    fn habits_in_any_mixture_give_the_same_bundle(
        wrapping in vec(select(&["piyo", "ソ表", "Team piyo", "."][..]), 0..3),
        separator in select(&["/", "\\"][..]),
        line_end in select(&["\n", "\r\n", "\r"][..]),
        (shift_jis, bom, clutter) in any::<(bool, bool, bool)>(),
        order in Just(vec![0, 1, 2]).prop_shuffle(),
    ) {
        let plain = [("run.sh", "cd .\n./prog"), ("compile.sh", "#!/bin/sh\nmake\n"), ("能/表", "\r\n")];
        let send = |(path, text): (&str, &str)| {
            let name = [&wrapping[..], &[path]].concat().join("/").replace('/', separator);
            let name = if shift_jis { SHIFT_JIS.encode(&name).0 } else { name.as_bytes().into() };
            let saved = String::from_iter(bom.then_some(BOM)) + &text.replace('\n', line_end);
            file(name, if path.ends_with(".sh") { &saved } else { text })
        };
        let mut members: Vec<_> = order.into_iter().map(|index| send(plain[index])).collect();
        if clutter {
            members.extend([file("__MACOSX/._run.sh", "x"), send((".DS_Store", "x"))]);
        }
        let desk = Desk::new();
        let expected = desk.hash(&desk.folder("plain", &plain.map(|(path, text)| file(path, text))));
        for form in desk.forms(&members) {
            prop_assert_eq!(desk.hash(&form), expected);
        }
    }

    #[test]
    fn any_bytes_are_clean_text_or_a_clean_message(
        bytes in vec(select(&b"\0\0\r\na\xff\xfe\xd8\xef\xbb\xbf\x1b"[..]), 0..12),
    ) {
        match read_text(&Desk::new().write("t", bytes)) {
            Ok(text) => prop_assert!(!text.contains(['\r', '\0']) && !text.starts_with(BOM)),
            Err(problem) => prop_assert!(is_printable(&problem.to_string())),
        }
    }

    #[test]
    fn an_accepted_entry_unpacks_inside_its_folder(
        members in vec((name(), proptest::option::of(name())), 1..3),
    ) {
        let desk = Desk::new();
        let members = members.into_iter().map(|(name, target)| match target {
            Some(target) => member(tar::EntryType::Symlink, name, target),
            None => file(name, ""),
        });
        for archive in desk.archives(&members.chain([run()]).collect::<Vec<_>>()) {
            if let Entry::Unusable(problem) = desk.read(&archive).unwrap() {
                prop_assert!(is_printable(&problem.to_string()));
                continue;
            }
            let paths = desk.paths(&archive);
            prop_assert!(paths.is_sorted_by(|a, b| a < b));
            let mut parts = paths.iter().flat_map(|path| Path::new(path).components());
            prop_assert!(parts.all(|part| matches!(part, Component::Normal(_))));
            // Nested, so that even a wrongly accepted path stays in the test's own folder.
            let top = desk.path("1/2/3/4/5/6").join(archive.file_name().unwrap());
            let bundle = desk.path(format!("state/bundles/{}", desk.hash(&archive)));
            tar::Archive::new(std::fs::File::open(bundle).unwrap()).unpack(&top).unwrap();
            for path in paths {
                let real = top.join(path).canonicalize();
                prop_assert!(real.is_err() || real.is_ok_and(|real| real.starts_with(&top)));
            }
        }
    }

    #[test]
    fn damage_to_an_archive_is_the_entrys_fault(
        changes in vec(any::<(Index, u8)>(), 1..4),
        cut in proptest::option::weighted(0.2, any::<Index>()),
    ) {
        let desk = Desk::new();
        let members = [run(), dir("d/"), file("d/".repeat(60) + "x", "data"), link("l", "d")];
        let tar = tar(&members);
        let damaged = [zip(&members), gzip(&tar), tar].map(|bytes| damage(bytes, &changes, cut));
        for bytes in damaged {
            prop_assert_eq!(desk.read(desk.write("e", bytes)).err(), None);
        }
    }

    #[test]
    fn a_damaged_tournament_file_gives_a_valid_plan_or_a_clean_message(
        changes in vec((any::<Index>(), 0..128u8), 1..3),
        cut in proptest::option::weighted(0.2, any::<Index>()),
    ) {
        let text = format!("{HEAD}[rules]\nturns = 24\n[[entrant]]\nname = '侍'\nprogram = 'bot'\n");
        let desk = Desk::new();
        desk.folder("bot", &[run()]);
        match desk.tournament(damage(text.into(), &changes, cut)) {
            Ok(submission) => prop_assert_eq!(submission.plan.validate(), Ok(())),
            Err(problem) => prop_assert!(is_printable(&problem.to_string())),
        }
    }
}
