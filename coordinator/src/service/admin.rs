//! The `Admin` service.

use shiai_proto::v1::admin_server::Admin;
use shiai_proto::v1::{
    Build, BuildsRequest, ClusterStatus, Game, GamesRequest, Progress, Standings, StatusRequest,
    SubmitReply, SubmitRequest, TournamentName, Worker, WorkerName,
};
use shiai_rules::{Record, Verdict};
use shiai_tournament::{GameId, Plan, Program};
use tokio::sync::mpsc::{self, Sender};
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status};

use super::Service;
use crate::engine::Engine;
use crate::vet::unpack;

type Answer<T> = Result<Response<T>, Status>;
type List<T> = ReceiverStream<Result<T, Status>>;

#[tonic::async_trait]
impl Admin for Service {
    type ListGamesStream = List<Game>;
    type ListBuildsStream = List<Build>;

    async fn submit(&self, request: Request<SubmitRequest>) -> Answer<SubmitReply> {
        let plan = read_plan(&request.get_ref().plan_json).map_err(Status::invalid_argument)?;
        self.require_blobs(plan.bundles()).await?;
        let name = plan.name.clone();
        let built = self.engine.ask(move |engine| Ok(engine.built_programs(&name))).await?;
        if !self.blobs()?.missing(built).await?.is_empty() {
            return Err(Status::invalid_argument(format!(
                "the tournament {:?} was begun elsewhere, and its built programs are not here\n  \
                 help: resume it with the state folder or --blobs that it began with, \
                 or start afresh under a new name",
                plan.name
            )));
        }
        self.engine.change(move |engine, _| engine.submit(plan)).await.map(Response::new)
    }

    async fn get_status(&self, request: Request<StatusRequest>) -> Answer<ClusterStatus> {
        let name = request.into_inner().name;
        self.engine.ask(move |engine| engine.status(&name)).await.map(Response::new)
    }

    async fn get_standings(&self, request: Request<TournamentName>) -> Answer<Standings> {
        let name = request.into_inner().name;
        self.engine.ask(move |engine| engine.standings(&name)).await.map(Response::new)
    }

    async fn list_games(&self, request: Request<GamesRequest>) -> Answer<List<Game>> {
        list(|lines| self.clone().send_games(request.into_inner(), lines))
    }

    async fn list_builds(&self, request: Request<BuildsRequest>) -> Answer<List<Build>> {
        list(|lines| self.clone().send_builds(request.into_inner(), lines))
    }

    async fn pause(&self, request: Request<TournamentName>) -> Answer<Progress> {
        self.control(request, |engine, name| engine.pause(name)).await
    }

    async fn resume(&self, request: Request<TournamentName>) -> Answer<Progress> {
        self.control(request, |engine, name| engine.resume(name)).await
    }

    async fn cancel(&self, request: Request<TournamentName>) -> Answer<Progress> {
        self.control(request, |engine, name| engine.cancel(name)).await
    }

    async fn delete(&self, request: Request<TournamentName>) -> Answer<Progress> {
        self.control(request, |engine, name| engine.delete(name)).await
    }

    async fn drain_worker(&self, request: Request<WorkerName>) -> Answer<Worker> {
        let name = request.into_inner().name;
        let drained =
            self.engine.change(move |engine, _| engine.drain(&name).map(|()| engine.worker(&name)));
        drained.await.map(Response::new)
    }
}

impl Service {
    async fn control(
        &self,
        request: Request<TournamentName>,
        action: fn(&mut Engine, &str) -> Result<Progress, Status>,
    ) -> Answer<Progress> {
        let name = request.into_inner().name;
        self.engine.change(move |engine, _| action(engine, &name)).await.map(Response::new)
    }

    async fn send_games(self, request: GamesRequest, lines: Lines<Game>) -> Result<(), Status> {
        let GamesRequest { name, section, records } = request;
        let asked = name.clone();
        let sections = self.engine.ask(move |engine| engine.progress(&asked)).await?.sections;
        if let Some(section) = section.filter(|&section| section >= sections) {
            let cause = format!("there is no section {section}: they are 0 to {}", sections - 1);
            return Err(Status::out_of_range(cause));
        }
        let mut from = GameId { section: section.unwrap_or(0), table: 0 };
        loop {
            let name = name.clone();
            let mut page =
                self.engine.ask(move |engine| engine.games(&name, from, records)).await?;
            page.retain(|(game, _)| section.is_none_or(|wanted| game.section == wanted));
            let Some((last, _)) = page.last() else { return Ok(()) };
            from = GameId { section: last.section, table: last.table + 1 };
            for (mut game, packed) in page {
                if let Some(packed) = packed {
                    let json = unpack(&packed).map_err(damaged)?;
                    let record: Record = serde_json::from_slice(&json).map_err(damaged)?;
                    let seats = game.seats.iter_mut().zip(record.seats);
                    seats
                        .filter(|(_, kept)| kept.verdict != Verdict::Ok)
                        .for_each(|(seat, kept)| seat.stderr = kept.stderr);
                    game.record_json = if records { json } else { Vec::new() };
                }
                lines.send(game).await?;
            }
        }
    }

    async fn send_builds(self, request: BuildsRequest, lines: Lines<Build>) -> Result<(), Status> {
        let mut from = 0;
        loop {
            let request = request.clone();
            let page = self.engine.ask(move |engine| engine.builds(&request, from)).await?;
            if page.is_empty() {
                return Ok(());
            }
            from += page.len();
            for (build, packed) in page {
                let log = packed.map(|packed| unpack(&packed)).transpose().map_err(damaged)?;
                let log = String::from_utf8_lossy(&log.unwrap_or_default()).into();
                lines.send(Build { log, ..build }).await?;
            }
        }
    }
}

fn read_plan(json: &[u8]) -> Result<Plan, String> {
    let plan: Plan = serde_json::from_slice(json)
        .map_err(|error| format!("the plan cannot be read: {error}"))?;
    plan.validate().map_err(|invalid| invalid.to_string())?;
    let unknown = plan.entrants.iter().map(|entrant| &entrant.program).find(
        |program| matches!(program, Program::House(name) if !shiai_bots::exists(&plan.game, name)),
    );
    match unknown {
        Some(program) => Err(format!("this coordinator does not know {:?}", program.to_string())),
        None => Ok(plan),
    }
}

fn damaged(error: impl std::fmt::Display) -> Status {
    Status::data_loss(format!("a stored record is damaged: {error}"))
}

/// Takes the lines of a list no faster than its reader does.
struct Lines<T>(Sender<Result<T, Status>>);

impl<T> Lines<T> {
    async fn send(&self, line: T) -> Result<(), Status> {
        self.0.send(Ok(line)).await.map_err(|_| Status::cancelled("the reader has gone"))
    }
}

fn list<T, F>(write: impl FnOnce(Lines<T>) -> F) -> Answer<List<T>>
where
    T: Send + 'static,
    F: Future<Output = Result<(), Status>> + Send + 'static,
{
    let (sender, lines) = mpsc::channel(64);
    let writing = write(Lines(sender.clone()));
    tokio::spawn(async move {
        if let Err(status) = writing.await {
            let _ = sender.send(Err(status)).await;
        }
    });
    Ok(Response::new(ReceiverStream::new(lines)))
}
