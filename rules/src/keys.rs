//! Reads settings or a setup key by key, so that every error names its key.

use std::ops::RangeInclusive;

use serde_json::{Map, Value};

use crate::SetupError;

/// A JSON object with no unknown key.
pub(crate) struct Keys<'a>(&'a Map<String, Value>);

impl<'a> Keys<'a> {
    pub fn new(given: &'a Value, known: &[&str]) -> Result<Self, SetupError> {
        let Some(object) = given.as_object() else {
            let message = format!("expected an object of keys and values, not {}", excerpt(given));
            return Err(SetupError { key: None, message });
        };
        if let Some(key) = object.keys().find(|key| !known.contains(&key.as_str())) {
            let name = excerpt(&key.as_str().into());
            let message = format!("unknown key {name}; the known keys are {}", known.join(", "));
            return Err(SetupError { key: Some(key.clone()), message });
        }
        Ok(Self(object))
    }

    /// The key's value if it has one. What `convert` refuses is reported as not being `expected`.
    pub fn get<T>(
        &self,
        key: &str,
        expected: impl std::fmt::Display,
        convert: impl FnOnce(&Value) -> Option<T>,
    ) -> Result<Option<T>, SetupError> {
        let Some(value) = self.0.get(key) else { return Ok(None) };
        let refusal = || invalid(key, &format!("must be {expected}, not {}", excerpt(value)));
        convert(value).map(Some).ok_or_else(refusal)
    }

    /// An integer within `range` that is a multiple of `step`.
    pub fn integer(
        &self,
        key: &str,
        range: RangeInclusive<u32>,
        step: u32,
    ) -> Result<Option<u32>, SetupError> {
        let kind = match step {
            1 => "an integer".to_owned(),
            2 => "an even integer".to_owned(),
            _ => format!("a multiple of {step}"),
        };
        self.get(key, format_args!("{kind} from {} to {}", range.start(), range.end()), |value| {
            let number = u32::try_from(value.as_u64()?).ok()?;
            (range.contains(&number) && number.is_multiple_of(step)).then_some(number)
        })
    }
}

/// An error whose sentence is the key followed by `complaint`.
pub(crate) fn invalid(key: &str, complaint: &str) -> SetupError {
    SetupError { key: Some(key.to_owned()), message: format!("{key} {complaint}") }
}

/// A value as JSON, cut short enough for a sentence.
fn excerpt(value: &Value) -> String {
    let text = value.to_string();
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}
