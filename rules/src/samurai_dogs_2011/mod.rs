//! The game of the 2011 contest: four programs, each steering a samurai and a dog through a maze.
//!
//! `docs/samurai-dogs-2011.md` has the rules and protocol.

mod clock;
mod field;
mod grid;
mod map;
mod map_file;
mod message;
mod order;
mod picture;
mod play;
mod reader;
mod settings;

use std::time::Duration;

use serde_json::Value;

use crate::{Boards, Context, Game, Play, SetupError};
pub use field::{LOOT_DIVISOR, State};
pub use grid::{Bonus, Cell, Direction, Grid, SIZE};
pub use order::Order;
use settings::Setup;

/// Each player has one seat.
pub const SEATS: usize = 4;

/// The frames of a turn: samurai 0, dog 0, samurai 1 and so on.
pub const FRAMES: u32 = 2 * SEATS as u32;

/// The game `samurai-dogs-2011`.
pub struct SamuraiDogs;

impl Game for SamuraiDogs {
    fn id(&self) -> &'static str {
        "samurai-dogs-2011"
    }

    fn rules_version(&self) -> u32 {
        1
    }

    fn seats(&self) -> &'static [usize] {
        &[0, 1, 2, 3]
    }

    fn seat_name(&self, seat: usize) -> String {
        format!("player {seat}")
    }

    fn settings(&self, given: &Value) -> Result<Value, SetupError> {
        settings::complete(given)
    }

    fn drill_settings(&self, limit: Duration) -> Value {
        settings::drill(limit)
    }

    fn setup(&self, settings: &Value, context: &Context) -> Value {
        settings::setup(settings, context)
    }

    fn start(&self, setup: &Value) -> Result<Box<dyn Play>, SetupError> {
        Ok(Box::new(play::Chase::new(Setup::parse(setup)?)))
    }

    fn boards(&self) -> Option<Boards> {
        Some(Boards { key: "maps", extension: "map", read: read_map, write: write_map })
    }

    fn read_setup(&self, text: &str) -> Result<Value, SetupError> {
        let text = text.trim_start_matches(map_file::BYTE_ORDER_MARK);
        if !text.trim_start().starts_with('{') {
            return read_map(text);
        }
        let setup = serde_json::from_str(text).map_err(|error| SetupError {
            key: None,
            message: format!("this is not JSON: {error}"),
        })?;
        Setup::parse(&setup).map(|_| setup)
    }
}

fn read_map(text: &str) -> Result<Value, SetupError> {
    map_file::read(text).map(|map| map.to_json())
}

fn write_map(setup: &Value) -> String {
    Setup::parse(setup).map(|setup| map_file::write(&setup.map)).unwrap_or_default()
}
