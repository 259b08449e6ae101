//! Writes an archive.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};

use shiai_tournament::{Event, Hash, Tournament};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::entry::Censor;
use crate::{Contents, Entry, Error, JOURNAL, MANIFEST, Manifest, program_path};

/// Takes the journal's entries in order, and then the programs.
pub struct Writer {
    zip: ZipWriter<BufWriter<File>>,
    contents: Contents,
    options: SimpleFileOptions,
    censor: Option<Censor>,
    tournament: Tournament,
}

impl Writer {
    /// `first` is the journal's first event. One that is `temporary` is made quickly, and not small.
    pub fn new(
        file: File,
        first: Event,
        contents: Contents,
        temporary: bool,
    ) -> Result<Self, Error> {
        let options = SimpleFileOptions::default().large_file(true);
        let options = options.compression_level(temporary.then_some(1));
        let mut zip = ZipWriter::new(BufWriter::new(file));
        zip.start_file(JOURNAL, options).map_err(Error::unwritable)?;
        write_line(&mut zip, &first)?;
        let censor = (!contents.private).then(Censor::default);
        Ok(Self { zip, contents, options, censor, tournament: Tournament::new(first)? })
    }

    /// What the entries so far add up to.
    pub fn tournament(&self) -> &Tournament {
        &self.tournament
    }

    pub fn add(&mut self, entry: impl Into<Entry>) -> Result<(), Error> {
        let mut entry = entry.into();
        // They say how the journal got into its store, which is nothing to the next one.
        if matches!(entry.event, Event::Importing | Event::Imported | Event::Recovered { .. }) {
            return Ok(());
        }
        if let Some(censor) = &mut self.censor {
            censor.pass(&mut entry);
        }
        write_line(&mut self.zip, &entry)?;
        Ok(self.tournament.apply(entry.event)?)
    }

    /// The blobs that belong in it. No game of an organiser's own can be checked without its referee.
    pub fn programs(&self) -> BTreeSet<Hash> {
        let plan = self.tournament.plan();
        match self.contents.programs {
            true => plan.bundles().into_iter().chain(self.tournament.built()).collect(),
            false => plan.referee().into_iter().collect(),
        }
    }

    pub fn add_program(&mut self, hash: Hash, mut blob: impl Read) -> Result<(), Error> {
        self.zip.start_file(program_path(hash), self.options).map_err(Error::unwritable)?;
        io::copy(&mut blob, &mut self.zip).map(drop).map_err(Error::unwritable)
    }

    pub fn finish(mut self) -> Result<Manifest, Error> {
        let manifest = Manifest::of(&self.tournament, self.contents);
        self.zip.start_file(MANIFEST, self.options).map_err(Error::unwritable)?;
        write_line(&mut self.zip, &manifest)?;
        self.zip.finish().map_err(Error::unwritable)?.flush().map_err(Error::unwritable)?;
        Ok(manifest)
    }
}

fn write_line(to: &mut impl Write, value: &impl serde::Serialize) -> Result<(), Error> {
    let mut line = serde_json::to_vec(value).map_err(Error::unwritable)?;
    line.push(b'\n');
    to.write_all(&line).map_err(Error::unwritable)
}
