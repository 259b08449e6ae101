//! An organiser's connection to whichever coordinator leads.

use std::path::Path;
use std::time::{Duration, Instant};

use shiai_coordinator::Coordinator;
use shiai_proto::v1::{
    Build, BuildsRequest, ClusterStatus, Game, GamesRequest, Standings, StatusRequest, SubmitReply,
    SubmitRequest, TournamentName,
};
use shiai_proto::{BlobFolder, Connection, Dialer, describe};
use shiai_tournament::Plan;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tonic::{Code, Status};

use crate::failure::{Failure, Outcome};
use crate::flags;

/// Long enough for a coordinator that was started just now.
const FOR_A_START: Duration = Duration::from_secs(3);
/// Long enough for a standby to take over.
const FOR_A_LEADER: Duration = Duration::from_secs(15);
const FOR_AN_ANSWER: Duration = Duration::from_secs(10);
const PAUSE: Duration = Duration::from_millis(200);

pub struct Cluster {
    dialers: Vec<Dialer>,
    leader: Option<Connection>,
    /// Waits for a leader however long it takes.
    patient: bool,
    _reader: Option<Coordinator>,
}

impl Cluster {
    pub fn new(dialers: Vec<Dialer>) -> Self {
        Self { dialers, leader: None, patient: false, _reader: None }
    }

    /// Answers from a state folder. `redis` is where its Redis has moved to.
    pub async fn reading(state: &Path, redis: Option<&str>) -> Outcome<Self> {
        let reader =
            Coordinator::read(state, |known| flags::redis(known.and(redis).or(known))).await?;
        let cluster = Self::new(vec![reader.dialer()]);
        Ok(Self { _reader: Some(reader), ..cluster })
    }

    pub fn dialers(&self) -> &[Dialer] {
        &self.dialers
    }

    pub fn be_patient(&mut self) {
        self.patient = true;
    }

    pub async fn leader(&mut self) -> Outcome<Connection> {
        let (start, mut warned) = (Instant::now(), false);
        loop {
            if let Some(leader) = &self.leader {
                return Ok(leader.clone());
            }
            let (mut troubles, mut patience, mut refusals) = (Vec::new(), FOR_A_START, 0);
            let mut calls: JoinSet<_> = self.dialers.iter().cloned().map(greet).collect();
            while let Some(Ok((dialer, outcome))) = calls.join_next().await {
                match outcome {
                    Ok(leader) => {
                        self.leader = Some(leader.clone());
                        return Ok(leader);
                    }
                    Err(status) => {
                        // While tokens are being changed, one may refuse and another not.
                        refusals += usize::from(status.code() != Code::Unavailable);
                        if refusals == self.dialers.len() {
                            return Err(status.into());
                        }
                        if status.message().contains("standby") {
                            patience = FOR_A_LEADER;
                        }
                        troubles.push(format!("{dialer}: {}", status.message()));
                    }
                }
            }
            let trouble = format!(
                "cannot reach a leading coordinator\n  found: {}",
                troubles.join("\n  found: ")
            );
            if start.elapsed() > patience && !self.patient {
                let answered = refusals > 0 || trouble.contains("Redis");
                let (failure, help) = (
                    Failure::job(trouble),
                    "is `shiai coordinator` running there, and is it http or https?",
                );
                return Err(if answered { failure } else { failure.help(help) });
            } else if start.elapsed() > patience && !std::mem::replace(&mut warned, true) {
                tracing::warn!("still waiting: {trouble}");
            }
            sleep(PAUSE).await;
        }
    }

    /// Makes a call that is safe to repeat, on a new leader if the old one is lost.
    pub async fn call<T>(
        &mut self,
        call: impl AsyncFn(Connection) -> Result<T, Status>,
    ) -> Outcome<T> {
        for _ in 0..10 {
            match call(self.leader().await?).await.map_err(describe) {
                Err(status) if status.code() == Code::Unavailable => self.leader = None,
                outcome => return Ok(outcome?),
            }
            sleep(PAUSE).await;
        }
        Ok(call(self.leader().await?).await?)
    }

    /// Of one tournament, or for an empty name of all.
    pub async fn status(&mut self, name: &str) -> Outcome<ClusterStatus> {
        let request = || StatusRequest { name: name.into() };
        self.call(async |leader| Ok(leader.admin().get_status(request()).await?.into_inner())).await
    }

    pub async fn games(&mut self, request: GamesRequest) -> Outcome<Vec<Game>> {
        self.call(async |leader| collect(leader.admin().list_games(request.clone()).await?).await)
            .await
    }

    pub async fn builds(&mut self, request: BuildsRequest) -> Outcome<Vec<Build>> {
        self.call(async |leader| collect(leader.admin().list_builds(request.clone()).await?).await)
            .await
    }

    pub async fn standings(&mut self, name: &str) -> Outcome<Standings> {
        let request = || TournamentName { name: name.into() };
        self.call(async |leader| Ok(leader.admin().get_standings(request()).await?.into_inner()))
            .await
    }

    /// Uploads the plan's bundles from the folder `bundles`, and starts or resumes it.
    pub async fn submit(&mut self, plan: &Plan, bundles: &Path) -> Outcome<SubmitReply> {
        let blobs = BlobFolder::open(bundles).map_err(Failure::job)?;
        let plan_json = serde_json::to_vec(plan).map_err(Failure::job)?;
        self.call(async |leader| {
            blobs.upload(&leader, plan.bundles()).await?;
            Ok(leader
                .admin()
                .submit(SubmitRequest { plan_json: plan_json.clone() })
                .await?
                .into_inner())
        })
        .await
    }
}

/// Only a leader answers.
async fn greet(dialer: Dialer) -> (Dialer, Result<Connection, Status>) {
    let greeting = async {
        let connection = dialer.dial().await?;
        let answer = connection.admin().get_status(StatusRequest::default()).await;
        answer.map(|_| connection).map_err(describe)
    };
    let outcome = timeout(FOR_AN_ANSWER, greeting).await;
    (dialer, outcome.unwrap_or_else(|_| Err(Status::unavailable("it does not answer"))))
}

/// Collects a streamed list.
pub async fn collect<T>(list: tonic::Response<tonic::Streaming<T>>) -> Result<Vec<T>, Status> {
    let (mut list, mut lines) = (list.into_inner(), Vec::new());
    while let Some(line) = list.message().await? {
        lines.push(line);
    }
    Ok(lines)
}
