//! The `Admin` service.

use shiai_proto::v1::admin_server::Admin;
use shiai_proto::v1::{
    Build, BuildsRequest, ClusterStatus, Game, GamesRequest, ImportRequest, JournalEntry,
    JournalRequest, Progress, Ratings, Standings, StatusRequest, SubmitReply, SubmitRequest,
    TournamentName, Worker, WorkerName,
};
use shiai_rules::{Record, Verdict};
use shiai_tournament::{Format, GameId, Plan, Program, Tournament};
use tonic::{Request, Response, Status, Streaming};

use super::Service;
use super::list::{Lines, List, damaged, list};
use crate::engine::Engine;
use crate::vet::unpack;

type Answer<T> = Result<Response<T>, Status>;

#[tonic::async_trait]
impl Admin for Service {
    type ListGamesStream = List<Game>;
    type ListBuildsStream = List<Build>;
    type ReadJournalStream = List<JournalEntry>;

    async fn submit(&self, request: Request<SubmitRequest>) -> Answer<SubmitReply> {
        let plan: Plan = serde_json::from_slice(&request.get_ref().plan_json).map_err(|error| {
            Status::invalid_argument(format!("the plan cannot be read: {error}"))
        })?;
        check_plan(&plan)?;
        if let Format::Given { .. } = plan.format {
            return Err(Status::invalid_argument("given tables can only be imported"));
        }
        self.require_blobs(plan.bundles()).await?;
        self.require_programs(plan.name.clone()).await?;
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

    async fn get_ratings(&self, request: Request<TournamentName>) -> Answer<Ratings> {
        self.ratings(request.into_inner().name).await.map(Response::new)
    }

    async fn read_journal(&self, request: Request<JournalRequest>) -> Answer<List<JournalEntry>> {
        list(|lines| self.clone().send_journal(request.into_inner(), lines))
    }

    async fn import(&self, request: Request<Streaming<ImportRequest>>) -> Answer<SubmitReply> {
        self.receive_journal(request.into_inner()).await.map(Response::new)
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
        self.require_programs(request.get_ref().name.clone()).await?;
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
    /// If there is such a tournament, what it has built must be here for it to go on.
    async fn require_programs(&self, name: String) -> Result<(), Status> {
        let needed = self
            .engine
            .ask(move |engine| Ok(engine.tournament(&name).ok().map(Tournament::blobs_needed)));
        if self.blobs.missing(needed.await?.unwrap_or_default()).await?.is_empty() {
            return Ok(());
        }
        Err(Status::invalid_argument(
            "the tournament was begun elsewhere, and its built programs are not here\n  \
             help: resume it with the state folder or --blobs that it began with, import it with its \
             programs, or start afresh under a new name",
        ))
    }

    async fn control(
        &self,
        request: Request<TournamentName>,
        action: fn(&mut Engine, &str) -> Result<Progress, Status>,
    ) -> Answer<Progress> {
        let name = request.into_inner().name;
        self.engine.change(move |engine, _| action(engine, &name)).await.map(Response::new)
    }

    async fn send_games(self, request: GamesRequest, lines: Lines<Game>) -> Result<(), Status> {
        let GamesRequest { name, section, table, records } = request;
        if let Some(section) = section {
            let asked = name.clone();
            let sections = self.engine.ask(move |engine| engine.progress(&asked)).await?.sections;
            if section >= sections {
                let cause =
                    format!("there is no section {section}: they are 0 to {}", sections - 1);
                return Err(Status::out_of_range(cause));
            }
        }
        let [mut from, to] = [0, u32::MAX]
            .map(|end| GameId { section: section.unwrap_or(end), table: table.unwrap_or(end) });
        loop {
            let name = name.clone();
            let page =
                self.engine.ask(move |engine| engine.games(&name, from..=to, records)).await?;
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

pub(super) fn check_plan(plan: &Plan) -> Result<(), Status> {
    plan.validate().map_err(|invalid| Status::invalid_argument(invalid.to_string()))?;
    let is_unknown = |program: &&Program| matches!(program, Program::House(name) if !shiai_bots::exists(&plan.game, name));
    plan.programs().find(is_unknown).map_or(Ok(()), |program| {
        Err(Status::invalid_argument(format!(
            "this coordinator does not know {:?}",
            program.to_string()
        )))
    })
}
