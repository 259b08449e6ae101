//! Export, import, verify, rerun, rewind, one game, and CSV.

mod archives;
mod one_game;
mod reruns;
mod rewinds;
mod sheets;
mod version_1;

use serde_json::Value;

use crate::rig::{Place, passer, tournament};

/// Begins each reply with 16 attacks, which are the same twice with a chance of 2^-32.
const DICE: &str =
    "for n in $(od -An -N16 -tu1 /dev/urandom); do printf '%s ' $((n % 4 + 1)); done";
/// The same as `SHIAI_SEED` says.
const SEEDED: &str = "printf '%s ' $((SHIAI_SEED % 4 + 1))";

/// Writes `cup.toml`, with house players and these entrants, each with what it does in a turn.
fn write_cup(place: &Place, entrants: usize, sections: u32, own: &[(&str, &str)]) -> String {
    let mut file = tournament("cup", entrants - own.len(), sections).replace("= 24", "= 12");
    for (number, (name, each_turn)) in own.iter().enumerate() {
        place.write(&format!("entry-{number}/run.sh"), passer("echo aside >&2", each_turn));
        file += &format!("[[entrant]]\nname = \"{name}\"\nprogram = \"entry-{number}\"\n");
    }
    place.write("cup.toml", &file);
    file
}

/// Plays it into the folder `state`, and returns its standings.
fn play_cup(place: &Place, entrants: usize, sections: u32, own: &[(&str, &str)]) -> Value {
    write_cup(place, entrants, sections, own);
    place.run("run cup.toml --state state").succeeded();
    place.standings("--state state")
}

fn digest(standings: &Value) -> &str {
    standings["digest"].as_str().unwrap()
}
