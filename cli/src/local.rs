//! A coordinator and a worker in this process.

use std::path::PathBuf;

use shiai_coordinator::{Coordinator, Options};
use shiai_worker::Worker;
use tempfile::TempDir;
use tokio::sync::oneshot;

use crate::cluster::Cluster;
use crate::failure::{Failure, Outcome};
use crate::flags::SandboxFlags;

/// The same in every run, so that a resumed one knows at once that the old leases are void.
const WORKER: &str = "local";

pub struct Local<'a> {
    pub options: Options,
    pub sandbox: &'a SandboxFlags,
    pub slots: Option<usize>,
    pub harmless: bool,
    /// What programs must not see, beside the state folder.
    pub hidden: Vec<PathBuf>,
}

impl Local<'_> {
    /// Runs `work` against the two, and leaves no program running.
    pub async fn run<T>(
        mut self,
        work: impl AsyncFnOnce(&mut Cluster) -> Outcome<T>,
    ) -> Outcome<T> {
        self.hidden.push(self.options.state.clone());
        let mut coordinator = Coordinator::start(self.options).await?;
        let cache = coordinator.blob_folder().expect("it does more than read");
        let site = match self.sandbox.site(self.harmless, cache, self.hidden) {
            Ok(site) => site,
            Err(error) => {
                return coordinator.stop().await.map_err(Failure::from).and(Err(error.into()));
            }
        };
        let dialer = coordinator.dialer();
        let mut cluster = Cluster::new(vec![dialer.clone()]);
        cluster.be_patient();
        let worker = Worker {
            slots: site.slots(self.slots),
            site,
            name: WORKER.into(),
            coordinators: vec![dialer],
        };
        let (stop, stopped) = oneshot::channel::<()>();
        let worker =
            tokio::spawn(worker.run(std::future::pending(), async { drop(stopped.await) }));
        let outcome = tokio::select! {
            outcome = work(&mut cluster) => outcome,
            error = coordinator.failure() => Err(error.into()),
        };
        drop(stop);
        let worked =
            worker.await.map_err(Failure::job).and_then(|worked| worked.map_err(Failure::job));
        let stopped = coordinator.stop().await.map_err(Failure::from);
        outcome.and_then(|value| worked.and(stopped).map(|()| value))
    }
}

/// A folder for this user alone, which is removed when dropped.
pub fn scratch() -> Outcome<TempDir> {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::Builder::new()
        .prefix("shiai-")
        .permissions(PermissionsExt::from_mode(0o700))
        .tempdir();
    folder.map_err(|error| {
        Failure::job(format!("cannot create a temporary folder: {error}")).help("set TMPDIR")
    })
}
