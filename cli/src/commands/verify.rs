use clap::Args;
use serde_json::json;
use shiai_archive::{Line, by_the_rules, terms, verify};
use shiai_tournament::{Format, Hash, Tournament};

use super::standings::mark;
use crate::examiner::Examiner;
use crate::failure::Outcome;
use crate::flags::{Credentials, SandboxFlags};
use crate::output::{self, Table, count};
use crate::past::Whence;
use crate::scratch::Scratch;

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    whence: Whence,
    /// The digest that the organiser published
    #[arg(long, value_name = "HEX", value_parser = |text: &str| text.trim().parse::<Hash>())]
    digest: Option<Hash>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    credentials: Credentials,
    #[command(flatten)]
    sandbox: SandboxFlags,
}

impl Verify {
    pub async fn run(self) -> Outcome {
        let Self { whence, digest, json, credentials, sandbox } = self;
        let mut past = whence.open(&credentials).await?;
        let mut archive = past.archive().await?;
        // They count only once `verify` has found them to be those of the games.
        let (plan, standings) = (archive.plan()?, archive.manifest().standings.clone());
        let tournament = match plan.referee() {
            None => verify(&mut archive, digest, &mut by_the_rules)?,
            Some(referee) => {
                sandbox.prepare();
                let cache = Scratch::new()?;
                past.fetch(referee, &cache.blobs()).await?;
                Examiner::run(&sandbox, cache, referee, plan.limits, move |examiner| {
                    verify(&mut archive, digest, &mut |record| {
                        examiner.retrace(record, &mut |_, _| {})
                    })
                })
                .await?
            }
        };
        if json {
            let (plan, games) = (tournament.plan(), tournament.games_played());
            return output::json(&json!({
                "name": plan.name, "game": plan.game, "finished": tournament.finished(), "games": games,
                "digest": tournament.digest(), "seed": plan.seed.to_string(), "amendments": plan.amendments,
                "plan": plan, "standings": standings,
            }));
        }
        print_standings(&standings, tournament.finished())?;
        describe(&tournament, digest.is_some())
    }
}

fn print_standings(standings: &[Line], finished: bool) -> Outcome {
    let mut table = Table::new(&[">rank", "name", ">total", ""]);
    for line in standings {
        let mark = mark(line.withdrawn, line.filler, line.qualifies && finished);
        table.row(&[&line.rank, &line.name, &line.total, &mark]);
    }
    table.print()
}

fn describe(tournament: &Tournament, is_published: bool) -> Outcome {
    let plan = tournament.plan();
    let (games, sections) =
        (count(tournament.games_played(), "game"), count(tournament.sections().len(), "section"));
    let mut lines = vec![
        "".into(),
        "no digest proves these terms; compare them with the announced rules:".into(),
    ];
    lines.extend(terms(plan).into_iter().map(|(what, value)| format!("  {what:8} {value}")));
    lines.push("".into());
    lines.push(format!("{} is verified: {games} of {} in {sections}", plan.name, plan.game));
    if !tournament.finished() {
        lines.push(format!(
            "it is unfinished: {} were planned",
            count(tournament.games_planned(), "game")
        ));
    }
    if let Format::Given { .. } = plan.format {
        lines.push("its tables are those of another tournament, so no pairing was checked".into());
    }
    lines.push(format!(
        "digest {}{}",
        tournament.digest(),
        if is_published { ", as published" } else { "" }
    ));
    lines.iter().try_for_each(|line| output::print(shiai_intake::escape(line)))
}
