//! Where a tournament that was begun elsewhere goes on.

use std::path::{Path, PathBuf};

use clap::Args;
use shiai_archive::Archive;
use shiai_coordinator::Options;
use shiai_proto::v1::import_request::Part;
use shiai_proto::v1::{
    Hashes, ImportEnd, ImportRequest, JournalEntry, SubmitReply, TournamentName,
};
use shiai_proto::{BlobFolder, parse_hash, state};
use shiai_tournament::{Event, Plan};
use tokio::sync::mpsc;
use tokio::task::spawn_blocking;
use tokio_stream::wrappers::ReceiverStream;
use tonic::Code;

use crate::cluster::Cluster;
use crate::failure::{Failure, Outcome};
use crate::flags::{self, Connect, SandboxFlags};
use crate::local::Local;
use crate::past::Past;
use crate::progress;
use crate::signals::Interruption;

#[derive(Args)]
pub struct Destination {
    /// Keep it in this new state folder, instead of giving it to a coordinator
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    /// Keep that folder's journal in this Redis
    #[arg(long, value_name = "URL", requires = "state")]
    redis: Option<String>,
    /// Its new name
    #[arg(long = "as", id = "new_name", value_name = "NAME", value_parser = name)]
    pub name: Option<String>,
    #[command(flatten)]
    pub connect: Connect,
}

fn name(text: &str) -> Result<String, String> {
    shiai_intake::read_name(text).map_err(|problem| problem.to_string())
}

impl Destination {
    /// For a coordinator in this process, unless another is named. `only` is its one tournament.
    pub fn options(&self, only: Option<&str>) -> Outcome<Option<Options>> {
        let Some(state) = self.connect.yields_to(self.state.as_deref())? else { return Ok(None) };
        let redis = flags::redis(self.redis.as_deref())?;
        Ok(Some(Options { redis, only: only.map(Into::into), ..Options::new(state) }))
    }

    /// Whether the original may be in the same store, so that a copy needs another name.
    pub fn is_shared(&self) -> bool {
        self.state.is_none() || self.redis.is_some()
    }
}

#[derive(Args)]
pub struct Venue {
    /// How many games to play at once, with --state [default: one for each core]
    #[arg(long, value_name = "N", value_parser = flags::slots, requires = "state")]
    slots: Option<usize>,
    #[command(flatten)]
    pub destination: Destination,
    #[command(flatten)]
    pub sandbox: SandboxFlags,
}

/// The tournaments to be played at a [`Venue`].
pub struct Bill<'a> {
    /// The original's path, which stays untouched and hidden.
    pub from: &'a Path,
    pub names: &'a [String],
    /// What they all run.
    pub plan: &'a Plan,
}

impl Venue {
    pub fn uses_sandbox(&self) -> bool {
        self.destination.state.is_some() && !self.sandbox.no_sandbox
    }

    /// Lets `begin` import the tournaments, plays them to their end, and lets `report` look at them.
    pub async fn play<T>(
        &self,
        Bill { from, names, plan }: Bill<'_>,
        begin: impl AsyncFnOnce(&mut Cluster) -> Outcome,
        report: impl AsyncFnOnce(&mut Cluster) -> Outcome<T>,
    ) -> Outcome<T> {
        let mut interruption = Interruption::watch();
        let options = self
            .destination
            .options(names.first().filter(|_| names.len() == 1).map(|one| &**one))?;
        let alone = options.is_some();
        let work = async |cluster: &mut Cluster, start: &dyn Fn()| {
            interruption.unless(begin(cluster)).await?;
            start();
            cluster.be_patient();
            let followed = interruption.unless(progress::follow_all(cluster, names, alone)).await;
            followed.map_err(|failure| {
                failure.help("the results so far are kept; the same command resumes")
            })?;
            interruption.unless(report(cluster)).await
        };
        let Some(options) = options else {
            return work(&mut self.destination.connect.cluster()?, &|| {}).await;
        };
        let original = from.canonicalize().ok();
        if let Some(original) = &original
            && flags::is_within(&options.state, original)?
        {
            let cause = "--state names the original's own folder, or one inside it";
            return Err(Failure::usage(cause).help("name a new one"));
        }
        let (sandbox, hidden) = (&self.sandbox, original.into_iter().collect());
        Local {
            options,
            sandbox,
            slots: self.slots,
            harmless: flags::runs_no_stranger(plan),
            hidden,
        }
        .run(async |cluster, start| work(cluster, &|| start.notify_one()).await)
        .await
    }
}

/// One archive on its way into a store.
pub struct Transfer<'a> {
    pub archive: Archive,
    /// Replaces the name in its plan.
    pub name: Option<String>,
    /// Where its programs come from, unless they are in `staging`.
    pub past: &'a mut Past,
    pub staging: &'a BlobFolder,
    pub play: bool,
}

impl Transfer<'_> {
    pub async fn to(mut self, cluster: &mut Cluster) -> Outcome<SubmitReply> {
        self.send_programs(cluster).await?;
        let Self { mut archive, mut name, play, .. } = self;
        let (sender, parts) = mpsc::channel(16);
        let sending = spawn_blocking(move || {
            // A coordinator that stops listening says why in its answer.
            let send = |part| sender.blocking_send(ImportRequest { part: Some(part) }).is_ok();
            archive.entries(|mut entry| {
                if let (Event::Created { plan, .. }, Some(name)) = (&mut entry.event, name.take()) {
                    plan.name = name;
                }
                let (event_json, attachment) = entry.to_parts();
                send(Part::Entry(JournalEntry { event_json, attachment }));
                Ok(())
            })?;
            send(Part::End(ImportEnd { play }));
            Outcome::Ok(())
        });
        let mut admin = cluster.leader().await?.admin();
        let reply = admin.import(ReceiverStream::new(parts)).await;
        sending.await.map_err(Failure::job)??;
        let reply = reply.map_err(|status| match status.code() {
            Code::AlreadyExists => Failure::usage(status.message())
                .help("choose another name with --as, or a new state folder"),
            _ => status.into(),
        })?;
        let reply = reply.into_inner();
        if let Some(paused) =
            reply.progress.as_ref().filter(|progress| play && progress.state == state::PAUSED)
        {
            admin.resume(TournamentName { name: paused.name.clone() }).await?;
        }
        Ok(reply)
    }

    /// All that are to be had, so that the new tournament can in turn be exported and rerun.
    async fn send_programs(&mut self, cluster: &mut Cluster) -> Outcome {
        let tournament = self.archive.tournament()?;
        let needed = tournament.blobs_needed();
        let hashes: Vec<String> = tournament
            .plan()
            .bundles()
            .into_iter()
            .chain(tournament.built())
            .map(String::from)
            .collect();
        let missing = cluster.call(async |leader| {
            leader.blobs().find_missing(Hashes { hashes: hashes.clone() }).await
        });
        for hash in missing.await?.into_inner().hashes {
            let hash = parse_hash(&hash)?;
            if self.play && needed.contains(&hash) {
                self.past.fetch(hash, self.staging).await?;
            } else if !self.past.try_fetch(hash, self.staging).await? {
                continue;
            }
            cluster.call(async |leader| self.staging.upload(&leader, [hash]).await).await?;
            // Only room is at stake.
            let _ = std::fs::remove_file(self.staging.path(hash));
        }
        Ok(())
    }
}
