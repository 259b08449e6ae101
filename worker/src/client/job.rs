//! One assignment, from fetching its programs to its report.

use std::sync::Arc;
use std::time::Duration;

use shiai_proto::v1::assignment::Work;
use shiai_proto::v1::report::Outcome;
use shiai_proto::v1::{Assignment, Built, Played};
use shiai_proto::{Connection, parse_hash};
use shiai_tournament::{Build, Fixture, Hash, Limits, Runnable};
use tokio::sync::watch;
use tokio::task::block_in_place;
use tonic::{Code, Status};

use super::pool::Pool;
use crate::cache::Cache;
use crate::{Cancel, Compiled, HostFault};

/// One a second. With a tournament's attempts, that outlasts a long outage of the blob store.
const TRIES: u32 = 300;

/// What every job of a worker uses.
#[derive(Clone)]
pub(super) struct Means {
    pub(super) pool: Pool,
    pub(super) cache: Arc<Cache>,
    /// `None` while there is no coordinator.
    pub(super) connection: watch::Receiver<Option<Connection>>,
}

impl From<Status> for HostFault {
    fn from(status: Status) -> Self {
        Self::Job(status.message().into())
    }
}

impl Means {
    pub(super) async fn carry_out(self, assignment: Assignment, cancel: Cancel) -> Outcome {
        let limits = assignment.limits.map(Limits::from).unwrap_or_default();
        let outcome = match assignment.work {
            Some(Work::Build(bundle)) => self.build(&bundle, limits, cancel).await,
            Some(Work::Game(fixture)) => self.play(fixture, limits, cancel).await,
            None => Err(HostFault::Job("the job is of no known kind".into())),
        };
        outcome.unwrap_or_else(|fault| match fault {
            HostFault::Referee { .. } => Outcome::RefereeFailed(fault.to_string()),
            _ => Outcome::Void(fault.to_string()),
        })
    }

    async fn build(
        &self,
        bundle: &str,
        limits: Limits,
        cancel: Cancel,
    ) -> Result<Outcome, HostFault> {
        let bundle = parse_hash(bundle)?;
        self.fetch(bundle).await?;
        let Compiled { build, log } =
            self.pool.run(move |slot| slot.build(bundle, &limits, &cancel)).await?;
        if let Build::Ready(built) = build {
            let blobs = &self.cache.blobs;
            self.persist(|to| async move { blobs.upload(&to, [built]).await }).await?;
        }
        Ok(Outcome::Built(Built { program: Some(Runnable::from(build).into()), log }))
    }

    async fn play(
        &self,
        fixture: shiai_proto::v1::Fixture,
        limits: Limits,
        cancel: Cancel,
    ) -> Result<Outcome, HostFault> {
        let fixture = Fixture::try_from(fixture)?;
        for program in &fixture.programs {
            if let Runnable::Built(hash) = program {
                self.fetch(*hash).await?;
            }
        }
        if let Some(referee) = fixture.referee {
            self.fetch(referee).await?;
        }
        let record = self.pool.run(move |slot| slot.play(&fixture, &limits, &cancel)).await?;
        Ok(Outcome::Played(Played {
            points: record.scores.iter().map(Into::into).collect(),
            record_json: serde_json::to_vec(&record).expect("a record has only string keys"),
        }))
    }

    async fn fetch(&self, hash: Hash) -> Result<(), Status> {
        if block_in_place(|| self.cache.has(hash)) {
            return Ok(());
        }
        let blobs = &self.cache.blobs;
        self.persist(|from| async move { blobs.download(&from, hash).await }).await
    }

    /// Repeats a transfer whose connection breaks, on whichever coordinator leads by then.
    async fn persist<F: Future<Output = Result<(), Status>>>(
        &self,
        transfer: impl Fn(Connection) -> F,
    ) -> Result<(), Status> {
        let (mut connections, mut tries) = (self.connection.clone(), 0);
        loop {
            let current =
                connections.wait_for(Option::is_some).await.ok().and_then(|now| now.clone());
            let connection = current.ok_or_else(|| Status::cancelled("the worker is stopping"))?;
            tries += 1;
            tokio::select! {
                outcome = transfer(connection) => match outcome {
                    Err(status) if status.code() == Code::Unavailable && tries < TRIES => {
                        if tries == 1 {
                            tracing::warn!("a transfer is held up: {}", status.message());
                        }
                        tokio::time::sleep(Duration::from_secs(1)).await;
                    }
                    outcome => return outcome,
                },
                _ = connections.changed() => {}
            }
        }
    }
}
