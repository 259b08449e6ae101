//! Starting and stopping a coordinator.

use std::path::{Path, PathBuf};
use std::time::Duration;

use shiai_proto::Dialer;
use tokio::task::{JoinHandle, spawn_blocking};

use crate::blobs::BlobStore;
use crate::memo::Memo;
use crate::office::{Handle, Office, Role};
use crate::service::Service;
use crate::state_folder::StateFolder;
use crate::store::{Redis, Sqlite, Store};
use crate::timing::Timing;
use crate::{Error, Listener, RedisUrl};

pub struct Options {
    pub state: PathBuf,
    /// `None` for the embedded store.
    pub redis: Option<RedisUrl>,
    /// Where to keep programs, if not in the state folder: a folder, or `s3://BUCKET/PREFIX`.
    pub blobs: Option<String>,
    /// The time within which a lost worker's games are playing elsewhere, or a standby leads.
    pub failover: Duration,
    /// Leaves all other tournaments alone, and will not be a standby.
    pub only: Option<String>,
}

impl Options {
    pub const FAILOVER_SECONDS: u64 = 10;

    pub fn new(state: &Path) -> Self {
        let failover = Duration::from_secs(Self::FAILOVER_SECONDS);
        Self { state: state.into(), redis: None, blobs: None, failover, only: None }
    }
}

/// A running coordinator. It needs a multi-threaded runtime, and stops when dropped.
pub struct Coordinator {
    service: Service,
    /// `None` once its end has been reported.
    office: Option<JoinHandle<Result<(), Error>>>,
    _folder: Option<StateFolder>,
}

impl Coordinator {
    /// Returns once it leads, stands by, or waits for a Redis that has worked before.
    pub async fn start(options: Options) -> Result<Self, Error> {
        let Options { state, redis, blobs, failover, only } = options;
        let mut folder = StateFolder::claim(&state, redis.as_ref(), only.as_deref())?;
        let (timing, is_alone) = (Timing(failover), only.is_some());
        let blobs = BlobStore::open(&state, blobs.as_deref()).await?;
        let memo = redis.is_some().then(|| Memo::new(&state));
        let store: Box<dyn Store> = match redis {
            Some(url) => {
                // A mistyped address should not be waited for, nor a slow server taken for one.
                if !folder.knows_store() {
                    let unhurried = Timing(Options::new(&state).failover);
                    let mut probe = Redis::new(url.clone(), String::new(), unhurried);
                    tokio::task::block_in_place(|| probe.names())?;
                }
                Box::new(Redis::new(url, folder.identity()?, timing))
            }
            None => Box::new(Sqlite::open(&state)?),
        };
        folder.label()?;
        let (office, engine) = Office::new(store, only, timing);
        let office = Some(spawn_blocking(move || office.run(memo)));
        let service = Service { engine, blobs };
        let mut coordinator = Self { service, office, _folder: Some(folder) };
        coordinator.settle(is_alone, failover).await?;
        Ok(coordinator)
    }

    /// Opens a state folder's store only to answer questions, whoever else is using it.
    pub async fn read(
        state: &Path,
        redis: impl FnOnce(Option<&str>) -> Result<Option<RedisUrl>, Error>,
    ) -> Result<Self, Error> {
        let (label, timing) =
            (StateFolder::read_label(state)?, Timing(Options::new(state).failover));
        let store: Box<dyn Store> = match redis(label.redis.as_deref())? {
            Some(url) => Box::new(Redis::new(url, String::new(), timing)),
            None => Box::new(Sqlite::open_to_read(state)?),
        };
        let (office, engine) = Office::new(store, label.tournament, timing);
        let office = Some(spawn_blocking(move || office.read()));
        let service = Service { engine, blobs: BlobStore::open_to_read(state) };
        let mut reader = Self { service, office, _folder: None };
        reader.settle(false, timing.0).await?;
        Ok(reader)
    }

    /// Waits for the first role. One that `must_lead` gives a dead leader's lock time to run out.
    async fn settle(&mut self, must_lead: bool, patience: Duration) -> Result<(), Error> {
        let mut roles = self.engine().role.clone();
        let mut settled = roles.changed().await.is_ok();
        if settled && must_lead {
            let leading =
                tokio::time::timeout(patience, roles.wait_for(|role| *role == Role::Leader));
            settled = leading.await.map_or(true, |role| role.is_ok());
        }
        let role = roles.borrow().clone();
        match role {
            _ if !settled => Err(self.failure().await),
            Role::Standby(who) if must_lead => Err(Error::Standby(format!(
                "{who}\n  help: hand the tournament to it with `shiai submit`, or use another Redis database"
            ))),
            Role::Waiting(why) if must_lead => Err(Error::Outage(why)),
            _ => Ok(()),
        }
    }

    fn engine(&self) -> &Handle {
        &self.service.engine
    }

    /// Where a worker in this process finds the programs without fetching them.
    pub fn blob_folder(&self) -> &Path {
        self.service.blobs.folder()
    }

    /// Serves callers in this process, who need no token.
    pub fn dialer(&self) -> Dialer {
        self.service.serve_in_memory()
    }

    pub fn serve(&self, listener: Listener) -> Result<(), Error> {
        self.service.serve(listener)
    }

    /// Serves `/metrics`, `/healthz` and `/readyz`, without TLS.
    pub fn serve_metrics(&self, listener: Listener) {
        self.service.serve_metrics(listener);
    }

    /// Completes if the coordinator stops by itself.
    pub async fn failure(&mut self) -> Error {
        match self.end().await {
            Err(error) => error,
            Ok(()) => std::future::pending().await,
        }
    }

    /// Stores what has arrived, and hands the lead to a standby.
    pub async fn stop(mut self) -> Result<(), Error> {
        self.engine().stop();
        self.end().await
    }

    async fn end(&mut self) -> Result<(), Error> {
        let Some(office) = &mut self.office else { return Ok(()) };
        let outcome = office.await;
        self.office = None;
        outcome.unwrap_or_else(|panic| {
            Err(Error::Fatal(format!("the coordinator has failed: {panic}")))
        })
    }
}

impl Drop for Coordinator {
    fn drop(&mut self) {
        self.engine().stop();
    }
}
