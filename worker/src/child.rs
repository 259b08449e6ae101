//! The roles in which this executable runs inside a sandbox.

use shiai_sandbox::Command;

/// The variable that holds a seat's seed.
pub(crate) const SEED: &str = "SHIAI_SEED";

const HOUSE: &str = "--be-house-player";
const BUSY: &str = "--be-busy";
const PROBE: &str = "--be-probe";

pub(crate) fn house_player(game: &str, name: &str) -> Command {
    Command::Own([HOUSE, game, name].map(String::from).into())
}

pub(crate) fn busy_process() -> Command {
    Command::Own(vec![BUSY.into()])
}

pub(crate) fn probe(name: &str, target: &str) -> Command {
    Command::Own([PROBE, name, target].map(String::from).into())
}

/// Never returns if this process was started as a launcher or for a role in a sandbox.
pub fn serve_if_child() {
    shiai_sandbox::serve_if_launcher();
    let arguments: Vec<_> = std::env::args_os().skip(1).take(4).collect();
    match arguments.iter().filter_map(|argument| argument.to_str()).collect::<Vec<_>>()[..] {
        [HOUSE, game, name] => {
            let seed = std::env::var(SEED).ok().and_then(|seed| seed.parse().ok());
            let outcome = shiai_bots::run(game, name, seed.unwrap_or_default());
            if let Err(error) = &outcome {
                eprintln!("house:{name}: {error}");
            }
            std::process::exit(i32::from(outcome.is_err()));
        }
        [PROBE, name, target] => std::process::exit(crate::doctor::probe::run(name, target)),
        [BUSY] => loop {
            std::hint::black_box(());
        },
        _ => {}
    }
}
