//! A tournament that has been played, wherever it is kept.

mod snapshot;
mod whence;

use std::path::{Path, PathBuf};

use shiai_archive::{Archive, by_the_rules, verify};
use shiai_intake::Earlier;
use shiai_proto::BlobFolder;
use shiai_proto::v1::GamesRequest;
use shiai_rules::Log;
use shiai_tournament::{Event, GameId, Hash, Tournament};
use tokio::runtime::Handle;
use tokio::task::block_in_place;
use tonic::Code;

use crate::cluster::Cluster;
use crate::failure::{Failure, Outcome};
use crate::flags::Credentials;
pub use snapshot::{snapshot, temporary, write_journal};
pub use whence::{Whence, open_archive};

pub enum Past {
    Archived(PathBuf, Box<Archive>),
    /// In a store, under this name.
    Kept(Box<Cluster>, String),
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
