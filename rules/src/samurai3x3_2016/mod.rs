//! SamurAI 3x3 as played in the 2016-17 contest: two programs, one for each army.
//!
//! Seat `n` commands side `n`. `docs/samurai3x3-2016.md` has the rules and protocol.

mod log;
mod message;
mod opening;
mod play;
mod reader;
mod reply;
mod settings;

use std::time::Duration;

use serde_json::{Value, json};

use crate::{BadLog, Context, Game, Log, Play, SetupError};
pub use opening::opening;
pub use reply::code;
use settings::Settings;

/// The game `samurai3x3-2016`.
pub struct Samurai3x3;

impl Game for Samurai3x3 {
    fn id(&self) -> &'static str {
        "samurai3x3-2016"
    }

    fn rules_version(&self) -> u32 {
        1
    }

    fn seats(&self) -> &'static [usize] {
        &[0, 1]
    }

    fn seat_name(&self, seat: usize) -> String {
        format!("side {seat}")
    }

    fn settings(&self, given: &Value) -> Result<Value, SetupError> {
        Ok(Settings::parse(given)?.to_json())
    }

    fn drill_settings(&self, limit: Duration) -> Value {
        Settings::drill(limit).to_json()
    }

    fn setup(&self, settings: &Value, _context: &Context) -> Value {
        settings.clone()
    }

    fn start(&self, setup: &Value) -> Result<Box<dyn Play>, SetupError> {
        Ok(Box::new(play::Battle::new(Settings::parse(setup)?)))
    }

    fn customs(&self) -> Value {
        json!({"forfeit": true})
    }

    fn read_log(&self, text: &str) -> Option<Result<Log, BadLog>> {
        log::read(text)
    }

    fn write_log(&self, log: &Log) -> Option<String> {
        log::write(log)
    }
}
