//! `cargo bench --bench ratios [-- PART...]` measures each thing beside its yardstick, in one run.
//! `docs/performance.md` has the methods and the figures.

mod checking;
mod endurance;
mod games;
mod instant;
mod pages;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../tests/commands/rig/mod.rs"]
mod rig;
mod rounds;
mod sandbox;
mod simulated;

use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use clap::{Parser, ValueEnum};

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Part {
    Game,
    Sandbox,
    Turn,
    Dispatch,
    Scale,
    Endurance,
    Verify,
    Leaderboard,
    Viewers,
}

#[derive(Parser)]
struct Arguments {
    /// The parts to run [default: all]
    parts: Vec<Part>,
    /// The 2015 contest's own gameManager, with its full path
    #[arg(long, value_name = "COMMAND", value_parser = games::Manager::parse)]
    manager: Option<games::Manager>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

static MISSED: AtomicBool = AtomicBool::new(false);

fn main() -> ExitCode {
    shiai_worker::serve_if_child();
    let Arguments { parts, manager, .. } = Arguments::parse();
    for part in if parts.is_empty() { Part::value_variants() } else { &parts } {
        println!("{}", format!("{part:?}").to_lowercase());
        match part {
            Part::Game => games::compare(manager.as_ref()),
            Part::Sandbox => sandbox::start_and_end(),
            Part::Turn => sandbox::turn(),
            Part::Dispatch => rounds::dispatch(),
            Part::Scale => rounds::scale(),
            Part::Endurance => endurance::worker(),
            Part::Verify => checking::verify(),
            Part::Leaderboard => pages::leaderboard(),
            Part::Viewers => pages::viewers(),
        }
    }
    u8::from(MISSED.load(Ordering::Relaxed)).into()
}

/// The file of a 2015 tournament named `round`.
fn round_of(programs: impl Iterator<Item = String>, sections: u32, rules: &str) -> String {
    let entrant = |(number, program)| {
        format!("[[entrant]]\nname = \"bot-{number}\"\nprogram = \"{program}\"\n")
    };
    format!(
        "name = \"round\"\ngame = \"{}\"\n[format]\nkind = \"sections\"\nsections = {sections}\n\
         [rules]\n{rules}\n{}",
        rig::GAME,
        programs.enumerate().map(entrant).collect::<String>()
    )
}

/// The same among house players that answer at once, and at random.
fn round(entrants: usize, sections: u32, rules: &str) -> String {
    round_of((0..entrants).map(|_| "house:random".into()), sections, rules)
}

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// What `work` takes on average, in `times` runs.
fn seconds_each(times: u32, mut work: impl FnMut()) -> f64 {
    seconds(|| (0..times).for_each(|_| work())) / f64::from(times)
}

fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The pair with the median ratio. The host's speed drifts, so only neighbours in time compare.
fn median_pair(pairs: impl IntoIterator<Item = [f64; 2]>) -> [f64; 2] {
    let mut pairs: Vec<_> = pairs.into_iter().collect();
    pairs.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    pairs[pairs.len() / 2]
}

/// The number of a field in a process's `status`, which for memory is in KiB.
fn status_of(process: u32, field: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(field)?.strip_prefix(':'));
    line.unwrap().trim_end_matches("kB").trim().parse().unwrap()
}

fn report(what: &str, figure: String, target: &str, is_met: bool) {
    MISSED.fetch_or(!is_met, Ordering::Relaxed);
    println!("  {what}: {figure} ({} {target})", if is_met { "meets" } else { "MISSES" });
}
