use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::Path;

use clap::{ArgGroup, Args};
use serde::Serialize;
use serde_json::json;
use shiai_archive::derive::rewind;
use shiai_intake::Entry;
use shiai_tournament::{Amendment, Change, Tournament};

use crate::cluster::Cluster;
use crate::failure::{Failure, Outcome};
use crate::output::{self, Table, count, print};
use crate::past::{self, Whence};
use crate::scratch::Scratch;
use crate::venue::{Bill, Transfer, Venue};

#[derive(Args)]
#[command(group = ArgGroup::new("change").required(true).multiple(true))]
pub struct Rewind {
    #[command(flatten)]
    whence: Whence,
    /// The first section that changes, counted from 0
    #[arg(long, value_name = "K")]
    section: u32,
    /// Why, for everyone who reads the results
    #[arg(long, value_name = "TEXT")]
    reason: String,
    /// Take this entrant out; may be repeated
    #[arg(long, value_name = "ENTRANT", group = "change")]
    withdraw: Vec<String>,
    /// Give this entrant another program; may be repeated
    #[arg(long, num_args = 2, value_names = ["ENTRANT", "PROGRAM"], group = "change")]
    replace: Vec<String>,
    /// Play the game at this table of the section again; may be repeated
    #[arg(long, value_name = "TABLE", group = "change")]
    replay: Vec<u32>,
    /// What plays in a withdrawn entrant's seats [default: a filler, or with two players nothing]
    #[arg(long, value_name = "PROGRAM", requires = "withdraw")]
    stand_in: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub venue: Venue,
}

/// Where an entrant stands.
#[derive(Clone, Copy, PartialEq, Serialize)]
struct Place {
    rank: u32,
    total: i64,
    qualifies: bool,
    withdrawn: bool,
}

#[derive(Serialize)]
struct Shift {
    name: String,
    before: Place,
    after: Place,
}

impl Rewind {
    pub async fn run(self) -> Outcome {
        let destination = &self.venue.destination;
        destination.options(None)?;
        let mut past = self.whence.open(&destination.connect.credentials).await?;
        let ((mut original, parent), scratch) = (past.verified().await?, Scratch::new()?);
        let name =
            destination.name.clone().unwrap_or_else(|| format!("{}-rewound", parent.plan().name));
        let (section, reason) = (self.section, self.reason.trim().into());
        let amendment = Amendment {
            parent: parent.origin(),
            section,
            reason,
            changes: self.changes(&parent, scratch.path())?,
        };
        let mut archive = past::temporary(async |file| {
            Ok(rewind(&mut original, &parent, &name, amendment, file)?)
        })
        .await?;
        let (plan, reused) = (archive.plan()?, archive.manifest().games);

        let transfer = Transfer {
            archive,
            name: None,
            past: &mut past,
            staging: &scratch.blobs(),
            play: true,
        };
        let bill =
            Bill { from: &self.whence.from, names: std::slice::from_ref(&name), plan: &plan };
        let begin = async |cluster: &mut Cluster| transfer.to(cluster).await.map(drop);
        let after =
            self.venue.play(bill, begin, async |cluster| cluster.standings(&name).await).await?;

        let before: HashMap<&str, Place> = (original.manifest().standings.iter())
            .map(|it| {
                (
                    &*it.name,
                    Place {
                        rank: it.rank,
                        total: it.total,
                        qualifies: it.qualifies,
                        withdrawn: it.withdrawn,
                    },
                )
            })
            .collect();
        let shifts = after.standings.into_iter().filter_map(|it| {
            let after = Place {
                rank: it.rank,
                total: it.total,
                qualifies: it.qualifies,
                withdrawn: it.withdrawn,
            };
            let before = *before.get(&*it.name).filter(|before| **before != after)?;
            Some(Shift { name: it.name, before, after })
        });
        let shifts: Vec<Shift> = shifts.collect();
        if self.json {
            let (parent, digest) = (parent.origin(), after.digest);
            return output::json(
                &json!({"name": name, "digest": digest, "parent": parent, "reused_games": reused, "changes": shifts}),
            );
        }
        describe(&shifts)?;
        let amendment = shiai_intake::escape(after.amendments.last().map_or("", |last| last));
        print(format!(
            "\n{name}: {amendment}\n{} reused\ndigest {}",
            count(reused, "game"),
            after.digest
        ))
    }

    fn changes(&self, parent: &Tournament, bundles: &Path) -> Outcome<Vec<Change>> {
        let program = |spec: &String| match shiai_intake::read_program(
            OsStr::new(spec),
            parent.game(),
            bundles,
        )? {
            Entry::Usable(program) => Outcome::Ok(program),
            Entry::Unusable(problem) => Err(problem.into()),
        };
        let entrant = |given: &String| {
            let (name, names) = (
                shiai_intake::read_name(given)?,
                parent.plan().entrants.iter().map(|one| &*one.name),
            );
            let failure = Failure::usage(format!("there is no entrant {name:?}"));
            match shiai_intake::suggest(&name, names) {
                _ if parent.plan().id(&name).is_some() => Ok(name),
                Some(meant) => Err(failure.help(format!("did you mean {meant:?}?"))),
                None => Err(failure),
            }
        };
        let stand_in =
            self.stand_in.as_ref().map_or_else(|| Ok(parent.plan().stand_in()), program)?;
        let mut changes: Vec<Change> =
            self.replay.iter().map(|&table| Change::Replay { table }).collect();
        for name in &self.withdraw {
            changes.push(Change::Withdraw { entrant: entrant(name)?, stand_in: stand_in.clone() });
        }
        for [name, spec] in self.replace.as_chunks().0 {
            changes.push(Change::Replace { entrant: entrant(name)?, program: program(spec)? });
        }
        Ok(changes)
    }
}

fn describe(shifts: &[Shift]) -> Outcome {
    let mut table = Table::new(&[">rank", ">was", "name", ">total", ">was", ""]);
    for Shift { name, before, after } in shifts {
        let news = match (before.qualifies, after.qualifies) {
            _ if after.withdrawn => "withdrawn",
            (_, true) if before.withdrawn => "reinstated, and qualifies",
            _ if before.withdrawn => "reinstated",
            (false, true) => "now qualifies",
            (true, false) => "no longer qualifies",
            _ => "",
        };
        table.row(&[&after.rank, &before.rank, name, &after.total, &before.total, &news]);
    }
    if shifts.is_empty() { print("the standings are unchanged") } else { table.print() }
}
