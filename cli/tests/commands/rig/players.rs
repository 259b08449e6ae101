//! Programs for tests, in shell.

use super::{GAME, Place};

/// Clocks that no busy machine runs out.
pub const GENEROUS: &str = r#"{"turns": 24, "turn_ms": 60000, "ack_ms": 60000}"#;

/// Runs `prelude`, answers the greeting, and then runs `each_turn` and passes in every turn.
pub fn passer(prelude: &str, each_turn: &str) -> String {
    format!(
        "{prelude}\necho 0\nwhile read -r line; do\n  \
         case $line in '# Battle field'*) {each_turn}\n  echo 0;; esac\ndone\n"
    )
}

impl Place {
    /// The arguments of a game with `program` in seat 0, and house players in the other seats.
    pub fn game_of(&self, program: &str, setup: &str) -> String {
        self.write("setup.json", setup);
        format!("play {GAME} {program}{} --setup setup.json", " house:greedy".repeat(5))
    }
}
