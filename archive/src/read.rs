//! Reads an archive, which may come from anyone.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use shiai_tournament::{Event, Hash, Hasher, Plan, Tournament};
use zip::ZipArchive;
use zip::result::ZipError;

use crate::manifest::{FORMAT, VERSION};
use crate::{Entry, Error, JOURNAL, MANIFEST, Manifest, program_path};

/// Of the manifest, or of one line of the journal: twice what a coordinator takes at once.
const MAX_LINE_BYTES: u64 = 32 << 20;
const MAX_PROGRAM_BYTES: u64 = 2 << 30;
const ZIP_MARK: &[u8] = b"PK\x03\x04";

type Zip = ZipArchive<BufReader<File>>;

pub struct Archive {
    path: PathBuf,
    zip: Zip,
    manifest: Manifest,
}

impl Archive {
    /// Whether the file begins as an archive does, however much of it is there.
    pub fn is_meant(path: &Path) -> bool {
        let mut start = Vec::new();
        let mut read = || File::open(path).and_then(|file| file.take(4).read_to_end(&mut start));
        path.is_file() && read().is_ok() && ZIP_MARK.starts_with(&start)
    }

    pub fn open(path: &Path) -> Result<Self, Error> {
        let unreadable = |error| Error::Usage(format!("cannot read {}: {error}", path.display()));
        // Opening a pipe would wait for its writer.
        match path.metadata().map_err(unreadable)?.is_file() {
            true => Self::of(File::open(path).map_err(unreadable)?, path),
            false => Err(Error::Usage(format!("{} is not a plain file", path.display()))),
        }
    }

    /// `path` is what messages call the file.
    pub fn of(file: File, path: &Path) -> Result<Self, Error> {
        let shown = path.display();
        let foreign = |why: &str| {
            Error::Usage(format!(
                "{shown} is not a shiai archive: {why}\n  help: `shiai export` writes one"
            ))
        };
        if file.metadata().is_ok_and(|found| found.len() == 0) {
            return Err(Error::damaged(path, "it is empty"));
        }
        let mut zip =
            ZipArchive::new(BufReader::new(file)).map_err(|_| match Self::is_meant(path) {
                true => Error::damaged(
                    path,
                    "its index is missing or unreadable, as when a copy is cut short",
                ),
                false => foreign("it is not a zip"),
            })?;
        let (has_journal, mut json) = (zip.index_for_name(JOURNAL).is_some(), Vec::new());
        match zip.by_name(MANIFEST) {
            Err(ZipError::FileNotFound) if !has_journal => {
                return Err(foreign("it has no journal"));
            }
            file => file.and_then(|file| Ok(file.take(MAX_LINE_BYTES).read_to_end(&mut json)?)),
        }
        .map_err(|error| Error::damaged(path, format!("{MANIFEST}: {error}")))?;

        #[derive(Deserialize)]
        struct Header {
            format: String,
            version: u64,
        }
        match serde_json::from_slice(&json) {
            Ok(Header { format, version }) if format == FORMAT && version > VERSION.into() => {
                return Err(newer(&format!("{shown}"), version, VERSION));
            }
            _ if !has_journal => return Err(foreign("it has no journal")),
            _ => {}
        }
        let manifest = serde_json::from_slice(&json);
        let manifest =
            manifest.map_err(|error| Error::damaged(path, format!("{MANIFEST}: {error}")))?;
        Ok(Self { path: path.into(), zip, manifest })
    }

    /// What it claims. [`crate::verify`] says whether that is so.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// From the journal's first line alone.
    pub fn plan(&mut self) -> Result<Plan, Error> {
        let mut first = None;
        self.read_entries(1, |entry| {
            Tournament::new(entry.event).map(|new| first = Some(new)).map_err(Error::from)
        })?;
        first
            .map(|new| new.plan().clone())
            .ok_or_else(|| Error::damaged(&self.path, "its journal is empty"))
    }

    /// What the journal adds up to.
    pub fn tournament(&mut self) -> Result<Tournament, Error> {
        self.read(|_, _| Ok(()))
    }

    /// The same, while `visit` sees each entry but the first, with the tournament before it.
    pub fn read(
        &mut self,
        mut visit: impl FnMut(&Tournament, &Entry) -> Result<(), Error>,
    ) -> Result<Tournament, Error> {
        let mut tournament: Option<Tournament> = None;
        self.entries(|entry| {
            match &mut tournament {
                Some(tournament) => {
                    visit(tournament, &entry)?;
                    tournament.apply(entry.event)?;
                }
                None => tournament = Some(Tournament::new(entry.event)?),
            }
            Ok(())
        })?;
        tournament.ok_or_else(|| Error::damaged(&self.path, "its journal is empty"))
    }

    /// Hands on each entry as it stands.
    pub fn entries(&mut self, take: impl FnMut(Entry) -> Result<(), Error>) -> Result<(), Error> {
        self.read_entries(u64::MAX, take)
    }

    fn read_entries(
        &mut self,
        most: u64,
        mut take: impl FnMut(Entry) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::damaged(&self.path, format!("{JOURNAL}: {cause}"))
        };
        let journal = self.zip.by_name(JOURNAL).map_err(|error| damaged(&error))?;
        let (mut journal, mut line) = (BufReader::with_capacity(1 << 16, journal), Vec::new());
        for number in 1..=most {
            line.clear();
            let length = (&mut journal).take(MAX_LINE_BYTES).read_until(b'\n', &mut line);
            let outcome = match length.map_err(|error| damaged(&error))? as u64 {
                0 => break,
                MAX_LINE_BYTES => return Err(damaged(&format!("line {number} is over 32 MiB"))),
                _ => parse(&line, number).and_then(&mut take),
            };
            if let Err(Error::Wrong(cause)) = outcome {
                // The checksum comes last, and tells an accident from an error.
                io::copy(&mut journal.take(MAX_PROGRAM_BYTES), &mut io::sink())
                    .map_err(|error| damaged(&error))?;
                return Err(Error::Wrong(format!(
                    "{cause}\n  found: at line {number} of the journal"
                )));
            }
            outcome?;
        }
        Ok(())
    }

    pub fn has_program(&self, hash: Hash) -> bool {
        self.zip.index_for_name(&program_path(hash)).is_some()
    }

    /// Copies a blob out, and fails unless it matches its hash.
    pub fn copy_program(&mut self, hash: Hash, to: &mut dyn Write) -> Result<(), Error> {
        let name = program_path(hash);
        let damaged =
            |cause: &dyn std::fmt::Display| Error::damaged(&self.path, format!("{name}: {cause}"));
        let mut blob =
            self.zip.by_name(&name).map_err(|error| damaged(&error))?.take(MAX_PROGRAM_BYTES);
        let (mut hasher, mut buffer) = (Hasher::default(), vec![0; 1 << 16]);
        while let length @ 1.. = blob.read(&mut buffer).map_err(|error| damaged(&error))? {
            hasher.update(&buffer[..length]);
            to.write_all(&buffer[..length])
                .map_err(|error| Error::Host(format!("cannot unpack {name}: {error}")))?;
        }
        if hasher.finish() == hash { Ok(()) } else { Err(damaged(&"it does not match its hash")) }
    }
}

fn parse(line: &[u8], number: u64) -> Result<Entry, Error> {
    #[derive(Deserialize)]
    struct Header {
        version: u64,
    }
    if number == 1
        && let Ok(Header { version }) = serde_json::from_slice(line)
        && version > Event::VERSION.into()
    {
        return Err(newer("the journal", version, Event::VERSION));
    }
    serde_json::from_slice(line)
        .map_err(|error| Error::Wrong(format!("an event cannot be read: {error}")))
}

fn newer(what: &str, found: u64, known: u32) -> Error {
    Error::Version(format!(
        "{what} has format version {found}, and this shiai reads version {known}\n  help: use a newer shiai"
    ))
}
