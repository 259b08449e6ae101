//! Reads an entry that is a zip archive.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::os::unix::fs::FileExt;

use zip::read::{ArchiveOffset, Config, ZipFileEntry};
use zip::result::ZipError;
use zip::{SUPPORTED_COMPRESSION_METHODS, ZipArchive};

use super::fault::{Fault, Stop};
use super::path;
use super::ration::Ration;
use super::tree::{Tally, Tree};
use crate::limits::{MAX_INDEX_BYTES, MAX_MEMBERS, MAX_PATH_BYTES};
use crate::problem::excerpt;

#[derive(PartialEq, Eq)]
enum Type {
    Folder,
    File,
    Link,
}

pub(super) fn read(file: &File, size: u64, tree: &mut Tree) -> Result<(), Stop> {
    if claims_too_many_members(file, size).map_err(Stop::Read)? {
        return Err(Fault::TooManyMembers.into());
    }
    let ration = Ration::default();
    ration.allow(MAX_INDEX_BYTES);
    // With a fixed offset, a zip that is cut short is not mistaken for a jar stored inside it.
    let config = Config { archive_offset: ArchiveOffset::Known(0) };
    let opened = ZipArchive::with_config(config, ration.apply(BufReader::new(file)));
    if ration.is_overrun() {
        return Err(Fault::IndexTooLarge.into());
    }
    let mut archive = opened.map_err(stop)?;
    ration.allow(u64::MAX);
    if archive.len() > MAX_MEMBERS {
        return Err(Fault::TooManyMembers.into());
    }

    // The index alone shows most faults, so nothing is decompressed until all of it has passed.
    let index = archive.metadata();
    let (mut tally, mut packed, mut wanted) = (Tally::default(), 0u64, Vec::new());
    for number in 0..index.len() {
        let member = index.entry(number).map_err(stop)?;
        let Some(path) = path::member(member.name_raw())? else { continue };
        match type_of(&member).ok_or_else(|| Fault::Special(excerpt(&path)))? {
            Type::Folder => tree.add_folder(&path)?,
            _ if member.encrypted() => return Err(Fault::Encrypted.into()),
            _ if !SUPPORTED_COMPRESSION_METHODS.contains(&member.compression()) => {
                return Err(Fault::UnsupportedMethod(excerpt(&path)).into());
            }
            kind => {
                tally.add(member.size())?;
                packed = packed.saturating_add(member.compressed_size());
                wanted.push((number, path, kind));
            }
        }
    }
    // Members that share their data could have it decompressed thousands of times.
    if packed > size {
        return Err(Stop::damaged("its members overlap or reach beyond its end"));
    }

    for (number, path, kind) in wanted {
        let member = archive.by_index(number).map_err(stop)?;
        if kind == Type::Link {
            let mut target = Vec::new();
            let bound = MAX_PATH_BYTES as u64 + 1;
            member.take(bound).read_to_end(&mut target).map_err(Stop::reading)?;
            tree.add_link(&path, &target)?;
        } else {
            tree.add_file(&path, member.size(), member)?;
        }
    }
    Ok(())
}

/// `None` for a device, FIFO or socket.
fn type_of(member: &ZipFileEntry) -> Option<Type> {
    match member.unix_mode().unwrap_or(0) & 0o170_000 {
        0o120_000 => Some(Type::Link),
        0o010_000 | 0o020_000 | 0o060_000 | 0o140_000 => None,
        0o040_000 if member.size() == 0 => Some(Type::Folder),
        _ if path::names_folder(member.name_raw()) => Some(Type::Folder),
        _ => Some(Type::File),
    }
}

/// Whether a Zip64 end record states more members than the limit. The library would reserve memory
/// for them all before reading the first; the older record can state 65,535 at most.
fn claims_too_many_members(file: &File, size: u64) -> io::Result<bool> {
    const LOCATOR_BYTES: usize = 20;
    // The locator comes before the older record, which ends with a comment of up to 64 KiB.
    let mut tail = vec![0; size.min(65 << 10) as usize];
    let start = size - tail.len() as u64;
    file.read_exact_at(&mut tail, start)?;
    let number = |bytes: &[u8]| bytes.iter().rfold(0, |sum, &byte| sum << 8 | u64::from(byte));
    let mut locators = tail.windows(LOCATOR_BYTES).filter(|bytes| bytes.starts_with(b"PK\x06\x07"));
    Ok(locators.any(|locator| {
        let mut record = [0; 40];
        file.read_exact_at(&mut record, number(&locator[8..16])).is_ok()
            && record.starts_with(b"PK\x06\x06")
            && number(&record[24..32]).max(number(&record[32..])) > MAX_MEMBERS as u64
    }))
}

fn stop(error: ZipError) -> Stop {
    match error {
        ZipError::Io(error) => Stop::reading(error),
        error => Stop::damaged(error),
    }
}
