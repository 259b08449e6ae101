//! What an organiser may choose. A tournament adds nothing, so this is also a game's setup.

use std::time::Duration;

use serde_json::{Value, json};

use crate::SetupError;
use crate::keys::Keys;
use crate::samurai3x3::limit::{LIMITS_MS, limit_ms};

/// The turns in which each samurai may act once.
pub(super) const PERIOD: u32 = 6;

#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub turns: u32,
    pub ack_ms: u32,
    pub turn_ms: u32,
}

impl Settings {
    const CONTEST: Self = Self { turns: 96, ack_ms: 10_000, turn_ms: 200 };

    pub fn parse(given: &Value) -> Result<Self, SetupError> {
        let keys = Keys::new(given, &["turns", "ack_ms", "turn_ms"])?;
        Ok(Self {
            turns: keys.integer("turns", PERIOD..=1008, PERIOD)?.unwrap_or(Self::CONTEST.turns),
            ack_ms: keys.integer("ack_ms", LIMITS_MS, 1)?.unwrap_or(Self::CONTEST.ack_ms),
            turn_ms: keys.integer("turn_ms", LIMITS_MS, 1)?.unwrap_or(Self::CONTEST.turn_ms),
        })
    }

    pub fn drill(limit: Duration) -> Self {
        Self { turns: 2 * PERIOD, turn_ms: limit_ms(limit), ..Self::CONTEST }
    }

    pub fn to_json(self) -> Value {
        json!({"turns": self.turns, "ack_ms": self.ack_ms, "turn_ms": self.turn_ms})
    }
}
