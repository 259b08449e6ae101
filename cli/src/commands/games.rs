use clap::Args;
use serde::Serialize;
use shiai_proto::v1::{BuildsRequest, Game, GamesRequest};

use crate::cluster::collect;
use crate::failure::{Failure, Outcome};
use crate::flags::Source;
use crate::output::{self, Table};

#[derive(Args)]
pub struct Games {
    /// Only this section, counted from 0
    #[arg(long, value_name = "N")]
    section: Option<u32>,
    /// Only this entrant's games
    #[arg(long, value_name = "NAME")]
    entrant: Option<String>,
    /// Add each game's record: its setup, and every reply with its times
    #[arg(long, requires = "json")]
    records: bool,
    #[command(flatten)]
    source: Source,
}

#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    game: &'a Game,
    #[serde(skip_serializing_if = "Option::is_none")]
    record: Option<serde_json::Value>,
}

impl Games {
    pub async fn run(self) -> Outcome {
        let Self { section, entrant, records, source } = self;
        let mut cluster = source.open().await?;
        let (mut leader, name) = (cluster.leader().await?.admin(), source.name);
        if let Some(entrant) = entrant.clone() {
            // A misspelt name should be an error, and not an empty list.
            collect(
                leader
                    .list_builds(BuildsRequest { name: name.clone(), entrant, logs: false })
                    .await?,
            )
            .await?;
        }
        let mut games =
            leader.list_games(GamesRequest { name, section, records }).await?.into_inner();
        while let Some(game) = games.message().await?.filter(|_| !output::is_unread()) {
            if entrant.as_ref().is_some_and(|name| game.seats.iter().all(|seat| seat.name != *name))
            {
                continue;
            }
            if source.json {
                let record = records.then(|| serde_json::from_slice(&game.record_json)).transpose();
                output::json(&Line { game: &game, record: record.map_err(Failure::job)? })?;
            } else {
                describe(&game)?;
            }
        }
        Ok(())
    }
}

fn describe(game: &Game) -> Outcome {
    let heading = format!("section {} table {}", game.section, game.table);
    let mut table = Table::new(&[&heading, ">score", "verdict", ""]);
    for seat in &game.seats {
        table.row(&[&format!("  {}", seat.name), &seat.score, &seat.verdict, &seat.reason]);
    }
    table.print()?;
    for seat in game.seats.iter().filter(|seat| !seat.stderr.is_empty()) {
        output::print(format!("  {} wrote:\n{}", seat.name, output::quoted(&seat.stderr)))?;
    }
    for void in &game.voided {
        output::print(format!(
            "  attempt {} on {} was voided: {}",
            void.attempt, void.worker, void.cause
        ))?;
    }
    output::print("")
}
