//! `cargo bench --bench ratios [-- PART...]` measures each thing beside its yardstick, in one run.
//! `docs/performance.md` has the figures.

mod checking;
mod pages;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../tests/commands/rig/mod.rs"]
mod rig;

use std::process::ExitCode;
use std::time::Instant;

const PARTS: [(&str, fn()); 3] = [
    ("verify", checking::verify),
    ("leaderboard", pages::leaderboard),
    ("viewers", pages::viewers),
];

fn main() -> ExitCode {
    // Cargo adds `--bench`.
    let asked: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let names = PARTS.map(|(name, _)| name);
    if let Some(unknown) = asked.iter().find(|word| !names.contains(&word.as_str())) {
        eprintln!(
            "error: there is no part {unknown:?}\n  help: the parts are {}",
            names.join(", ")
        );
        return ExitCode::from(2);
    }
    for (name, part) in PARTS {
        if asked.is_empty() || asked.iter().any(|word| word == name) {
            println!("{name}");
            part();
        }
    }
    ExitCode::SUCCESS
}

/// A tournament of the 2015 game among house players that answer at once, and at random.
fn round(entrants: usize, sections: u32, rules: &str) -> String {
    let entrant =
        |number| format!("[[entrant]]\nname = \"bot-{number}\"\nprogram = \"house:random\"\n");
    format!(
        "name = \"round\"\ngame = \"{}\"\n[format]\nkind = \"sections\"\nsections = {sections}\n\
         [rules]\n{rules}\n{}",
        rig::GAME,
        (0..entrants).map(entrant).collect::<String>()
    )
}

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn report(what: &str, figure: String, target: &str, is_met: bool) {
    println!("  {what}: {figure} ({} {target})", if is_met { "meets" } else { "MISSES" });
}
