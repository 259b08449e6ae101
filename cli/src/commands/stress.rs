use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use clap::{Args, value_parser};
use shiai_coordinator::Options;
use shiai_intake::Entry;
use shiai_proto::v1::{GamesRequest, TournamentName};
use shiai_rules::GAMES;
use shiai_stress::{Played, Report, STRAYS, Settings, Trial};

use crate::arena::define_own;
use crate::cluster::Cluster;
use crate::failure::{Failure, Outcome};
use crate::flags::{self, Connect, GameChoice, SandboxFlags};
use crate::local::Local;
use crate::output::{self, Table, count, print};
use crate::progress;
use crate::scratch::Scratch;
use crate::signals::Interruption;

#[derive(Args)]
pub struct Stress {
    /// The games to try, or referee:PATH [default: all four]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = flags::any_game)]
    game: Vec<GameChoice>,
    /// A JSON object with the settings for referee:PATH
    #[arg(long, value_name = "FILE", requires = "game")]
    setup: Option<PathBuf>,
    /// The time limit for a reply
    #[arg(long, value_name = "MS", default_value_t = 50, value_parser = value_parser!(u64).range(10..=2000))]
    limit_ms: u64,
    /// The reply times to try, in percent of the limit
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "80,95,105,110", value_parser = percent)]
    percent: Vec<u32>,
    /// How many busy processes share each game's core; 0 is an idle host
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "0,1")]
    #[arg(value_parser = value_parser!(u32).range(0..=16))]
    load: Vec<u32>,
    /// How many replies to try at each time below the limit
    #[arg(long, value_name = "N", default_value_t = 240, value_parser = value_parser!(u32).range(1..=40_000))]
    replies: u32,
    /// How many to try at each time above it
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = value_parser!(u32).range(1..=10_000))]
    late_replies: u32,
    /// Run only this part
    #[arg(long, value_name = "PART", value_parser = ["zoo", "sweep"])]
    only: Option<String>,
    /// How many games to play at once, without a coordinator [default: one for each core]
    #[arg(long, value_name = "N", value_parser = flags::slots, conflicts_with = "coordinator")]
    slots: Option<usize>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub connect: Connect,
    #[command(flatten)]
    sandbox: SandboxFlags,
}

fn percent(text: &str) -> Result<u32, &'static str> {
    let valid = |percent: &u32| (1..=300).contains(percent) && *percent != 100;
    text.trim_end_matches('%')
        .parse()
        .ok()
        .filter(valid)
        .ok_or("it must be from 1 to 300, and not 100")
}

impl Stress {
    pub async fn run(self) -> Outcome {
        let (games, referee) = match &self.game[..] {
            [GameChoice::Referee(path)] if self.only.as_deref() != Some("sweep") => {
                (Vec::new(), Some(path))
            }
            [] => (GAMES.into(), None),
            games => (games.iter().map(known).collect::<Outcome<_>>()?, None),
        };
        if self.setup.is_some() && referee.is_none() {
            return Err(Failure::usage("--setup is only for referee:PATH"));
        }
        let settings = Settings {
            games,
            limit: Duration::from_millis(self.limit_ms),
            zoo: self.only.as_deref() != Some("sweep"),
            percents: if self.only.as_deref() == Some("zoo") { Vec::new() } else { self.percent },
            loads: self.load,
            timely_replies: self.replies,
            late_replies: self.late_replies,
        };
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let prefix = format!("stress-{:x}", now.as_micros());
        let (mut interruption, scratch, bundles) =
            (Interruption::watch(), Scratch::new()?, Scratch::new()?);
        let trials = match referee {
            Some(referee) => strays(referee, self.setup.as_deref(), &prefix, bundles.path())?,
            None => Trial::all(&settings, &prefix),
        };
        let mut work = async |cluster: &mut Cluster| {
            interruption.unless(play(cluster, &settings, &trials, bundles.path())).await
        };
        let report = if self.connect.coordinator.is_empty() {
            let (options, sandbox) = (Options::new(scratch.path()), &self.sandbox);
            Local { options, sandbox, slots: self.slots, harmless: false, hidden: Vec::new() }
                .run(async |cluster, start| {
                    start.notify_one();
                    work(cluster).await
                })
                .await?
        } else {
            let mut cluster = self.connect.cluster()?;
            let leader = cluster.leader().await?;
            let report = work(&mut cluster).await;
            let mut admin = cluster.leader().await.unwrap_or(leader).admin();
            for name in trials.iter().map(|trial| TournamentName { name: trial.plan.name.clone() })
            {
                // A trial may have finished, or may never have been submitted.
                let _ = (admin.cancel(name.clone()).await, admin.delete(name).await);
            }
            report?
        };
        if self.json { output::json(&report) } else { describe(&report) }?;
        if report.passed { Ok(()) } else { Err(Failure::job("some verdicts were wrong")) }
    }
}

fn known(choice: &GameChoice) -> Outcome<&'static dyn shiai_rules::Game> {
    match choice {
        GameChoice::Known(game) => Ok(*game),
        GameChoice::Referee(_) => Err(Failure::usage("a referee is tried alone, and has no sweep")),
    }
}

fn strays(
    referee: &Path,
    setup: Option<&Path>,
    prefix: &str,
    bundles: &Path,
) -> Outcome<Vec<Trial>> {
    let ((game, rules, _), source) = (define_own(referee, setup, 2, bundles)?, Scratch::new()?);
    let trial = |stray: &'static shiai_stress::Stray| {
        fs::write(source.path().join("run.sh"), stray.script).map_err(Failure::job)?;
        match shiai_intake::read_program(source.path().as_os_str(), game, bundles)? {
            Entry::Usable(program) => Ok(Trial::own(game, rules.clone(), stray, &program, prefix)),
            Entry::Unusable(problem) => Err(problem.into()),
        }
    };
    STRAYS.iter().map(trial).collect()
}

async fn play(
    cluster: &mut Cluster,
    settings: &Settings,
    trials: &[Trial],
    bundles: &Path,
) -> Outcome<Report> {
    for trial in trials {
        cluster.submit(&trial.plan, bundles).await?;
    }
    let names: Vec<String> = trials.iter().map(|trial| trial.plan.name.clone()).collect();
    progress::follow_all(cluster, &names, false).await?;
    let mut report = Report::new(settings);
    for trial in trials {
        let request = GamesRequest {
            name: trial.plan.name.clone(),
            records: true,
            ..GamesRequest::default()
        };
        let games = cluster.games(request).await?;
        let played = games.into_iter().map(|game| {
            let record = serde_json::from_slice(&game.record_json).map_err(Failure::job)?;
            let names = game.seats.into_iter().map(|seat| seat.name).collect();
            Ok(Played { names, record, voided_attempts: game.voided.len() })
        });
        report.add(trial, &played.collect::<Outcome<Vec<_>>>()?);
    }
    Ok(report)
}

fn describe(report: &Report) -> Outcome {
    let mark = |right: bool| if right { "ok" } else { "WRONG" };
    if !report.zoo.is_empty() {
        let mut table =
            Table::new(&["", "game", "player", "verdict", "due", ">score", ">due", ">voided", ""]);
        for line in &report.zoo {
            let remark =
                if line.wrong.is_empty() { line.reason.clone() } else { line.wrong.join("; ") };
            table.row(&[
                &mark(line.wrong.is_empty()),
                &line.game,
                &line.player,
                &line.verdict,
                &line.expected_verdict,
                &line.score,
                &line.expected_score,
                &line.voided_attempts,
                &remark,
            ]);
        }
        table.print().and_then(|()| print(""))?;
    }
    if !report.sweep.is_empty() {
        let mut table = Table::new(&[
            "",
            "game",
            ">load",
            ">reply at",
            ">replies",
            ">false timeouts",
            ">missed",
            ">voided",
            "delay p50/p99/max",
        ]);
        for line in &report.sweep {
            let delay =
                line.delay_us.as_ref().map(|us| format!("{} / {} / {} µs", us.p50, us.p99, us.max));
            table.row(&[
                &mark(line.wrong.is_empty() && line.missed_timeouts == 0),
                &line.game,
                &line.load,
                &format!("{}%", line.percent),
                &line.replies,
                &line.false_timeouts,
                &line.missed_timeouts,
                &line.voided_attempts,
                &delay.unwrap_or_default(),
            ]);
        }
        table.print().and_then(|()| print(""))?;
        report
            .sweep
            .iter()
            .flat_map(|line| &line.wrong)
            .try_for_each(|wrong| print(format!("wrong: {wrong}")))?;
    }
    let result =
        if report.passed { "every verdict was right" } else { "not every verdict was right" };
    let voided = count(report.voided_attempts, "voided attempt");
    match report.zoo.first().is_some_and(|line| line.game == shiai_rules::own::ID) {
        true => print(format!("{result}, with the referee's own limits and {voided}")),
        false => print(format!("{result}, with a limit of {} ms and {voided}", report.limit_ms)),
    }
}
