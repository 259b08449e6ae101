use std::cmp::Ordering;
use std::ffi::OsString;

use clap::{Args, value_parser};
use indicatif::{ProgressBar, ProgressFinish};
use serde_json::json;
use shiai_ratings::{Rating, Sprt};
use shiai_tournament::Runnable;

use crate::arena::ArenaFlags;
use crate::duel::{Disqualification, Duel};
use crate::failure::{Failure, Outcome};
use crate::flags::{self, GameChoice};
use crate::output::{self, count, print};
use crate::progress::BARS;
use crate::signals;

#[derive(Args)]
pub struct Compare {
    /// Such as samurai3x3-2016, or referee:PATH
    #[arg(value_parser = flags::any_game)]
    game: GameChoice,
    /// A folder, an archive, or a house player such as house:greedy
    a: OsString,
    /// The other one
    b: OsString,
    /// The least difference in strength that matters, in Elo
    #[arg(long, value_name = "ELO", default_value_t = 20, value_parser = value_parser!(u32).range(1..=800))]
    margin: u32,
    /// How often the weaker by that margin may be named the stronger
    #[arg(long, value_name = "RATE", default_value_t = 0.05, value_parser = rate)]
    error: f64,
    /// Give up after this many games
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = value_parser!(u32).range(2..))]
    max_games: u32,
    /// How many games to play at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = flags::slots)]
    slots: Option<usize>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub flags: ArenaFlags,
}

fn rate(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|rate| *rate > 0.0 && *rate < 0.5)
        .ok_or("it must be above 0 and below 0.5")
}

impl Compare {
    pub async fn run(self) -> Outcome {
        let Self { game, a, b, margin, error, max_games, slots, json, flags } = self;
        let (names, ground) =
            ([&a, &b].map(|spec| spec.to_string_lossy().into_owned()), flags.ground(game, 2)?);
        let (duel, played) = signals::blocking(move |cancel| {
            let specs = [a, b];
            let arena = ground.build(&specs, cancel)??;
            for (spec, (program, _)) in specs.iter().zip(&arena.programs) {
                if let Runnable::Failed(reason) = program {
                    let cause = format!("{} cannot be built: {reason}", spec.display());
                    return Err(Failure::job(cause).help("`shiai check` shows the build's log"));
                }
            }
            let bar = BARS.add(ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear));
            let watch = |Duel { test, .. }: &Duel| {
                bar.set_message(format!(
                    "{}; evidence {:+.2} of ±{:.2}",
                    tally(test),
                    test.llr(),
                    test.bound()
                ));
            };
            let mut duel = Duel::new(Sprt::new(margin.into(), error));
            let played = duel.play(&arena, arena.site.slots(slots), max_games / 2, cancel, watch);
            Ok((duel, played))
        })
        .await?;
        let test = &duel.test;
        if test.sets() == 0 {
            return played;
        } else if json {
            output::json(&json!({
                "a": names[0], "b": names[1],
                "stronger": duel.decision().map(|order| if order == Ordering::Greater { "a" } else { "b" }),
                "games": 2 * test.sets(), "wins": test.wins(), "draws": test.draws(), "losses": test.losses(),
                "distinct_sets": duel.distinct_sets(),
                "disqualifications": duel.disqualifications.each_ref().map(Vec::len),
                "llr": test.llr(), "bound": test.bound(),
                "elo": test.elo().map(|Rating { elo, low, high }| json!({"elo": elo, "low": low, "high": high})),
            }))?;
        } else {
            describe(&duel, &names)?;
        }
        played
    }
}

fn tally(test: &Sprt) -> String {
    format!(
        "won {}, drew {} and lost {} of {}",
        test.wins(),
        test.draws(),
        test.losses(),
        count(test.sets(), "set")
    )
}

fn describe(duel: &Duel, names @ [a, b]: &[String; 2]) -> Outcome {
    let test = &duel.test;
    print(match duel.decision() {
        Some(Ordering::Greater) => format!("{a} is stronger than {b}"),
        Some(_) => format!("{b} is stronger than {a}"),
        None if duel.is_repetitive() => {
            "undecided: every set was the same two games; have the programs use SHIAI_SEED".into()
        }
        None if test.is_drawn() => "neither is stronger by the margin: every set was a draw".into(),
        None => format!("undecided after {}", count(2 * test.sets(), "game")),
    })?;
    print(format!("{a} {}, each a game from either side", tally(test)))?;
    if let Some(Rating { elo, low, high }) = test.elo().filter(|_| !duel.is_repetitive()) {
        print(format!("it rates about {elo:+.0} Elo against {b} ({low:+.0} to {high:+.0})"))?;
    }
    if duel.distinct_sets() * 2 < test.sets() && !duel.is_repetitive() {
        output::note(format!(
            "warning: only {} differed; the result holds for those games alone",
            count(duel.distinct_sets(), "set")
        ));
    }
    for (name, games) in names.iter().zip(&duel.disqualifications) {
        let Some(Disqualification { account, seed, players }) = games.first() else { continue };
        let programs: Vec<&str> = players.iter().map(|&who| &*names[who]).collect();
        print(format!(
            "{name} was disqualified in {}, first with {account}\n  \
             to see that game, give `shiai play` these: {} --seed {seed}",
            count(games.len(), "game"),
            programs.join(" ")
        ))?;
    }
    Ok(())
}
