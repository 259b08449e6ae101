use std::fs::{self, File};
use std::path::PathBuf;

use clap::Args;
use indicatif::HumanBytes;
use shiai_archive::{Archive, Contents, Manifest, Writer};

use crate::failure::{Failure, Outcome};
use crate::flags::Source;
use crate::output::{self, count};
use crate::past::{self, Past};
use crate::replacement::Replacement;
use crate::scratch::Scratch;
use crate::signals::Interruption;

#[derive(Args)]
pub struct Export {
    /// The file to write
    #[arg(long, value_name = "ARCHIVE")]
    out: PathBuf,
    /// Include the programs, which a rerun needs
    #[arg(long)]
    programs: bool,
    /// Include standard error, build logs and what tells of your hosts
    #[arg(long)]
    private: bool,
    #[command(flatten)]
    source: Source,
}

impl Export {
    pub async fn run(self) -> Outcome {
        let mut interruption = Interruption::watch();
        let out = Replacement::of(&self.out, "an archive", |path| Archive::open(path).is_ok())?;
        if self.programs || self.private {
            out.make_private()?;
        }
        let manifest = interruption.unless(self.write(out.file()?)).await?;
        let size = HumanBytes(out.finish()?);
        if !manifest.finished {
            output::note(
                "warning: the tournament is not finished, and the archive gives away its seed",
            );
        }
        if self.source.json {
            return output::json(&manifest);
        }
        let Manifest { name, games, digest, .. } = manifest;
        output::print(format!(
            "{}: {name}, {}, {size}\ndigest {digest}",
            self.out.display(),
            count(games, "game")
        ))
    }

    async fn write(&self, file: File) -> Outcome<Manifest> {
        let (mut cluster, name) = (self.source.open().await?, &self.source.name);
        let contents = Contents { programs: self.programs, private: self.private };
        let mut writer = past::write_journal(&mut cluster, name, |first| {
            Writer::new(file, first, contents, false)
        })
        .await?;
        let (mut past, scratch) = (Past::Kept(cluster.into(), name.clone()), Scratch::new()?);
        if !self.programs && writer.tournament().plan().referee().is_some() {
            output::note("note: the archive holds the referee's source, which `verify` runs");
        }
        for hash in writer.programs() {
            past.fetch(hash, &scratch.blobs()).await?;
            let path = scratch.blobs().path(hash);
            writer.add_program(hash, File::open(&path).map_err(Failure::job)?)?;
            fs::remove_file(path).map_err(Failure::job)?;
        }
        Ok(writer.finish()?)
    }
}
