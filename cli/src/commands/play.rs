use std::ffi::OsString;

use clap::Args;
use serde_json::json;
use shiai_rules::{Game, Verdict};

use crate::failure::{Failure, Outcome};
use crate::output::{self, Table};
use crate::solo::{Solo, SoloFlags};

#[derive(Args)]
pub struct Play {
    /// Such as samurai3x3-2015
    #[arg(value_parser = crate::flags::game)]
    game: &'static dyn Game,
    /// In seat order: a folder, an archive, or a house player such as house:greedy
    #[arg(value_name = "PROGRAM", required = true)]
    programs: Vec<OsString>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub flags: SoloFlags,
}

impl Play {
    pub async fn run(self) -> Outcome {
        let Self { game, programs, json, flags } = self;
        if programs.len() != game.players() {
            let cause =
                format!("{} takes {} programs, not {}", game.id(), game.players(), programs.len());
            return Err(Failure::usage(cause).help("house:greedy can fill a seat"));
        }
        let Solo { builds, record } = flags.play(game, programs.clone()).await??;
        let seats = || game.seats().iter().copied().zip(&record.seats).enumerate();
        // A build's log stands in for the standard error of a program that never ran.
        let stderr = |seat: usize| match &builds[game.seats()[seat]] {
            Some(build) if record.seats[seat].verdict == Verdict::BuildFailed => &build.log,
            _ => &record.seats[seat].stderr,
        };
        if json {
            let seats = seats().map(|(number, (player, seat))| {
                json!({
                    "program": programs[player].to_string_lossy(),
                    "occupation_points": record.scores[player].occupation,
                    "winning_points": record.scores[player].winning,
                    "verdict": seat.verdict,
                    "reason": seat.reason,
                    "stderr": stderr(number),
                    "seed": seat.seed,
                })
            });
            let scores: Vec<i64> = record.scores.iter().map(|score| score.total()).collect();
            return output::json(&json!({"scores": scores, "seats": seats.collect::<Vec<_>>()}));
        }
        let mut table =
            Table::new(&["seat", "program", ">score", ">winning", ">occupation", "verdict", ""]);
        for (number, (player, seat)) in seats() {
            let (name, score) = (game.seat_name(number), record.scores[player]);
            if !stderr(number).is_empty() {
                output::note(format!("{name} wrote:\n{}", output::quoted(stderr(number))));
            }
            let program = programs[player].display();
            table.row(&[
                &name,
                &program,
                &score.total(),
                &score.winning,
                &score.occupation,
                &seat.verdict,
                &seat.reason,
            ]);
        }
        table.print()
    }
}
