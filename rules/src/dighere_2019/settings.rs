//! What an organiser may choose, and how that gives each game its field.

use std::time::Duration;

use serde_json::{Value, json};

use super::field::{Agent, Field};
use super::generator::generate;
use super::json::list;
use super::redraw::redraw;
use super::setup::{MAX_STEP_MS, Pace, Setup};
use super::{Cell, Treasure};
use crate::keys::Keys;
use crate::random::Random;
use crate::{Context, SetupError};

/// This many of the fullest fields are under 6 MiB of JSON.
const MAX_FIELDS: usize = 200;

pub(super) struct Settings<'a> {
    /// Each is checked only when it is wanted, since a game needs just one.
    fields: &'a [Value],
    redraw: bool,
    pace: Pace,
}

impl<'a> Settings<'a> {
    pub fn parse(given: &'a Value) -> Result<Self, SetupError> {
        let keys = Keys::new(given, &[&["fields", "redraw"], Pace::KEYS].concat())?;
        let fields = given.get("fields").map(|fields| list(fields, "fields", MAX_FIELDS));
        Ok(Self {
            fields: fields.transpose().map_err(in_fields)?.unwrap_or_default(),
            redraw: keys.get("redraw", "true or false", Value::as_bool)?.unwrap_or(true),
            pace: Pace::read(&keys)?,
        })
    }

    /// Checks every field.
    pub fn to_json(&self) -> Result<Value, SetupError> {
        let fields = (0..self.fields.len()).map(|index| self.field(index));
        Ok(json!({
            "fields": fields.collect::<Result<Vec<_>, _>>()?,
            "redraw": self.redraw,
            "steps": self.pace.steps,
            "think_ms": self.pace.think_ms,
            "step_ms": self.pace.step_ms,
        }))
    }

    pub fn setup(&self, context: &Context) -> Result<Setup, SetupError> {
        let mut field = if self.fields.is_empty() {
            generate(context.shuffle ^ (u64::from(context.board) << 32))
        } else {
            let mut order: Vec<_> = (0..self.fields.len()).collect();
            Random::new(context.shuffle).shuffle(&mut order);
            self.field(order[context.board as usize % order.len()])?
        };
        if self.redraw {
            redraw(&mut field, context.seed);
        }
        Ok(self.pace.on(field))
    }

    fn field(&self, index: usize) -> Result<Field, SetupError> {
        Field::parse(&self.fields[index], &format!("fields[{index}]")).map_err(in_fields)
    }
}

fn in_fields(message: String) -> SetupError {
    SetupError { key: Some("fields".into()), message }
}

/// Each samurai starts amid treasure, so the score shows when it dropped out. There is too much
/// for the game to end early.
pub(super) fn drill(limit: Duration) -> Value {
    const STEPS: i32 = 5;
    let step_ms = limit.as_micros().div_ceil(1000).clamp(1, MAX_STEP_MS as u128) as i32;
    let starts = [(1, 1), (6, 6), (7, 0), (0, 7)].map(|(x, y)| Cell::new(x, y));
    let near = |cell: &Cell| starts[..2].iter().any(|samurai| samurai.touches(*cell));
    let field = Field {
        size: 8,
        steps: STEPS,
        think_ms: 5000 + (STEPS - 1) * step_ms,
        agents: starts.map(|cell| Agent { cell, ..Agent::default() }),
        holes: Vec::new(),
        known: Cell::all(8).filter(near).map(|cell| Treasure { cell, amount: 10 }).collect(),
        hidden: Vec::new(),
    };
    json!({"fields": [field], "redraw": false, "steps": 0, "think_ms": 0, "step_ms": step_ms})
}
