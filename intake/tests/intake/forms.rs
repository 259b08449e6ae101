//! What is tolerated, and what the bundle looks like.

use std::fs;
use std::process::Command;

use shiai_intake::Entry;
use shiai_tournament::{Hash, Program};
use tar::EntryType;

use crate::fixture::*;

#[test]
fn every_form_and_wrapping_gives_the_same_bundle() {
    let plain =
        [run(), file("src/main.c", "int main;"), dir("empty/"), link("alias", "src/main.c")];
    let desk = Desk::new();
    let expected = desk.hash(&desk.folder("plain", &plain));
    for prefix in ["", "./", "piyo/", "piyo/piyo/", "./final/ぴよ/"] {
        let wrap = |m: &Member| Member { name: [prefix.as_bytes(), &m.name].concat(), ..m.clone() };
        let mut members: Vec<Member> = plain.iter().rev().map(wrap).collect();
        let clutter = ["__MACOSX/piyo/._run.sh", ".DS_Store", "._piyo", "Thumbs.db", ".git/HEAD"];
        members.extend(clutter.map(|name| file(name, "x")));
        members.push(wrap(&file("src/.DS_Store", "x")));
        let desk = Desk::new();
        for form in desk.forms(&members) {
            assert_eq!(desk.hash(&form), expected, "{prefix} in {form:?}");
        }
    }
}

#[test]
fn a_bundle_is_canonical_and_named_by_its_hash() {
    let desk = Desk::new();
    let entry = desk.folder("e", &[file("z/y/x", "1"), run(), dir("empty"), file(".env", "")]);
    assert_eq!(desk.paths(&entry), [".env", "empty", "run.sh", "z", "z/y", "z/y/x"]);
    for Packed { header, .. } in desk.bundle(&entry) {
        let owner = (header.uid().unwrap(), header.gid().unwrap());
        assert_eq!((header.mode().unwrap(), owner), (0o755, (0, 0)));
        assert_eq!(header.mtime().unwrap(), 978_307_200);
    }
    let stored: Vec<_> = fs::read_dir(desk.path("state/bundles")).unwrap().flatten().collect();
    assert_eq!(stored.len(), 1);
    let hash = Hash::of(&fs::read(stored[0].path()).unwrap());
    assert_eq!(stored[0].file_name().to_str().unwrap(), hash.to_string());
    // Stored plans name bundles by hash, so a change of the format breaks every resume.
    assert_eq!(
        hash.to_string(),
        "9a7037f215a25d6c720b94e2e5407d4a7e56d609dd44db0f052f880822085985"
    );
}

#[test]
fn names_are_decoded_before_backslashes_become_separators() {
    // "ソ" and "表" end in the byte of a backslash.
    let members = [
        file(b"\x83\x5c\\run.sh", RUN),
        file(b"\x83\x5c\\data\\\x95\x5c.txt", "1"),
        file(b"\x83\x5c\\empty\\", ""),
        file("ソ/ひ\u{309a}よ", "2"),
        file(b"\x83\x5c/caf\xe9", "3"),
    ];
    let desk = Desk::new();
    for form in desk.forms(&members) {
        assert_eq!(desk.paths(&form), ["café", "data", "data/表.txt", "empty", "run.sh", "ぴよ"]);
    }
}

#[test]
fn scripts_are_mended_and_nothing_else() {
    let (little, big) = (u16::to_le_bytes, u16::to_be_bytes);
    let cases: [(&str, &[u8], &[u8]); 14] = [
        ("run.sh", b"\xef\xbb\xbf#!/bin/sh\r\n./prog\r\n", b"#!/bin/sh\n./prog\n"),
        ("run.sh", &utf16("\u{feff}echo 侍\r\n", little), "echo 侍\n".as_bytes()),
        ("run.sh", &utf16("./prog\r\n", big), RUN),
        ("run.sh", b"cd x\r./prog\r", b"cd x\n./prog\n"),
        ("run.sh", b"# \x8e\x98\r\n./prog\r", b"# \x8e\x98\n./prog"),
        ("run.sh", b"tr -d '\r'\n", b"tr -d '\r'\n"),
        ("run.sh", b"", b""),
        ("compile.sh", &utf16("\u{feff}make\r\n", big), b"make\n"),
        ("lib/build.sh", b"\xef\xbb\xbfmake\r\n", b"make\n"),
        ("main.py", b"\xef\xbb\xbf#!/usr/bin/env python\r\n", b"#!/usr/bin/env python\n"),
        ("table.csv", b"\xef\xbb\xbf1,2\r\n", b"\xef\xbb\xbf1,2\r\n"),
        ("unpack.sh", b"#!/bin/sh\r\n\0\r\n", b"#!/bin/sh\r\n\0\r\n"),
        ("other.sh", b"\xff\xfea\0", b"\xff\xfea\0"),
        ("run.sh", b"\x7fELF\0\0\r\n", b"\x7fELF\0\0\r\n"),
    ];
    for (name, given, expected) in cases {
        let desk = Desk::new();
        let bundle = desk.bundle(&desk.folder("e", &[run(), file(name, given)]));
        assert_eq!(bundle.iter().find(|packed| packed.path == name).unwrap().data, expected);
    }
}

#[test]
fn scripts_from_windows_work_once_unpacked() {
    let desk = Desk::new();
    let compile = file("piyo\\compile.sh", "\u{feff}echo built > prog\r\n");
    let entry = desk.write("e.zip", zip(&[compile, file("piyo\\run.sh", "\u{feff}cat prog")]));
    let bundle = fs::File::open(desk.path(format!("state/bundles/{}", desk.hash(&entry))));
    tar::Archive::new(bundle.unwrap()).unpack(desk.path("top")).unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-c", "./compile.sh && ./run.sh"]).current_dir(desk.path("top"));
    assert_eq!(shell.output().unwrap().stdout, b"built\n");
}

#[test]
fn compiled_files_are_older_than_sources() {
    let magics: [&[u8]; 5] =
        [b"\x7fELF", b"\xcf\xfa\xed\xfe", b"MZ", b"!<arch>\n", b"\xca\xfe\xba\xbe"];
    for magic in magics {
        let desk = Desk::new();
        let entry = desk.folder("e", &[file("main.c", "int"), file("prog", magic), run()]);
        let times: Vec<_> = desk.bundle(&entry).iter().map(|p| p.header.mtime().unwrap()).collect();
        assert!(times[1] < times[0] && times[0] == times[2], "{magic:?}");
    }
}

#[test]
fn what_tar_tools_add_is_tolerated() {
    let desk = Desk::new();
    let expected = desk.hash(&desk.folder("e", &[run(), file("copy", RUN)]));
    let tar = tar(&[
        member(EntryType::XGlobalHeader, "pax_global_header", "13 comment=1\n"),
        dir("./"),
        file("./run.sh", "an earlier version"),
        member(EntryType::XHeader, "PaxHeader", "15 path=run.sh\n"),
        file("short", RUN),
        member(EntryType::Link, "copy", "./run.sh"),
    ]);
    let padded = [gzip(&tar), vec![0; 999]].concat();
    let in_two_members = [gzip(&tar[..700]), gzip(&tar[700..])].concat();
    for bytes in [padded, in_two_members] {
        assert_eq!(desk.hash(&desk.write("e.zip", bytes)), expected);
    }
}

#[test]
fn a_large_file_arrives_whole() {
    let data: Vec<u8> = (0..5_000_000u32).map(|n| (n % 251) as u8).collect();
    let desk = Desk::new();
    let bundle = desk.bundle(&desk.folder("e", &[file("data", &data), run()]));
    assert!(bundle[0].data == data);
    assert_eq!(bundle[1].data, RUN);
}

#[test]
fn bundles_are_not_packed_into_themselves() {
    let desk = Desk::new();
    let entry = desk.folder("state", &[run()]);
    assert_eq!(desk.hash(&entry), desk.hash(&entry));
}

#[test]
fn house_players_are_known_by_name() {
    let desk = Desk::new();
    assert_eq!(desk.read("house:greedy"), Ok(Entry::Usable(Program::House("greedy".into()))));
    assert_eq!(
        desk.read("house:gredy").unwrap_err().to_string(),
        "samurai3x3-2015 has no house player `gredy`\n  help: did you mean `house:greedy`?"
    );
    let bare = desk.read("greedy").unwrap_err().to_string();
    assert!(bare.ends_with("help: the house player is `house:greedy`"), "{bare}");
}
