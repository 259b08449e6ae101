use clap::Args;
use serde::Serialize;
use shiai_proto::v1::{BuildsRequest, Game, GamesRequest};

use crate::cluster::collect;
use crate::failure::{Failure, Outcome};
use crate::flags::Source;
use crate::output::{self, Table};
use crate::sheet;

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
    /// Print CSV, for a spreadsheet, with a row for each seat
    #[arg(long, conflicts_with = "json")]
    csv: bool,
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
        let Self { section, entrant, records, csv, source } = self;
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
        let request = GamesRequest { name, section, table: None, records };
        let mut games = leader.list_games(request).await?.into_inner();
        // An unknown name shows only now, and should leave no headings behind.
        let mut first = games.message().await?;
        if csv {
            sheet::begin(&HEADINGS)?;
        }
        while !output::is_unread() {
            let next = if first.is_some() { first.take() } else { games.message().await? };
            let Some(game) = next else { break };
            if entrant.as_ref().is_some_and(|name| game.seats.iter().all(|seat| seat.name != *name))
            {
                continue;
            }
            if source.json {
                let record = records.then(|| serde_json::from_slice(&game.record_json)).transpose();
                output::json(&Line { game: &game, record: record.map_err(Failure::job)? })?;
            } else if csv {
                rows(&game)?;
            } else {
                describe(&game)?;
            }
        }
        Ok(())
    }
}

const HEADINGS: [&str; 10] = [
    "section",
    "title",
    "table",
    "seat",
    "name",
    "score",
    "winning_points",
    "occupation_points",
    "verdict",
    "reason",
];

fn rows(game: &Game) -> Outcome {
    game.seats.iter().enumerate().try_for_each(|(number, seat)| {
        let [name, reason] = [&seat.name, &seat.reason].map(|text| sheet::text(text));
        sheet::row(&[
            &game.section,
            &game.title,
            &game.table,
            &number,
            &name,
            &seat.score,
            &seat.winning_points,
            &seat.occupation_points,
            &seat.verdict,
            &reason,
        ])
    })
}

fn describe(game: &Game) -> Outcome {
    let title = if game.title.is_empty() { String::new() } else { format!(" ({})", game.title) };
    let heading = format!("section {}{title} table {}", game.section, game.table);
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
