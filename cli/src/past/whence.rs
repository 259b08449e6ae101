//! Finds a tournament or a game from what a user has typed.

use std::path::{Path, PathBuf};

use clap::{Arg, Args};
use shiai_archive::Archive;
use shiai_rules::Log;

use super::Past;
use crate::cluster::Cluster;
use crate::failure::{Failure, Outcome};
use crate::flags::{ADMIN_TOKEN, Credentials};

/// The two arguments that name one.
#[derive(Args)]
pub struct Whence {
    /// A state folder, an archive, or a coordinator's URL
    pub from: PathBuf,
    /// The tournament; may be left out where there is only one
    #[arg(default_value = "", hide_default_value = true)]
    pub name: String,
}

impl Whence {
    /// For `mut_args`, which unlike `mut_arg` keeps the order, where one game will do too.
    pub fn or_game(arg: Arg) -> Arg {
        let help =
            "A state folder, an archive, a coordinator's URL, a saved game or a contest's log";
        if arg.get_id() == "from" { arg.help(help) } else { arg }
    }

    fn urls(&self) -> Option<Vec<&str>> {
        let text = self.from.to_str().filter(|text| text.contains("://") && !self.from.exists())?;
        Some(text.split(',').collect())
    }

    /// The game in it, if it is a file that is no archive.
    pub fn log(&self) -> Option<Outcome<Log>> {
        let (from, shown) = (&self.from, self.from.display());
        let read = || match Log::read(&shiai_intake::read_text(from)?) {
            Some(log) => log.map_err(|error| Failure::job(format!("{shown}: {error}"))),
            None => Err(Failure::usage(format!(
                "{shown} is not an archive, a saved game or a contest's log"
            ))),
        };
        (from.exists() && !from.is_dir() && !Archive::is_meant(from)).then(read)
    }

    pub fn is_log(&self) -> bool {
        self.from.is_file() && matches!(self.log(), Some(Ok(_)))
    }

    pub async fn open(&self, credentials: &Credentials) -> Outcome<Past> {
        let (from, name) = (&self.from, self.name.clone());
        if let Some(urls) = self.urls() {
            return Ok(Past::Kept(
                Cluster::new(credentials.dialers(&urls, ADMIN_TOKEN)?).into(),
                name,
            ));
        } else if from.is_dir() {
            return Ok(Past::Kept(Cluster::reading(from, None).await?.into(), name));
        }
        let archive = open_archive(from)?;
        match &archive.manifest().name {
            held if name.is_empty() || name == *held => {
                Ok(Past::Archived(from.clone(), archive.into()))
            }
            held => Err(Failure::usage(format!("{} holds {held:?}, not {name:?}", from.display()))),
        }
    }
}

pub fn open_archive(path: &Path) -> Outcome<Archive> {
    let is_log = || Whence { from: path.into(), name: String::new() }.is_log();
    Archive::open(path).map_err(|error| match is_log() {
        true => Failure::usage(format!("{} is one game, not a tournament", path.display()))
            .help("`shiai show` replays it"),
        false => error.into(),
    })
}
