use clap::Args;
use serde_json::json;
use shiai_archive::{by_the_rules, verify};
use shiai_tournament::{Format, Hash, Tournament};

use crate::examiner::Examiner;
use crate::failure::{Failure, Outcome};
use crate::flags::{Credentials, SandboxFlags};
use crate::output::{self, count};
use crate::past::Whence;
use crate::scratch::Scratch;
use crate::signals;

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
        let mut past =
            whence.open(&credentials).await.map_err(|failure| match whence.is_log() {
                true => Failure::usage(format!(
                    "{} is one game, not a tournament",
                    whence.from.display()
                ))
                .help("`shiai show` replays it"),
                false => failure,
            })?;
        let mut archive = past.archive().await?;
        let plan = archive.plan()?;
        let tournament = match plan.referee() {
            None => verify(&mut archive, digest, &mut by_the_rules)?,
            Some(referee) => {
                sandbox.prepare();
                let cache = Scratch::new()?;
                past.fetch(referee, &cache.blobs()).await?;
                signals::blocking(move |cancel| {
                    let mut examiner =
                        Examiner::new(&sandbox, cache, referee, plan.limits, cancel)?;
                    Ok(verify(&mut archive, digest, &mut |record| {
                        examiner.retrace(record, &mut |_, _| {})
                    })?)
                })
                .await?
            }
        };
        if json {
            let (plan, games) = (tournament.plan(), tournament.games_played());
            return output::json(&json!({
                "name": plan.name, "game": plan.game, "finished": tournament.finished(), "games": games,
                "digest": tournament.digest(), "seed": plan.seed.to_string(), "amendments": plan.amendments,
            }));
        }
        describe(&tournament, digest.is_some())
    }
}

fn describe(tournament: &Tournament, is_published: bool) -> Outcome {
    let plan = tournament.plan();
    let (games, sections) =
        (count(tournament.games_played(), "game"), count(tournament.sections().len(), "section"));
    let mut lines = vec![format!(
        "{} is verified: {games} of {} in {sections}, from the seed {}",
        plan.name, plan.game, plan.seed
    )];
    if !tournament.finished() {
        lines.push(format!(
            "it is unfinished: {} were planned",
            count(tournament.games_planned(), "game")
        ));
    }
    if let Format::Given { .. } = plan.format {
        lines.push("its tables are those of another tournament, so no pairing was checked".into());
    }
    lines.extend(plan.amendments.iter().map(ToString::to_string));
    lines.extend(plan.referee().map(|referee| format!("referee sha256:{referee}")));
    lines.push(format!(
        "digest {}{}",
        tournament.digest(),
        if is_published { ", as published" } else { "" }
    ));
    lines.iter().try_for_each(|line| output::print(shiai_intake::escape(line)))
}
