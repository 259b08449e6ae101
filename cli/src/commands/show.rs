use std::path::PathBuf;

use clap::Args;
use shiai_archive::through_the_rules;
use shiai_rules::{Exchange, Frame, Game, LEGEND, Log, Picture, Record, moment, own, replay};
use shiai_tournament::{GameId, Limits};

use crate::examiner::Examiner;
use crate::failure::{Failure, Outcome};
use crate::flags::{Credentials, SandboxFlags};
use crate::output::{self, Table, print};
use crate::past::{Past, Whence};
use crate::scratch::Scratch;

#[derive(Args)]
#[command(mut_args = Whence::or_game)]
pub struct Show {
    #[command(flatten)]
    whence: Whence,
    /// In a tournament, the game's section, counted from 0
    #[arg(long, value_name = "N", requires = "table")]
    section: Option<u32>,
    /// And its table
    #[arg(long, value_name = "N", requires = "section")]
    table: Option<u32>,
    /// Only this turn
    #[arg(long, value_name = "N", group = "what")]
    turn: Option<u32>,
    /// Print exactly what the program in this seat was sent
    #[arg(long, value_name = "SEAT", group = "what")]
    input: Option<usize>,
    /// Print the game in its contest's own log format
    #[arg(long, group = "what")]
    log: bool,
    /// Print the game as `shiai play --out` saves it
    #[arg(long, group = "what")]
    json: bool,
    /// For --input, the referee of a saved game that is an organiser's own
    #[arg(long, value_name = "PATH", requires = "input")]
    referee: Option<PathBuf>,
    #[command(flatten)]
    credentials: Credentials,
    #[command(flatten)]
    sandbox: SandboxFlags,
}

impl Show {
    pub async fn run(self) -> Outcome {
        let (log, past) = match (self.whence.log(), self.section.zip(self.table)) {
            (Some(log), None) => (log?, None),
            (Some(_), Some(_)) => {
                return Err(Failure::usage("this file has no sections")
                    .help("leave out --section and --table"));
            }
            (None, game) => {
                let mut past = self.whence.open(&self.credentials).await?;
                let unnamed = || {
                    Failure::usage("this is a whole tournament")
                        .help("name a game with --section and --table")
                };
                let (section, table) = game.ok_or_else(unnamed)?;
                (past.game(GameId { section, table }).await?, Some(past))
            }
        };
        let game = replay(&log.record).and_then(|()| log.record.rules());
        let game =
            game.map_err(|error| Failure::job(format!("the game does not replay: {error}")))?;
        if let Some(seat) = self.input {
            self.print_input(log.record, seat, past).await
        } else if self.log {
            let none = || {
                Failure::usage(format!("{} has no official log format", game.id()))
                    .help("--json saves any game")
            };
            output::raw(game.write_log(&log).ok_or_else(none)?.as_bytes())
        } else if self.json {
            output::raw(log.to_json().as_bytes())
        } else {
            describe(game, &log, self.turn)
        }
    }

    async fn print_input(self, record: Record, seat: usize, past: Option<Past>) -> Outcome {
        let no_seat = || Failure::usage(format!("the seats are 0 to {}", record.seats.len() - 1));
        let seed = record.seats.get(seat).ok_or_else(no_seat)?.seed;
        // A contest's log has no seeds.
        let is_seeded = record.seats.iter().any(|seat| seat.seed != 0);
        let keep = move |input: &mut Vec<u8>, exchange: Exchange| {
            input.extend(exchange.message.into_iter().filter(|_| exchange.seat == seat));
        };
        let mut input = Vec::new();
        if let Some(referee) = own::referee(&record.game, &record.setup) {
            self.sandbox.prepare();
            let (referee, cache) = (referee.parse().map_err(Failure::job)?, Scratch::new()?);
            match (&self.referee, past) {
                (Some(path), _) if shiai_intake::read_referee(path, cache.path())? == referee => {}
                (Some(path), _) => {
                    return Err(Failure::usage(format!(
                        "{} is not the referee of this game",
                        path.display()
                    )));
                }
                (None, Some(mut past)) => past.fetch(referee, &cache.blobs()).await?,
                (None, None) => {
                    return Err(Failure::usage("only its referee knows what was sent")
                        .help("pass --referee PATH"));
                }
            }
            let limits = Limits::default();
            input = Examiner::run(&self.sandbox, cache, referee, limits, move |examiner| {
                examiner.retrace(&record, &mut |exchange, _| keep(&mut input, exchange))?;
                Ok(input)
            })
            .await?;
        } else {
            through_the_rules(&record, &mut |exchange, _| keep(&mut input, exchange))?;
        }
        if is_seeded {
            output::note(format!("seat {seat} had SHIAI_SEED={seed}"));
        }
        output::raw(&input)
    }
}

fn describe(game: &dyn Game, Log { names, record }: &Log, only: Option<u32>) -> Outcome {
    let (mut shown, mut has_board, mut printed) = (false, false, Ok(()));
    let film = record.film(&mut |frame| {
        if only.is_none_or(|turn| frame.cause.is_some_and(|cause| cause.number == Some(turn)))
            && printed.is_ok()
        {
            (shown, has_board) = (true, matches!(frame.picture, Picture::Board(_)));
            // A greeting changes nothing on the board.
            let is_greeting = frame.cause.is_some_and(|cause| cause.number.is_none());
            let picture = if is_greeting { String::new() } else { frame.picture.to_string() };
            printed = print(
                format!("{}\n{}\n\n", caption(game, names, record, &frame), picture.trim_end())
                    .replace("\n\n\n", "\n\n"),
            );
        }
    });
    film.map_err(Failure::job).and(printed)?;
    if let (Some(turn), false) = (only, shown) {
        return Err(Failure::usage(format!("nobody was asked in turn {turn}")));
    } else if has_board {
        print(format!("{LEGEND}\n\n"))?;
    }
    let mut table = Table::new(&[">seat", "", "name", ">final score", "verdict", ""]);
    for (number, (&player, seat)) in game.seats().iter().zip(&record.seats).enumerate() {
        let score = record.scores[player].total();
        table.row(&[
            &number,
            &game.seat_name(number),
            &names[player],
            &score,
            &seat.verdict,
            &seat.reason,
        ]);
    }
    table.print()?;
    let mut written = record
        .seats
        .iter()
        .enumerate()
        .filter(|(_, seat)| only.is_none() && !seat.stderr.is_empty());
    written.try_for_each(|(number, seat)| {
        print(format!("\nseat {number} wrote:\n{}", output::quoted(&seat.stderr)))
    })
}

fn caption(game: &dyn Game, names: &[String], record: &Record, frame: &Frame) -> String {
    let Some(cause) = frame.cause else { return format!("{}, at the start", game.id()) };
    let turn = &record.turns[cause.index];
    let reply = turn.reply.as_ref().map_or("no reply".into(), |reply| format!("{reply:?}"));
    let (name, seat) =
        (shiai_intake::escape(&names[game.seats()[turn.seat]]), game.seat_name(turn.seat));
    let out = cause.fatal.then(|| format!(", and is out: {}", record.seats[turn.seat].verdict));
    let scores = frame.scores.as_ref().map(|scores| {
        format!(
            "; scores {}",
            scores.iter().map(|score| score.total().to_string()).collect::<Vec<_>>().join(" ")
        )
    });
    let [out, scores] = [out, scores].map(Option::unwrap_or_default);
    format!(
        "{}: {name} as {seat}: {reply} after {:.1} ms{out}{scores}",
        moment(cause.number),
        turn.wall_us as f64 / 1e3
    )
}
