//! Entries at and past the limits. Sizes are only claimed or sparse, so the fixtures stay small.

use std::fs::File;

use shiai_intake::{
    MAX_ARCHIVE_BYTES, MAX_DEPTH, MAX_FILES, MAX_FOLDERS, MAX_MEMBERS, MAX_UNPACKED_BYTES,
};
use tar::EntryType;

use crate::fixture::*;

const TOO_LARGE: &str = "holds more than 256 MiB of files";
const TOO_MANY_MEMBERS: &str = "has more than 50000 files and folders, clutter included";

#[test]
fn the_file_count_is_exact_and_leaves_out_clutter() {
    let mut members: Vec<_> = (1..MAX_FILES).map(|n| file(format!("d/{n}"), "")).collect();
    members.extend([run(), file(".DS_Store", "")]);
    let desk = Desk::new();
    for form in desk.forms(&members) {
        assert_eq!(desk.paths(&form).len(), MAX_FILES + 1);
    }
    members.push(link("one-more", "run.sh"));
    for form in desk.forms(&members) {
        assert_eq!(desk.cause(&form), "has more than 10000 files");
    }
}

#[test]
fn folders_and_clutter_are_bounded_too() {
    let desk = Desk::new();
    let folders: Vec<_> = (0..=MAX_FOLDERS / 2).map(|n| dir(&format!("{n}/x/"))).collect();
    for archive in desk.archives(&folders) {
        assert_eq!(desk.cause(&archive), "has more than 10000 folders");
    }
    let clutter: Vec<_> = (0..=MAX_MEMBERS).map(|n| file(format!("._{n}"), "")).collect();
    for archive in desk.archives(&clutter) {
        assert_eq!(desk.cause(&archive), TOO_MANY_MEMBERS);
    }
}

#[test]
fn a_zip64_count_is_not_trusted() {
    let desk = Desk::new();
    let start = zip(&[run()]);
    let count = u64::from(u32::MAX).to_le_bytes();
    let record = [&b"PK\x06\x06"[..], &[0; 20], &count, &count, &[0; 16]].concat();
    let locator = [&b"PK\x06\x07\0\0\0\0"[..], &start.len().to_le_bytes(), &[1, 0, 0, 0]].concat();
    let bytes = [start, record, locator, zip(&[])].concat();
    assert_eq!(desk.cause(&desk.write("e.zip", bytes)), TOO_MANY_MEMBERS);
}

#[test]
fn sizes_are_refused_before_the_content_is_read() {
    let desk = Desk::new();
    let past = MAX_UNPACKED_BYTES + 1;
    let folder = desk.folder("d", &[run()]);
    File::create(folder.join("big")).unwrap().set_len(past).unwrap();
    let zip = desk.write("a", patch_zip(zip(&[run()]), 24, &(past as u32).to_le_bytes()));
    let tar = desk.write("b", gzip(&tar_header(EntryType::Regular, b"big", b"", past)));
    for form in [folder, zip.clone(), tar] {
        assert_eq!(desk.cause(&form), TOO_LARGE);
    }

    File::options().write(true).open(&zip).unwrap().set_len(MAX_ARCHIVE_BYTES + 1).unwrap();
    let clutter = desk.write("c", tar_header(EntryType::Regular, b".git/big", b"", u64::MAX / 2));
    for form in [zip, clutter] {
        assert_eq!(desk.cause(&form), "is an archive of more than 512 MiB, packed or unpacked");
    }
}

#[test]
fn a_zip_that_lies_about_a_size_is_damaged() {
    let desk = Desk::new();
    let honest = zip(&[file("big", vec![0; 1 << 20]), run()]);
    for (field, lie) in [(24, 10u32), (24, 2 << 20), (20, 1 << 20)] {
        let entry = desk.write("e.zip", patch_zip(honest.clone(), field, &lie.to_le_bytes()));
        assert_eq!(desk.cause(&entry), "is a damaged archive");
    }
}

#[test]
fn hard_links_count_as_copies() {
    let desk = Desk::new();
    let mut members = vec![run(), file("big", vec![0; 1 << 20])];
    members.extend((0..255).map(|n| member(EntryType::Link, n.to_string(), "big")));
    assert_eq!(desk.cause(&desk.write("e.tar", tar(&members))), TOO_LARGE);
}

#[test]
fn huge_headers_are_refused() {
    let desk = Desk::new();
    let cause = "has more than 16 MiB of archive headers";
    for kind in [EntryType::GNULongName, EntryType::GNULongLink, EntryType::XHeader] {
        let bytes = tar(&[member(kind, "header", vec![b'a'; 17 << 20]), run()]);
        assert_eq!(desk.cause(&desk.write("e.tar", bytes)), cause);
    }
    let members: Vec<_> = (0..300).map(|n| file(format!("{n:60000}"), "")).collect();
    assert_eq!(desk.cause(&desk.write("e.zip", zip(&members))), cause);
}

#[test]
fn sparse_members_are_refused() {
    let desk = Desk::new();
    let pax = member(EntryType::XHeader, "PaxHeader", "22 GNU.sparse.major=1\n");
    let mut gnu = tar::Header::from_byte_slice(&tar(&[file("holes", "")])[..512]).clone();
    gnu.set_entry_type(EntryType::GNUSparse);
    gnu.as_gnu_mut().unwrap().set_real_size(0);
    gnu.set_cksum();
    for bytes in [tar(&[pax, file("holes", "")]), gnu.as_bytes().to_vec()] {
        assert_eq!(desk.cause(&desk.write("e.tar", bytes)), "has a sparse file: holes");
    }
}

#[test]
fn paths_are_bounded() {
    let desk = Desk::new();
    let deepest = format!("{}x", "folder/".repeat(MAX_DEPTH - 1));
    for form in desk.forms(&[run(), file(&deepest, "")]) {
        assert!(desk.paths(&form).contains(&deepest));
    }
    for (name, cause) in [
        (format!("a/{deepest}"), "has a path more than 64 levels deep: a/folder/"),
        ("x".repeat(256), "has a file name of more than 255 bytes: xxx"),
        (format!("{}/", "x".repeat(200)).repeat(6), "has a path of more than 1024 bytes: xxx"),
        (format!("{}\0b", "a".repeat(100)), "has a name that is empty or holds a NUL byte: aaa"),
    ] {
        for archive in desk.archives(&[run(), file(&name, "")]) {
            let actual = desk.cause(&archive);
            assert!(actual.starts_with(cause) && actual.len() < 250, "{actual}");
        }
    }
}
