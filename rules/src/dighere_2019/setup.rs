//! What fixes one game.

use serde_json::{Value, json};

use super::field::{Field, MAX_STEPS, MAX_THINK_MS};
use super::generator::generate;
use crate::SetupError;
use crate::keys::Keys;

pub(super) const MAX_STEP_MS: i32 = 600_000;

pub(super) struct Setup {
    pub field: Field,
    /// A cap on each reply after a seat's first, or 0.
    pub step_ms: i32,
}

impl Setup {
    pub fn parse(given: &Value) -> Result<Self, SetupError> {
        let pace = Pace::read(&Keys::new(given, &[&["field"], Pace::KEYS].concat())?)?;
        let field = given.get("field").map_or_else(|| Ok(generate(0)), parse_field)?;
        Ok(pace.on(field))
    }

    pub fn to_json(&self) -> Value {
        json!({"field": self.field, "step_ms": self.step_ms})
    }
}

/// The keys that settings and setups share. Each is 0 to leave a field as it is.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub steps: i32,
    pub think_ms: i32,
    pub step_ms: i32,
}

impl Pace {
    pub const KEYS: &[&str] = &["steps", "think_ms", "step_ms"];

    pub fn read(keys: &Keys) -> Result<Self, SetupError> {
        let up_to = |key, most: i32| {
            keys.integer(key, 0..=most.cast_unsigned(), 1).map(|n| n.map_or(0, u32::cast_signed))
        };
        Ok(Self {
            steps: up_to("steps", MAX_STEPS)?,
            think_ms: up_to("think_ms", MAX_THINK_MS)?,
            step_ms: up_to("step_ms", MAX_STEP_MS)?,
        })
    }

    pub fn on(self, field: Field) -> Setup {
        let or = |given, own| if given == 0 { own } else { given };
        let (steps, think_ms) = (or(self.steps, field.steps), or(self.think_ms, field.think_ms));
        Setup { field: Field { steps, think_ms, ..field }, step_ms: self.step_ms }
    }
}

/// Reads a `.dighere` file, or a setup whose `field` is either a field or such a file.
pub(super) fn read(text: &str) -> Result<Value, SetupError> {
    let mut given = super::json::parse(text).map_err(keyless)?;
    if given.get("filetype").or(given.get("plays")).is_some() {
        given = json!({"field": given["field"].take()});
    }
    if let Some(field) = given.get_mut("field") {
        let inner = field.get("field").filter(|_| field.get("size").is_none());
        *field = parse_field(inner.unwrap_or(field))?.to_json();
    }
    Setup::parse(&given).map(|_| given)
}

pub(super) fn keyless(message: String) -> SetupError {
    SetupError { key: None, message }
}

fn parse_field(given: &Value) -> Result<Field, SetupError> {
    Field::parse(given, "field")
        .map_err(|message| SetupError { key: Some("field".into()), message })
}
