//! Files that are cut short, damaged, newer or something else.

use shiai_archive::Error;

use crate::files::{assert_refused, edit, public, replace, verify};
use crate::play::{JOURNALS, sum};

#[test]
fn a_file_that_is_cut_short_anywhere_is_called_damaged() {
    let bytes = public(&JOURNALS[0]);
    assert_refused(&[], "is damaged: it is empty");
    for length in (1..bytes.len()).step_by(7) {
        assert_refused(&bytes[..length], "as when a copy is cut short");
    }
}

#[test]
fn a_flipped_bit_is_damage_or_changes_nothing_and_is_never_called_a_forgery() {
    let (bytes, digest) = (public(&JOURNALS[0]), sum(&JOURNALS[0]).digest());
    let (mut tried, mut noticed) = (0, 0);
    for at in (0..bytes.len()).step_by(5) {
        let mut flipped = bytes.clone();
        flipped[at] ^= 1 << (at % 8);
        tried += 1;
        match verify(&flipped, None) {
            Ok(tournament) => assert_eq!(tournament.digest(), digest),
            Err(Error::Damaged { .. }) => noticed += 1,
            // The journal's name in the index was hit.
            Err(Error::Usage(message)) if message.contains("it has no journal") => {}
            Err(error) => panic!("byte {at}: {error}"),
        }
    }
    assert!(noticed > tried * 3 / 4, "{noticed} of {tried}");
}

#[test]
fn each_newer_version_is_named() {
    let bytes = public(&JOURNALS[0]);
    for (member, old, new, words) in [
        (
            "manifest",
            "\"version\":1",
            "\"version\":2",
            "has format version 2, and this shiai reads",
        ),
        ("journal", "\"version\":1", "\"version\":3", "the journal has format version 3"),
        ("journal", "\"record\":{\"version\":1", "\"record\":{\"version\":4", "has version 4"),
        ("journal", "\"rules_version\":1", "\"rules_version\":5", "by version 5 of the rules"),
    ] {
        assert_refused(&replace(&bytes, member, old, new), words);
    }
    // A newer version may have other members and keys.
    let header = r#"{"format": "shiai-archive", "version": 2}"#;
    let unlike = edit(&edit(&bytes, "journal", |_| None), "manifest", |_| Some(header.into()));
    assert_refused(&unlike, "use a newer shiai");
}

#[test]
fn what_is_no_archive_or_lacks_a_part_is_named() {
    let bytes = public(&JOURNALS[0]);
    assert_refused(b"name = \"cup\"\n", "is not a shiai archive: it is not a zip");
    assert_refused(&edit(&bytes, "journal", |_| None), "is not a shiai archive: it has no journal");
    assert_refused(&edit(&bytes, "manifest", |_| None), "is damaged: manifest.json");
    assert_refused(&edit(&bytes, "journal", |_| Some(String::new())), "its journal is empty");
    assert_refused(
        &replace(&bytes, "journal", "\"paired\"", "\"pared\""),
        "at line 2 of the journal",
    );
    let store = edit(&bytes, "journal", |text| Some(text + "{\"event\":\"imported\"}\n"));
    assert_refused(&store, "only a store's own journal");
}
