//! A compiled player that answers at once, and the least that it takes to play a game with it.

use std::fs::Permissions;
use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::json;
use shiai_rules::Step;
use shiai_sandbox::{Core, Cores};

use crate::rig::{GAME, Place, tool};
use crate::round_of;

pub const TURNS: u32 = 192;

/// Its folder, with `run.sh` and the executable `player`.
pub struct Instant(pub PathBuf);

impl Instant {
    pub fn build(place: &Place) -> Self {
        place.write("instant.c", include_str!("instant.c"));
        let script = place.write("instant/run.sh", "./player\n");
        std::fs::set_permissions(script, Permissions::from_mode(0o755)).unwrap();
        let built = place.program("cc").args(["-O2", "-o", "instant/player", "instant.c"]).status();
        assert!(built.unwrap().success(), "cannot compile the player");
        Self(place.path("instant"))
    }

    pub fn round(&self, entrants: usize, sections: u32, rules: &str) -> String {
        round_of((0..entrants).map(|_| self.0.display().to_string()), sections, rules)
    }

    /// Runs in its folder, and without Cargo's library path, which slows every start down.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(tool(program));
        command.env_clear().env("PATH", "/usr/bin:/bin").current_dir(&self.0).stdin(Stdio::null());
        command
    }
}

/// Pins this thread, and with it the processes that it starts.
pub fn one_core() -> Core {
    Cores::detect().unwrap().take(0, || false).unwrap().unwrap()
}

/// A game over bare pipes. Its messages are made beforehand, and its replies are not looked at.
pub struct Floor {
    command: Command,
    /// Each seat and message, and whether a reply is due.
    steps: Vec<(usize, Vec<u8>, bool)>,
}

impl Floor {
    pub fn new(player: &Instant, turns: u32) -> Self {
        let mut play = shiai_rules::game(GAME).unwrap().start(&json!({"turns": turns})).unwrap();
        let next = || match play.step()? {
            Step::Tell { seat, message } => Some((seat, message, false)),
            Step::Ask(ask) => {
                play.reply("0", Duration::ZERO).unwrap();
                Some((ask.seat, ask.message, true))
            }
        };
        let mut command = player.command("sh");
        command.arg("run.sh").stdin(Stdio::piped()).stdout(Stdio::piped());
        Self { command, steps: std::iter::from_fn(next).collect() }
    }

    pub fn play(&mut self) {
        let mut seats = [(); 6].map(|()| self.command.spawn().unwrap());
        for (seat, message, is_ask) in &self.steps {
            let (seat, mut reply) = (&mut seats[*seat], [0; 64]);
            seat.stdin.as_mut().unwrap().write_all(message).unwrap();
            if *is_ask {
                let length = seat.stdout.as_mut().unwrap().read(&mut reply).unwrap();
                assert!(reply[..length].ends_with(b"0\n"));
            }
        }
        assert!(seats.iter_mut().all(|seat| seat.wait().unwrap().success()));
    }
}
