mod report;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use clap::{Args, value_parser};
use serde_json::json;
use shiai_archive::derive::Reruns;
use shiai_archive::{Archive, Comparison, compare, spread, through_the_rules};
use shiai_tournament::{Format, GameId, Tournament};

use crate::cluster::Cluster;
use crate::examiner::Examiner;
use crate::failure::{Failure, Outcome};
use crate::output::{self, count, print};
use crate::past::{self, Past, Whence};
use crate::scratch::Scratch;
use crate::venue::{Bill, Transfer, Venue};

#[derive(Args)]
pub struct Rerun {
    #[command(flatten)]
    whence: Whence,
    /// Keep the recorded tables, and count how often each entrant diverges first
    #[arg(long)]
    same_tables: bool,
    /// Only these sections, at their recorded tables, such as 3 or 0,5-9
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = sections)]
    section: Vec<RangeInclusive<u32>>,
    /// Only this table of them
    #[arg(long, value_name = "N", requires = "section")]
    table: Option<u32>,
    /// Play it under this many other seeds, and report each entrant's range of ranks
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=1000))]
    #[arg(conflicts_with_all = ["same_tables", "section", "redis"])]
    seeds: Option<u32>,
    /// Build the programs anew, instead of running the stored builds
    #[arg(long)]
    rebuild: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub venue: Venue,
}

fn sections(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let range = first.trim().parse().and_then(|first| Ok(first..=last.trim().parse()?));
    range
        .ok()
        .filter(|range| !range.is_empty())
        .ok_or("it must be a number, or a range such as 5-9")
}

impl Rerun {
    pub async fn run(self) -> Outcome {
        self.venue.destination.options(None)?;
        let mut past = self.whence.open(&self.venue.destination.connect.credentials).await?;
        let (mut original, tournament) = past.verified().await?;
        let is_given = matches!(tournament.plan().format, Format::Given { .. });
        if tournament.plan().referee().is_some() && self.seeds.is_none() {
            self.venue.sandbox.prepare();
        }
        self.check_sections(tournament)?;
        let same_tables = self.same_tables || !self.section.is_empty() || is_given;
        let is_chosen = |game: GameId| {
            let in_sections = self.section.is_empty()
                || self.section.iter().any(|range| range.contains(&game.section));
            same_tables && in_sections && self.table.is_none_or(|table| table == game.table)
        };
        let reruns = Reruns::of(&mut original, self.rebuild, is_chosen)?;
        if !same_tables && !reruns.original().finished() {
            return Err(Failure::usage("the tournament is not finished")
                .help("--same-tables plays its games so far again"));
        }
        match self.seeds {
            Some(_) if is_given => {
                Err(Failure::usage("this is a rerun at given tables").help("name the original"))
            }
            Some(seeds) => self.try_luck(seeds, &mut past, &original, &reruns).await,
            None => self.repeat(same_tables, &mut past, original, &reruns).await,
        }
    }

    /// A slip in a list would otherwise pass unseen, as long as the rest of it names some game.
    fn check_sections(&self, tournament: Tournament) -> Outcome {
        let tables = tournament.tables(0..usize::MAX);
        let paired: BTreeSet<u32> = tables.map(|(id, table)| table.identity(id).section).collect();
        let is_void =
            |range: &&RangeInclusive<u32>| paired.range((*range).clone()).next().is_none();
        match (self.section.iter().find(is_void), paired.last()) {
            (Some(range), Some(last)) => {
                Err(Failure::usage(format!("there is no section {}", range.start()))
                    .help(format!("sections count from 0, and the last is {last}")))
            }
            _ => Ok(()),
        }
    }

    async fn repeat(
        &self,
        same_tables: bool,
        past: &mut Past,
        original: Archive,
        reruns: &Reruns,
    ) -> Outcome {
        let (destination, plan) = (&self.venue.destination, reruns.original().plan());
        let suffix = if destination.is_shared() { "-rerun" } else { "" };
        let name = destination.name.clone().unwrap_or_else(|| format!("{}{suffix}", plan.name));
        let archive = past::temporary(async |file| match same_tables {
            true => Ok(reruns.same_tables(&name, file)?),
            false => Ok(reruns.whole(&name, 0, file)?),
        });
        let (archive, scratch) = (archive.await?, Scratch::new()?);
        let transfer =
            Transfer { archive, name: None, past, staging: &scratch.blobs(), play: true };
        let begin = async |cluster: &mut Cluster| {
            if transfer.to(cluster).await?.resumed {
                output::note(format!(
                    "resuming {name}; to play or build it once more, choose a new state folder or name"
                ));
            }
            Ok(())
        };
        let bill = Bill { from: &self.whence.from, names: std::slice::from_ref(&name), plan };
        let rerun = self
            .venue
            .play(bill, begin, async |cluster| past::snapshot(cluster, &name).await)
            .await?;

        let [then, now] =
            [&original, &rerun].map(|archive| archive.manifest().toolchains.join("; "));
        let digest = rerun.manifest().digest;
        let comparison = self.compare(original, rerun, past).await?;
        if self.json {
            let mut report = json!(comparison);
            (report["name"], report["digest"]) = (json!(name), json!(digest));
            output::json(&report)?;
        } else if comparison.identical {
            print(format!("identical: {}\ndigest {digest}", count(comparison.games, "game")))?;
        } else {
            report::divergences(&comparison, reruns.original().game(), same_tables)?;
        }
        match Failure::job("the rerun differs from the original") {
            _ if comparison.identical => Ok(()),
            failure if then != now => {
                Err(failure.help(format!("the original ran on {then}, and this on {now}")))
            }
            failure if same_tables => Err(failure),
            failure => Err(failure.help(
                "one difference changes every later pairing; --same-tables finds all who diverge",
            )),
        }
    }

    async fn compare(
        &self,
        mut original: Archive,
        mut rerun: Archive,
        past: &mut Past,
    ) -> Outcome<Comparison> {
        let plan = rerun.plan()?;
        let differs = plan.rerun_of.as_ref().is_none_or(|of| of.digest != rerun.manifest().digest);
        let Some(referee) = plan.referee().filter(|_| differs) else {
            return Ok(compare(&mut original, &mut rerun, &mut through_the_rules)?);
        };
        // Only the referee knows what each seat was sent.
        let cache = Scratch::new()?;
        past.fetch(referee, &cache.blobs()).await?;
        Examiner::run(&self.venue.sandbox, cache, referee, plan.limits, move |examiner| {
            compare(&mut original, &mut rerun, &mut |record, visit| examiner.retrace(record, visit))
        })
        .await
    }

    async fn try_luck(
        &self,
        seeds: u32,
        past: &mut Past,
        original: &Archive,
        reruns: &Reruns,
    ) -> Outcome {
        let plan = reruns.original().plan();
        let stem = self.venue.destination.name.as_ref().unwrap_or(&plan.name);
        let (names, scratch): (Vec<_>, _) =
            ((1..=seeds).map(|number| format!("{stem}-seed-{number}")).collect(), Scratch::new()?);
        let begin = async |cluster: &mut Cluster| {
            for (number, name) in (1..).zip(&names) {
                let archive =
                    past::temporary(async |file| Ok(reruns.whole(name, number, file)?)).await?;
                Transfer { archive, name: None, past, staging: &scratch.blobs(), play: true }
                    .to(cluster)
                    .await?;
            }
            Ok(())
        };
        let gather = async |cluster: &mut Cluster| {
            let mut lines = Vec::new();
            for name in &names {
                lines.extend(
                    cluster
                        .standings(name)
                        .await?
                        .standings
                        .into_iter()
                        .map(|line| (line.name, line.rank, line.qualifies)),
                );
            }
            Ok(lines)
        };
        let lines = self
            .venue
            .play(Bill { from: &self.whence.from, names: &names, plan }, begin, gather)
            .await?;
        let spread = spread(&original.manifest().standings, lines);
        if self.json {
            return output::json(
                &json!({"seeds": seeds, "tournaments": names, "entrants": spread}),
            );
        }
        report::ranks(&spread, seeds)
    }
}
