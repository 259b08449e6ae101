use std::collections::HashMap;
use std::fmt::Display;

use clap::Args;
use serde_json::json;
use shiai_proto::v1::{self, Rating, TournamentName};

use crate::cluster::Cluster;
use crate::failure::{Failure, Outcome};
use crate::flags::Source;
use crate::output::{self, Table, count};
use crate::sheet;

type Ratings = HashMap<String, Rating>;

#[derive(Args)]
pub struct Standings {
    /// Add each entrant's Elo rating, with its 95% interval
    #[arg(long)]
    ratings: bool,
    /// Print CSV, for a spreadsheet
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    source: Source,
}

impl Standings {
    pub async fn run(self) -> Outcome {
        let mut cluster = self.source.open().await?;
        let all = cluster.standings(&self.source.name).await?;
        let ratings = if self.ratings { Some(ratings(&mut cluster, &all).await?) } else { None };
        match ratings.as_ref() {
            ratings if self.csv => csv(&all, ratings),
            ratings if !self.source.json => describe(&all, ratings),
            None => output::json(&all),
            Some(ratings) => {
                let mut rated = json!(all);
                for (place, line) in all.standings.iter().enumerate() {
                    rated["standings"][place]["rating"] = json!(ratings.get(&line.name));
                }
                output::json(&rated)
            }
        }
    }
}

async fn ratings(cluster: &mut Cluster, all: &v1::Standings) -> Outcome<Ratings> {
    let request = || TournamentName { name: all.name.clone() };
    let ratings = cluster
        .call(async |leader| leader.admin().get_ratings(request()).await)
        .await?
        .into_inner()
        .ratings;
    if ratings.is_empty() && all.sections_played > 0 {
        return Err(Failure::usage(format!(
            "ratings need a game of two sides, which {} is not",
            all.game
        )));
    }
    Ok(ratings)
}

pub async fn print(cluster: &mut Cluster, name: &str) -> Outcome {
    describe(&cluster.standings(name).await?, None)
}

/// The last column of a line of the standings.
pub fn mark(withdrawn: bool, filler: bool, qualifies: bool) -> &'static str {
    match () {
        () if withdrawn => "withdrawn",
        () if filler => "filler",
        () if qualifies => "qualifies",
        () => "",
    }
}

/// Whether its points are those of matches, which have a difference of scores beside them.
fn has_matches(all: &v1::Standings) -> bool {
    ["round-robin", "knockout"].contains(&&*all.format)
}

fn describe(all: &v1::Standings, ratings: Option<&Ratings>) -> Outcome {
    let parts =
        if has_matches(all) { [">scored", ">difference"] } else { [">winning", ">occupation"] };
    let rated: &[&str] = if ratings.is_some() { &[">Elo", "95% interval"] } else { &[] };
    let headings =
        [&[">rank", "name", ">total"][..], &parts, &[">games", ">disqualified"], rated, &[""]];
    let mut table = Table::new(&headings.concat());
    for line in &all.standings {
        let mark = mark(line.withdrawn, line.filler, line.qualifies && all.finished);
        let [first, second] = match has_matches(all) {
            true => [line.occupation_points, line.difference],
            false => [line.winning_points, line.occupation_points],
        };
        let rating = ratings.map(|ratings| match ratings.get(&line.name) {
            Some(Rating { elo, low, high }) => [format!("{elo:+}"), format!("{low:+} to {high:+}")],
            None => Default::default(),
        });
        let mut cells: Vec<&dyn Display> = vec![
            &line.rank,
            &line.name,
            &line.total,
            &first,
            &second,
            &line.games,
            &line.disqualifications,
        ];
        cells.extend(rating.iter().flatten().map(|cell| cell as &dyn Display));
        cells.push(&mark);
        table.row(&cells);
    }
    table.print()?;
    let state = if all.finished { "finished" } else { "unfinished" };
    let (sections, voided) =
        (count(all.sections, "section"), count(all.voided_attempts, "voided attempt"));
    output::print(format!(
        "\n{}: {state}, {} of {sections}, {voided}",
        all.name, all.sections_played
    ))?;
    all.amendments
        .iter()
        .try_for_each(|amendment| output::print(shiai_intake::escape(amendment)))?;
    output::print(format!("digest {}", all.digest))
}

fn csv(all: &v1::Standings, ratings: Option<&Ratings>) -> Outcome {
    let mut headings = vec![
        "rank",
        "name",
        "total",
        "winning_points",
        "occupation_points",
        "difference",
        "games",
        "disqualifications",
        "filler",
        "qualifies",
        "withdrawn",
    ];
    headings.extend(ratings.iter().flat_map(|_| ["elo", "elo_low", "elo_high"]));
    sheet::begin(&headings)?;
    for line in &all.standings {
        let (name, qualifies) = (sheet::text(&line.name), line.qualifies && all.finished);
        let rating = ratings.map(|ratings| {
            let rating = ratings.get(&line.name);
            rating
                .map(|it| [it.elo, it.low, it.high].map(|elo| elo.to_string()))
                .unwrap_or_default()
        });
        let mut cells: Vec<&dyn Display> = vec![
            &line.rank,
            &name,
            &line.total,
            &line.winning_points,
            &line.occupation_points,
            &line.difference,
            &line.games,
            &line.disqualifications,
            &line.filler,
            &qualifies,
            &line.withdrawn,
        ];
        cells.extend(rating.iter().flatten().map(|cell| cell as &dyn Display));
        sheet::row(&cells)?;
    }
    Ok(())
}
