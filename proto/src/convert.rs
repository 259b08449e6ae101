//! Between messages and the types of `tournament`.

use shiai_rules::Score;
use shiai_tournament::{Fixture, Hash, Limits, Runnable, Toolchains, Tournament};
use tonic::Status;

use crate::v1::program::Kind;
use crate::{parse_hash, state, v1};

fn hash_if_any(text: &str) -> Result<Option<Hash>, Status> {
    (!text.is_empty()).then(|| parse_hash(text)).transpose()
}

impl From<Limits> for v1::Limits {
    fn from(limits: Limits) -> Self {
        let Limits {
            memory_mib, processes, disk_mib, build_seconds, build_memory_mib, load, ..
        } = limits;
        Self { memory_mib, processes, disk_mib, build_seconds, build_memory_mib, load }
    }
}

impl From<v1::Limits> for Limits {
    fn from(limits: v1::Limits) -> Self {
        let v1::Limits { memory_mib, processes, disk_mib, build_seconds, build_memory_mib, load } =
            limits;
        let rest = Self::default();
        Self { memory_mib, processes, disk_mib, build_seconds, build_memory_mib, load, ..rest }
    }
}

impl From<Toolchains> for v1::Toolchains {
    fn from(Toolchains { description, root_fs, sandboxed, read_only }: Toolchains) -> Self {
        let root_fs = root_fs.map(String::from).unwrap_or_default();
        Self { description, root_fs, sandboxed, read_only }
    }
}

impl TryFrom<v1::Toolchains> for Toolchains {
    type Error = Status;

    fn try_from(toolchains: v1::Toolchains) -> Result<Self, Status> {
        let v1::Toolchains { description, root_fs, sandboxed, read_only } = toolchains;
        let root_fs = hash_if_any(&root_fs)?;
        Ok(Self { description, root_fs, sandboxed, read_only })
    }
}

impl From<Runnable> for v1::Program {
    fn from(program: Runnable) -> Self {
        let kind = match program {
            Runnable::House(name) => Kind::House(name),
            Runnable::Built(hash) => Kind::Built(hash.into()),
            Runnable::Failed(reason) => Kind::Failed(reason),
        };
        Self { kind: Some(kind) }
    }
}

impl TryFrom<v1::Program> for Runnable {
    type Error = Status;

    fn try_from(program: v1::Program) -> Result<Self, Status> {
        match program.kind {
            Some(Kind::House(name)) => Ok(Self::House(name)),
            Some(Kind::Built(hash)) => parse_hash(&hash).map(Self::Built),
            Some(Kind::Failed(reason)) => Ok(Self::Failed(reason)),
            None => Err(Status::invalid_argument("a program is of no known kind")),
        }
    }
}

impl From<Fixture> for v1::Fixture {
    fn from(Fixture { game, setup, programs, seeds, referee }: Fixture) -> Self {
        let programs = programs.into_iter().map(Into::into).collect();
        let referee = referee.map(String::from).unwrap_or_default();
        Self { game, setup_json: setup.to_string(), programs, seeds, referee }
    }
}

impl TryFrom<v1::Fixture> for Fixture {
    type Error = Status;

    fn try_from(fixture: v1::Fixture) -> Result<Self, Status> {
        let v1::Fixture { game, setup_json, programs, seeds, referee } = fixture;
        let setup = serde_json::from_str(&setup_json)
            .map_err(|error| Status::invalid_argument(format!("a setup is not JSON: {error}")))?;
        let programs = programs.into_iter().map(TryInto::try_into).collect::<Result<_, _>>()?;
        Ok(Self { game, setup, programs, seeds, referee: hash_if_any(&referee)? })
    }
}

impl From<&Score> for v1::Points {
    fn from(score: &Score) -> Self {
        Self { occupation: score.occupation, winning: score.winning }
    }
}

/// What the journal alone tells, so nothing of leases and workers.
impl From<&Tournament> for v1::Progress {
    fn from(tournament: &Tournament) -> Self {
        let (state, reason) = match tournament.paused() {
            _ if tournament.finished() => (state::FINISHED, ""),
            _ if tournament.cancelled() => (state::CANCELLED, ""),
            Some(reason) => (state::PAUSED, reason),
            None => (state::RUNNING, ""),
        };
        let plan = tournament.plan();
        Self {
            name: plan.name.clone(),
            game: plan.game.clone(),
            state: state.into(),
            reason: reason.into(),
            builds_left: tournament.builds_open() as u32,
            sections: tournament.sections_planned(),
            sections_played: tournament.sections_closed(),
            games: tournament.games_planned(),
            games_played: tournament.games_played(),
            jobs_running: 0,
            jobs_waiting: 0,
            voided_attempts: tournament.voided_attempts() as u64,
            lost_events: tournament.lost_events(),
            events: tournament.events(),
            seed_hash: Hash::of(&plan.seed.to_be_bytes()).to_string(),
            format: plan.format.kind().into(),
        }
    }
}
