use std::ffi::OsString;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;
use shiai_intake::read_text;
use shiai_rules::{Log, Verdict, own};

use crate::arena::ArenaFlags;
use crate::failure::{Failure, Outcome};
use crate::flags::{self, GameChoice};
use crate::output::{self, Table, count};
use crate::replacement::Replacement;
use crate::signals;

#[derive(Args)]
pub struct Play {
    /// Such as samurai3x3-2015, or referee:PATH
    #[arg(value_parser = flags::any_game)]
    game: GameChoice,
    /// In seat order: a folder, an archive, or a house player such as house:greedy
    #[arg(value_name = "PROGRAM", required = true)]
    programs: Vec<OsString>,
    /// Save the game, for `shiai show` and `shiai view`
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub flags: ArenaFlags,
}

impl Play {
    pub async fn run(self) -> Outcome {
        let Self { game, programs, out, json, flags } = self;
        let ground = flags.ground(game, programs.len())?;
        let game = ground.game;
        if programs.len() != game.players() {
            let (name, help) = match game.id() {
                own::ID => ("this game", "that is `players` in the --setup file"),
                id => (id, "house:greedy can fill a seat"),
            };
            let (due, given) = (count(game.players(), "program"), programs.len());
            return Err(Failure::usage(format!("{name} takes {due}, not {given}")).help(help));
        }
        let is_game = |path: &Path| read_text(path).is_ok_and(|text| Log::read(&text).is_some());
        let out =
            out.as_deref().map(|path| Replacement::of(path, "a game", is_game)).transpose()?;
        let specs = programs.clone();
        let (builds, record) = signals::blocking(move |cancel| {
            let arena = ground.build(&specs, cancel)??;
            let record = arena.play_once(cancel)?;
            Ok((arena.programs.into_iter().map(|(_, build)| build).collect::<Vec<_>>(), record))
        })
        .await?;
        if let Some(out) = out {
            let names = programs.iter().map(|program| program.to_string_lossy().into()).collect();
            out.write(Log { names, record: record.clone() }.to_json().as_bytes())?;
        }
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
        let has_parts = record.scores.iter().any(|score| score.winning != 0);
        let parts = if has_parts { &[">winning", ">occupation"][..] } else { &[] };
        let mut table =
            Table::new(&[&["seat", "program", ">score"], parts, &["verdict", ""]].concat());
        for (number, (player, seat)) in seats() {
            let (name, score) = (game.seat_name(number), record.scores[player]);
            if !stderr(number).is_empty() {
                output::note(format!("{name} wrote:\n{}", output::quoted(stderr(number))));
            }
            let (program, total) = (programs[player].display(), score.total());
            let mut row: Vec<&dyn Display> = vec![&name, &program, &total];
            if has_parts {
                row.extend([&score.winning as &dyn Display, &score.occupation]);
            }
            row.extend([&seat.verdict as &dyn Display, &seat.reason]);
            table.row(&row);
        }
        table.print()
    }
}
