use std::ffi::OsString;

use clap::Args;
use shiai_rules::{Game, Record, Verdict};
use shiai_tournament::Build;
use shiai_worker::Compiled;

use crate::arena::ArenaFlags;
use crate::failure::{Failure, Outcome};
use crate::flags::{self, GameChoice};
use crate::output::{self, Table, print};
use crate::signals;

#[derive(Args)]
pub struct Check {
    /// Such as samurai3x3-2015, or referee:PATH
    #[arg(value_parser = flags::any_game)]
    game: GameChoice,
    /// A folder or an archive with run.sh
    program: OsString,
    #[command(flatten)]
    pub flags: ArenaFlags,
}

impl Check {
    pub async fn run(self) -> Outcome {
        let Self { game, program, flags } = self;
        // In every seat, since a fault may show with only one weapon or side.
        let ground = flags.ground(game, 2)?;
        let (game, specs) = (ground.game, vec![program.clone(); ground.game.players()]);
        let (build, record) = signals::blocking(move |cancel| {
            let arena = ground.build(&specs, cancel)?.map_err(Failure::job)?;
            Ok((arena.programs[0].1.clone(), arena.play_once(cancel)?))
        })
        .await?;
        let program = program.display();
        if let Some(Compiled { build, log }) = &build {
            if !log.is_empty() {
                print(format!("compile.sh wrote:\n{}\n", output::quoted(log)))?;
            }
            if let Build::Failed(reason) = build {
                let failure =
                    Failure::job(format!("{program} is {}: {reason}", Verdict::BuildFailed));
                return Err(failure.help(advice(Verdict::BuildFailed)));
            }
        }
        if record.turns.is_empty() {
            return Err(Failure::job(format!(
                "the game ended before {program} was asked anything"
            )));
        }
        summary(game, &record).print()?;
        let Some((number, seat)) =
            record.seats.iter().enumerate().find(|(_, seat)| seat.verdict != Verdict::Ok)
        else {
            return print(format!("\n{program} played every seat to the end"));
        };
        let name = game.seat_name(number);
        if !seat.stderr.is_empty() {
            print(format!("\n{name} wrote to standard error:\n{}", output::quoted(&seat.stderr)))?;
        }
        let failure = Failure::job(format!(
            "{program} got the verdict {} as {name}: {}",
            seat.verdict, seat.reason
        ));
        Err(failure.help(advice(seat.verdict)))
    }
}

fn summary(game: &dyn Game, record: &Record) -> Table {
    let mut table = Table::new(&["seat", ">score", ">start-up", ">slowest turn", "verdict", ""]);
    for (number, (&player, seat)) in game.seats().iter().zip(&record.seats).enumerate() {
        let mut times =
            record.turns.iter().filter(|turn| turn.seat == number).map(|turn| turn.wall_us);
        let [first, slowest] = [times.next(), times.max()]
            .map(|us| us.map_or("-".into(), |us| format!("{:.1} ms", us as f64 / 1e3)));
        let score = record.scores[player].total();
        table.row(&[
            &game.seat_name(number),
            &score,
            &first,
            &slowest,
            &seat.verdict,
            &seat.reason,
        ]);
    }
    table
}

fn advice(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Timeout => {
            "if it used little CPU time, it is waiting: end each reply with a line break, flush it, \
             and read no further than the message. If it used much, it thinks too long"
        }
        Verdict::Exited => {
            "run.sh starts in the entry's folder, with no arguments and no network, and must answer \
             until the game is over"
        }
        Verdict::BadReply => {
            "standard output is for replies alone; write anything else to standard error"
        }
        Verdict::OutOfMemory => "the limit counts all its processes and the files that they write",
        Verdict::BuildFailed | Verdict::Ok => {
            "compile.sh runs in the entry's folder, with no network and only the host's toolchains, \
             and must exit with status 0"
        }
    }
}
