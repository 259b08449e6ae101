//! Archives as bytes.

use std::fs::{self, File};
use std::io::{Cursor, Read, Write};

use shiai_archive::{Archive, Contents, Entry, Error, Writer, by_the_rules};
use shiai_tournament::{Hash, Tournament};
use tempfile::NamedTempFile;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

pub fn written(write: impl FnOnce(File)) -> Vec<u8> {
    let file = NamedTempFile::new().unwrap();
    write(file.reopen().unwrap());
    fs::read(file).unwrap()
}

/// With a manifest and checksums that fit, also where an entry does not, as a forger would.
pub fn pack(journal: &[Entry], contents: Contents, blobs: &[&[u8]]) -> Vec<u8> {
    written(|file| {
        let mut writer = Writer::new(file, journal[0].event.clone(), contents, true).unwrap();
        journal[1..].iter().for_each(|entry| drop(writer.add(entry.clone())));
        for hash in writer.programs() {
            let blob = blobs.iter().find(|blob| Hash::of(blob) == hash);
            writer.add_program(hash, *blob.unwrap()).unwrap();
        }
        writer.finish().unwrap();
    })
}

pub fn public(journal: &[Entry]) -> Vec<u8> {
    pack(journal, Contents::default(), &[])
}

pub fn open(bytes: &[u8]) -> Result<Archive, Error> {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    Archive::open(file.path())
}

pub fn verify(bytes: &[u8], published: Option<Hash>) -> Result<Tournament, Error> {
    shiai_archive::verify(&mut open(bytes)?, published, &mut by_the_rules)
}

#[track_caller]
pub fn complaint(bytes: &[u8], published: Option<Hash>) -> String {
    verify(bytes, published).err().expect("it is verified").to_string()
}

#[track_caller]
pub fn assert_refused(bytes: &[u8], words: &str) {
    let complaint = complaint(bytes, None);
    assert!(complaint.contains(words), "{words:?} is not in: {complaint}");
}

/// Each member's name and text.
pub fn unzip(bytes: &[u8]) -> Vec<(String, String)> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).unwrap();
    let member = |index| {
        let (mut file, mut text) = (zip.by_index(index).unwrap(), String::new());
        file.read_to_string(&mut text).unwrap();
        (file.name().unwrap().to_string(), text)
    };
    (0..ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(member).collect()
}

/// Changes or drops the members whose names begin with `name`.
pub fn edit(bytes: &[u8], name: &str, change: impl Fn(String) -> Option<String>) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (found, text) in unzip(bytes) {
        if let Some(text) = if found.starts_with(name) { change(text) } else { Some(text) } {
            zip.start_file(found, SimpleFileOptions::default()).unwrap();
            zip.write_all(text.as_bytes()).unwrap();
        }
    }
    zip.finish().unwrap().into_inner()
}

/// Replaces the first `old` in one member.
pub fn replace(bytes: &[u8], name: &str, old: &str, new: &str) -> Vec<u8> {
    edit(bytes, name, |text| {
        assert!(text.contains(old), "{name} has no {old}");
        Some(text.replacen(old, new, 1))
    })
}
