//! Archives that have been tampered with.

use std::fs::File;
use std::io::{Read, Write};

use serde_json::Value;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::Place;

/// Copies an archive, with a change to the first game's line.
pub fn alter(place: &Place, from: &str, to: &str, change: impl Fn(&mut Value)) {
    let mut old = ZipArchive::new(File::open(place.path(from)).unwrap()).unwrap();
    let mut new = ZipWriter::new(File::create(place.path(to)).unwrap());
    for index in 0..old.len() {
        let (mut file, mut text) = (old.by_index(index).unwrap(), String::new());
        if file.name().unwrap() != "journal.jsonl" {
            new.raw_copy_file(file).unwrap();
            continue;
        }
        file.read_to_string(&mut text).unwrap();
        let line = text.lines().find(|line| line.contains("\"record\":")).unwrap();
        let mut entry: Value = serde_json::from_str(line).unwrap();
        change(&mut entry);
        new.start_file("journal.jsonl", SimpleFileOptions::default()).unwrap();
        new.write_all(text.replace(line, &entry.to_string()).as_bytes()).unwrap();
    }
    new.finish().unwrap();
}
