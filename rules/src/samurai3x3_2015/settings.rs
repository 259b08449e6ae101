//! What an organiser may choose, and what a tournament adds for one game.

use std::ops::RangeInclusive;
use std::time::Duration;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::SetupError;
use crate::keys::{Keys, invalid};
use crate::samurai3x3::limit::{LIMITS_MS, limit_ms};
use crate::samurai3x3::{Cell, Size};

const SETTINGS_KEYS: &[&str] =
    &["width", "height", "turns", "cure_period", "homes", "ack_ms", "turn_ms", "winning_points"];
const CONTEXT_KEYS: &[&str] = &["ranks", "totals"];

const LENGTHS: RangeInclusive<u32> = 10..=Size::MAX as u32;

pub(super) struct Settings {
    pub size: Size,
    pub turns: u32,
    pub cure_period: u32,
    pub homes: [Cell; 6],
    pub ack_ms: u32,
    pub turn_ms: u32,
    /// Even, so that a draw can halve it.
    pub winning_points: u32,
}

impl Default for Settings {
    /// The values of the contest.
    fn default() -> Self {
        let size = Size { width: 15, height: 15 };
        Self {
            size,
            turns: 192,
            cure_period: 20,
            homes: default_homes(size),
            ack_ms: 5000,
            turn_ms: 100,
            winning_points: 300,
        }
    }
}

impl Settings {
    pub fn parse(given: &Value) -> Result<Self, SetupError> {
        Self::read(&Keys::new(given, SETTINGS_KEYS)?)
    }

    pub fn drill(limit: Duration) -> Self {
        Self { turns: 24, turn_ms: limit_ms(limit), ..Self::default() }
    }

    pub fn to_json(&self) -> Value {
        json!({
            "width": self.size.width,
            "height": self.size.height,
            "turns": self.turns,
            "cure_period": self.cure_period,
            "homes": self.homes.map(|home| [home.x, home.y]),
            "ack_ms": self.ack_ms,
            "turn_ms": self.turn_ms,
            "winning_points": self.winning_points,
        })
    }

    fn read(keys: &Keys) -> Result<Self, SetupError> {
        let default = Self::default();
        let size = Size {
            width: keys.integer("width", LENGTHS, 1)?.map_or(default.size.width, u32::cast_signed),
            height: keys
                .integer("height", LENGTHS, 1)?
                .map_or(default.size.height, u32::cast_signed),
        };
        Ok(Self {
            size,
            turns: keys.integer("turns", 12..=1008, 12)?.unwrap_or(default.turns),
            cure_period: keys.integer("cure_period", 12..=48, 1)?.unwrap_or(default.cure_period),
            homes: read_homes(keys, size)?,
            ack_ms: keys.integer("ack_ms", LIMITS_MS, 1)?.unwrap_or(default.ack_ms),
            turn_ms: keys.integer("turn_ms", LIMITS_MS, 1)?.unwrap_or(default.turn_ms),
            winning_points: keys
                .integer("winning_points", 0..=1_000_000, 2)?
                .unwrap_or(default.winning_points),
        })
    }
}

/// Everything that fixes one game. Ranks and totals are by seat.
pub(super) struct Setup {
    pub settings: Settings,
    pub ranks: [u32; 6],
    pub totals: [i64; 6],
}

impl Setup {
    pub fn parse(given: &Value) -> Result<Self, SetupError> {
        let keys = Keys::new(given, &[SETTINGS_KEYS, CONTEXT_KEYS].concat())?;
        Ok(Self {
            settings: Settings::read(&keys)?,
            ranks: keys.get("ranks", "six integers from 0 to 4294967295", six)?.unwrap_or_default(),
            totals: keys.get("totals", "six 64-bit integers", six)?.unwrap_or_default(),
        })
    }

    pub fn to_json(&self) -> Value {
        let mut setup = self.settings.to_json();
        (setup["ranks"], setup["totals"]) = (json!(self.ranks), json!(self.totals));
        setup
    }
}

fn six<T: DeserializeOwned>(value: &Value) -> Option<[T; 6]> {
    Deserialize::deserialize(value).ok()
}

fn read_homes(keys: &Keys, size: Size) -> Result<[Cell; 6], SetupError> {
    let Some(pairs) = keys.get("homes", "six [x, y] pairs of integers", six)? else {
        return Ok(default_homes(size));
    };
    let homes = pairs.map(|(x, y)| Cell::new(x, y));
    for (seat, home @ Cell { x, y }) in homes.iter().enumerate() {
        if !size.on_border(*home) {
            let Size { width, height } = size;
            let rule = format!("must be on the border of the {width}x{height} board");
            return Err(invalid("homes", &format!("{rule}, and [{x}, {y}] is not")));
        }
        if homes[..seat].contains(home) {
            return Err(invalid("homes", &format!("must be distinct, and [{x}, {y}] is repeated")));
        }
    }
    Ok(homes)
}

/// The contest's layout, scaled to the board. A half turn swaps the sides, so neither is favoured.
fn default_homes(Size { width, height }: Size) -> [Cell; 6] {
    let (east, south) = (width - 1, height - 1);
    let first = [Cell::new(0, height / 3), Cell::new(0, south), Cell::new(east - width / 3, south)];
    let second = first.map(|home| Cell::new(east - home.x, south - home.y));
    [first[0], first[1], first[2], second[0], second[1], second[2]]
}
