//! Reads the parts of a `.dighere` file. An error is a sentence that starts with the part's path.

use std::fmt::Display;
use std::ops::RangeInclusive;

use serde_json::Value;

/// Several times the longest log, even with indentation.
const MAX_MIB: usize = 4;

pub(super) fn parse(text: &str) -> Result<Value, String> {
    if text.len() > MAX_MIB << 20 {
        return Err(format!("the file is over {MAX_MIB} MiB, which no field or log needs"));
    }
    serde_json::from_str(without_mark(text)).map_err(|error| format!("this is not JSON: {error}"))
}

/// Editors on Windows may start a file with a byte order mark.
pub(super) fn without_mark(text: &str) -> &str {
    text.strip_prefix('\u{feff}').unwrap_or(text)
}

pub(super) fn integer(
    value: &Value,
    path: impl Display,
    range: RangeInclusive<i32>,
) -> Result<i32, String> {
    let number = value.as_i64().and_then(|number| i32::try_from(number).ok());
    number.filter(|number| range.contains(number)).ok_or_else(|| {
        refusal(value, path, format_args!("an integer from {} to {}", range.start(), range.end()))
    })
}

pub(super) fn list(value: &Value, path: impl Display, most: usize) -> Result<&[Value], String> {
    let items = value.as_array().filter(|items| items.len() <= most).map(Vec::as_slice);
    items.ok_or_else(|| refusal(value, path, format_args!("a list of at most {most}")))
}

/// A list of exactly `N` items, each converted by `read` with its index.
pub(super) fn array<T: Copy + Default, const N: usize>(
    value: &Value,
    path: impl Display,
    mut read: impl FnMut(usize, &Value) -> Result<T, String>,
) -> Result<[T; N], String> {
    let Some(items) = value.as_array().filter(|items| items.len() == N) else {
        return Err(refusal(value, path, format_args!("a list of {N}")));
    };
    let mut array = [T::default(); N];
    for (index, item) in items.iter().enumerate() {
        array[index] = read(index, item)?;
    }
    Ok(array)
}

pub(super) fn refusal(value: &Value, path: impl Display, expected: impl Display) -> String {
    let found = match value {
        Value::Null => return format!("{path} is missing; it must be {expected}"),
        Value::Bool(_) | Value::Number(_) => value.to_string(),
        Value::String(_) => "a string".into(),
        Value::Array(items) => format!("a list of {}", items.len()),
        Value::Object(_) => "an object".into(),
    };
    format!("{path} must be {expected}, not {found}")
}
