//! SamurAI 3x3 as played in the 2015-16 contest: six programs, one for each samurai.
//!
//! Seat `n` drives the samurai with id `n`. `docs/samurai3x3-2015.md` has the rules and protocol.

mod log;
mod message;
mod play;
mod reader;
mod reply;
mod settings;

use std::time::Duration;

use serde_json::{Value, json};

use crate::samurai3x3::SamuraiId;
use crate::{BadLog, Context, Game, Log, Play, SetupError};
use settings::{Settings, Setup};

/// The game `samurai3x3-2015`.
pub struct Samurai3x3;

impl Game for Samurai3x3 {
    fn id(&self) -> &'static str {
        "samurai3x3-2015"
    }

    fn rules_version(&self) -> u32 {
        1
    }

    fn seats(&self) -> &'static [usize] {
        &[0, 1, 2, 3, 4, 5]
    }

    fn sides(&self) -> Vec<usize> {
        SamuraiId::ALL.map(SamuraiId::side).to_vec()
    }

    fn seat_name(&self, seat: usize) -> String {
        let id = SamuraiId::ALL[seat];
        format!("side {} {}", id.side(), id.weapon().name())
    }

    fn settings(&self, given: &Value) -> Result<Value, SetupError> {
        Ok(Settings::parse(given)?.to_json())
    }

    fn drill_settings(&self, limit: Duration) -> Value {
        Settings::drill(limit).to_json()
    }

    fn setup(&self, settings: &Value, context: &Context) -> Value {
        let mut setup = settings.as_object().cloned().unwrap_or_default();
        setup.insert("ranks".into(), json!(by_seat(&context.ranks)));
        setup.insert("totals".into(), json!(by_seat(&context.totals)));
        setup.into()
    }

    fn start(&self, setup: &Value) -> Result<Box<dyn Play>, SetupError> {
        Ok(Box::new(play::Battle::new(Setup::parse(setup)?)))
    }

    fn read_log(&self, text: &str) -> Option<Result<Log, BadLog>> {
        log::read(text)
    }

    fn write_log(&self, log: &Log) -> Option<String> {
        log::write(log)
    }
}

/// A game outside any tournament has an empty context, which means zeros.
fn by_seat<T: Copy + Default>(values: &[T]) -> [T; 6] {
    std::array::from_fn(|seat| values.get(seat).copied().unwrap_or_default())
}
