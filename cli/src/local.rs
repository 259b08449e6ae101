//! A coordinator and a worker in this process.

use std::path::PathBuf;
use std::sync::Arc;

use shiai_coordinator::{Coordinator, Options};
use shiai_worker::Worker;
use tokio::sync::{Notify, oneshot};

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
    /// Runs `work` against the two, and leaves no program running. The worker waits until `work`
    /// notifies it.
    pub async fn run<T>(
        mut self,
        work: impl AsyncFnOnce(&mut Cluster, &Notify) -> Outcome<T>,
    ) -> Outcome<T> {
        self.hidden.push(self.options.state.clone());
        let mut coordinator = Coordinator::start(self.options).await?;
        let cache = coordinator.blob_folder();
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
        let (start, (stop, mut stopped)) = (Arc::new(Notify::new()), oneshot::channel::<()>());
        let started = Arc::clone(&start).notified_owned();
        let worker = tokio::spawn(async move {
            tokio::select! {
                () = started => {}
                _ = &mut stopped => return Ok(()),
            }
            worker.run(std::future::pending(), async { drop(stopped.await) }).await
        });
        let outcome = tokio::select! {
            outcome = work(&mut cluster, &start) => outcome,
            error = coordinator.failure() => Err(error.into()),
        };
        drop(stop);
        let worked =
            worker.await.map_err(Failure::job).and_then(|worked| worked.map_err(Failure::job));
        let stopped = coordinator.stop().await.map_err(Failure::from);
        outcome.and_then(|value| worked.and(stopped).map(|()| value))
    }
}
