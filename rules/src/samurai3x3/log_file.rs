//! What the editions' logs share. Above all, telling whose log a text is, even a damaged one.

use std::fmt;
use std::time::Duration;

use serde::Deserializer;
use serde::de::{DeserializeOwned, IgnoredAny, MapAccess, Visitor};

use crate::{BadLog, Play, Turn};

/// The reason for an imported fault.
pub(crate) const NO_CAUSE: &str =
    "the official log has the seat disqualified, and does not tell why";

/// Ten times the log of the longest game.
const MAX_BYTES: usize = 4 << 20;

/// No log has nearly as many.
const MAX_KEYS: usize = 64;

/// The top-level keys of a JSON object, as far as it can be read.
#[derive(Default)]
pub(crate) struct Outline {
    keys: Vec<String>,
    /// The object is well formed to its end.
    pub whole: bool,
}

impl Outline {
    /// `None` if the text is no object, or has the key of a Dig Here log or of a shiai game file.
    pub fn of(text: &str) -> Option<Self> {
        let mut outline = Self::default();
        let head = &text.as_bytes()[..text.len().min(MAX_BYTES)];
        let read = serde_json::Deserializer::from_slice(head).deserialize_map(&mut outline);
        outline.whole = read.is_ok();
        let foreign = outline.keys.is_empty() || outline.has("field") || outline.has("record");
        (!foreign).then_some(outline)
    }

    pub fn has(&self, key: &str) -> bool {
        self.keys.iter().any(|known| known == key)
    }
}

impl<'de> Visitor<'de> for &mut Outline {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key()? {
            if self.keys.len() < MAX_KEYS {
                self.keys.push(key);
            }
            map.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}

/// Some editors put a byte order mark first.
pub(crate) fn without_mark(text: &str) -> &str {
    text.strip_prefix('\u{feff}').unwrap_or(text)
}

pub(crate) fn bounded(text: &str) -> Result<&str, BadLog> {
    if text.len() > MAX_BYTES {
        return Err(BadLog(format!("the log is over the limit of {} MiB", MAX_BYTES >> 20)));
    }
    Ok(text)
}

/// The error names the line and the column.
pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T, BadLog> {
    serde_json::from_str(bounded(text)?).map_err(|error| {
        let state = if error.is_eof() { "cut short" } else { "damaged" };
        BadLog(format!("the log is {state}: {error}"))
    })
}

/// Plays one exchange of a record. Returns the reply, unless the exchange puts its seat out.
pub(crate) fn pass_on<'a>(play: &mut dyn Play, exchange: &'a Turn) -> Option<&'a str> {
    let Some(reply) = &exchange.reply else {
        play.fault();
        return None;
    };
    play.reply(reply, Duration::ZERO).ok().map(|()| reply.as_str())
}
