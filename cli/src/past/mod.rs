//! A tournament that has been played, wherever it is kept.

use std::fs::File;
use std::path::{Path, PathBuf};

use clap::{Arg, Args};
use shiai_archive::{Archive, Contents, Entry, Writer, by_the_rules, verify};
use shiai_intake::Earlier;
use shiai_proto::BlobFolder;
use shiai_proto::v1::{GamesRequest, JournalRequest};
use shiai_rules::Log;
use shiai_tournament::{Event, GameId, Hash, Tournament};
use tokio::runtime::Handle;
use tokio::task::block_in_place;
use tonic::Code;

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

pub enum Past {
    Archived(PathBuf, Box<Archive>),
    /// In a store, under this name.
    Kept(Box<Cluster>, String),
}

/// A file that is gone once it is closed.
fn nameless() -> Outcome<File> {
    tempfile::tempfile().map_err(|error| {
        Failure::job(format!("cannot create a temporary file: {error}")).help("set TMPDIR")
    })
}

/// An archive that `write` makes, for this process alone.
pub async fn temporary(write: impl AsyncFnOnce(File) -> Outcome) -> Outcome<Archive> {
    let file = nameless()?;
    write(file.try_clone().map_err(Failure::job)?).await?;
    Ok(Archive::of(file, Path::new("a temporary file"))?)
}

/// Begins an archive with the whole journal of a tournament in a store.
pub async fn write_journal(
    cluster: &mut Cluster,
    name: &str,
    begin: impl FnOnce(Event) -> Result<Writer, shiai_archive::Error>,
) -> Outcome<Writer> {
    let request = JournalRequest { name: name.into(), ..JournalRequest::default() };
    let mut journal = cluster.leader().await?.admin().read_journal(request).await?.into_inner();
    let mut next = async || -> Outcome<Option<Entry>> {
        let Some(line) = journal.message().await? else { return Ok(None) };
        let entry = Entry::from_parts(&line.event_json, &line.attachment);
        entry
            .map(Some)
            .map_err(|error| Failure::job(format!("the stored journal is damaged: {error}")))
    };
    let mut writer =
        begin(next().await?.ok_or_else(|| Failure::job("the journal is empty"))?.event)?;
    while let Some(entry) = next().await? {
        writer.add(entry)?;
    }
    Ok(writer)
}

/// All of a tournament in a store but its programs.
pub async fn snapshot(cluster: &mut Cluster, name: &str) -> Outcome<Archive> {
    temporary(async |file| {
        let begin =
            |first| Writer::new(file, first, Contents { programs: false, private: true }, true);
        Ok(write_journal(cluster, name, begin).await?.finish().map(drop)?)
    })
    .await
}

impl Past {
    /// Programs are to be had from [`Past::fetch`], whether or not this holds them.
    pub async fn archive(&mut self) -> Outcome<Archive> {
        match self {
            Self::Archived(path, _) => Ok(Archive::open(path)?),
            Self::Kept(cluster, name) => snapshot(cluster, name).await,
        }
    }

    /// The same, checked, so that nothing is built on a forgery. An own referee is not run.
    pub async fn verified(&mut self) -> Outcome<(Archive, Tournament)> {
        let mut archive = self.archive().await?;
        let tournament = verify(&mut archive, None, &mut by_the_rules)?;
        Ok((archive, tournament))
    }

    pub async fn game(&mut self, id: GameId) -> Outcome<Log> {
        let mut found = None;
        match self {
            Self::Archived(_, archive) => {
                archive.read(|tournament, entry| {
                    if matches!(entry.event, Event::Played { game, .. } if game == id) {
                        let names = tournament.names(id).into_iter().map(String::from).collect();
                        found = entry.record.clone().map(|record| Log { names, record });
                    }
                    Ok(())
                })?;
            }
            Self::Kept(cluster, name) => {
                let (section, table) = (Some(id.section), Some(id.table));
                let request = GamesRequest { name: name.clone(), section, table, records: true };
                if let Some(game) = cluster.games(request).await?.pop() {
                    let record = serde_json::from_slice(&game.record_json).map_err(Failure::job)?;
                    let names = game.seats.into_iter().map(|seat| seat.name).collect();
                    found = Some(Log::by_seat(names, record).map_err(Failure::job)?);
                }
            }
        }
        found.ok_or_else(|| {
            Failure::usage(format!("no game has been played at {id}"))
                .help("sections and tables count from 0")
        })
    }

    /// Copies a program into `to`, and says whether it was there.
    pub async fn try_fetch(&mut self, hash: Hash, to: &BlobFolder) -> Outcome<bool> {
        match self {
            _ if to.contains(hash) => Ok(true),
            Self::Archived(_, archive) if !archive.has_program(hash) => Ok(false),
            Self::Archived(_, archive) => block_in_place(|| {
                let no_room = |error| {
                    Failure::job(format!("cannot write to {}: {error}", to.folder().display()))
                };
                let mut file = to.unfinished().map_err(no_room)?;
                archive.copy_program(hash, &mut file)?;
                to.keep(file, hash).map(|()| true).map_err(no_room)
            }),
            Self::Kept(cluster, _) => {
                let download = async |leader| match to.download(&leader, hash).await {
                    Err(status) if status.code() == Code::NotFound => Ok(false),
                    outcome => outcome.map(|()| true),
                };
                cluster.call(download).await
            }
        }
    }

    pub async fn fetch(&mut self, hash: Hash, to: &BlobFolder) -> Outcome {
        match (self.try_fetch(hash, to).await?, self) {
            (true, _) => Ok(()),
            (false, Self::Archived(path, _)) => Err(Failure::usage(format!("{} does not hold the programs", path.display()))
                .help("`shiai export --programs` includes them")),
            (false, Self::Kept(..)) => Err(Failure::job(format!("the program sha256:{hash:.12} is not stored there"))
                .help("if the programs are kept under --blobs, ask the running coordinator instead of its state folder")),
        }
    }
}

/// Opens the earlier rounds that a tournament file names. It blocks.
#[derive(Default)]
pub struct Rounds(Option<Past>);

impl Earlier for Rounds {
    fn open(&mut self, from: &Path, name: &str) -> Result<Tournament, String> {
        let opening = async {
            let whence = Whence { from: from.into(), name: name.into() };
            let past = self.0.insert(whence.open(&Credentials::default()).await?);
            Ok(past.verified().await?.1)
        };
        Handle::current().block_on(opening).map_err(Failure::into_message)
    }

    fn fetch(&mut self, bundle: Hash, bundles: &Path) -> Result<(), String> {
        let to = BlobFolder::open(bundles).map_err(|error| error.to_string())?;
        let past = self.0.as_mut().expect("a round was opened");
        Handle::current().block_on(past.fetch(bundle, &to)).map_err(Failure::into_message)
    }
}
