use shiai_proto::v1::TournamentName;

use crate::cluster::Cluster;
use crate::failure::Outcome;
use crate::output::{self, Table, count};

pub async fn print(cluster: &mut Cluster, name: &str, json: bool) -> Outcome {
    let request = || TournamentName { name: name.into() };
    let all = cluster
        .call(async |leader| Ok(leader.admin().get_standings(request()).await?.into_inner()))
        .await?;
    if json {
        return output::json(&all);
    }
    let mut table = Table::new(&[
        ">rank",
        "name",
        ">total",
        ">winning",
        ">occupation",
        ">games",
        ">disqualified",
        "",
    ]);
    for line in &all.standings {
        let mark = match line.filler {
            true => "filler",
            false if line.qualifies && all.finished => "qualifies",
            false => "",
        };
        let (winning, occupation) = (line.winning_points, line.occupation_points);
        table.row(&[
            &line.rank,
            &line.name,
            &line.total,
            &winning,
            &occupation,
            &line.games,
            &line.disqualifications,
            &mark,
        ]);
    }
    table.print()?;
    let state = if all.finished { "finished" } else { "unfinished" };
    let (sections, voided) =
        (count(all.sections, "section"), count(all.voided_attempts, "voided attempt"));
    output::print(format!(
        "\n{}: {state}, {} of {sections}, {voided}\ndigest {}",
        all.name, all.sections_played, all.digest
    ))
}
