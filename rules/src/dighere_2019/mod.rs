//! SamurAI Dig Here as played in the 2019-20 contest: two programs, each run as a samurai and a dog.
//!
//! Seat `n` drives agent `n`. `docs/dighere-2019.md` has the rules, the protocol and the files.

mod cell;
mod export;
mod field;
mod generator;
mod import;
mod json;
mod message;
mod picture;
mod plan;
mod play;
mod reader;
mod redraw;
mod settings;
mod setup;
mod state;

use std::time::Duration;

use serde_json::{Value, json};

use crate::{BadLog, Boards, Context, Game, Log, Play, SetupError};
pub use cell::{Cell, Direction};
use field::Field;
pub use field::{SIZES, Treasure};
pub use plan::{Plan, Role};
use settings::Settings;
use setup::Setup;

/// How a `.dighere` file names its kind.
const FILETYPE: &str = "SamurAI Dig Here Game Log";

/// By team.
const COLOURS: [&str; 2] = ["red", "blue"];

/// The game `dighere-2019`.
pub struct DigHere;

impl Game for DigHere {
    fn id(&self) -> &'static str {
        "dighere-2019"
    }

    fn rules_version(&self) -> u32 {
        1
    }

    fn seats(&self) -> &'static [usize] {
        &[0, 1, 0, 1]
    }

    fn seat_name(&self, seat: usize) -> String {
        format!("{} {}", COLOURS[seat % 2], Role::of(seat).name())
    }

    fn settings(&self, given: &Value) -> Result<Value, SetupError> {
        Settings::parse(given)?.to_json()
    }

    fn drill_settings(&self, limit: Duration) -> Value {
        settings::drill(limit)
    }

    fn setup(&self, settings: &Value, context: &Context) -> Value {
        // Invalid settings are passed on, for `start` to refuse.
        Settings::parse(settings)
            .and_then(|settings| settings.setup(context))
            .map_or_else(|_| settings.clone(), |setup| setup.to_json())
    }

    fn start(&self, setup: &Value) -> Result<Box<dyn Play>, SetupError> {
        Ok(Box::new(play::Hunt::new(&Setup::parse(setup)?)))
    }

    fn customs(&self) -> Value {
        json!({"filler": "house:greedy", "tie_breaks": ["difference", "lot"], "replays": 1})
    }

    fn boards(&self) -> Option<Boards> {
        Some(Boards {
            key: "fields",
            extension: "dighere",
            read: |text| {
                let field =
                    json::parse(text).and_then(|file| Field::parse(&file["field"], "field"));
                field.map(|field| field.to_json()).map_err(setup::keyless)
            },
            write: export::field_file,
        })
    }

    fn read_setup(&self, text: &str) -> Result<Value, SetupError> {
        setup::read(text)
    }

    fn read_log(&self, text: &str) -> Option<Result<Log, BadLog>> {
        import::log(text)
    }

    fn write_log(&self, log: &Log) -> Option<String> {
        export::log_file(log)
    }
}
