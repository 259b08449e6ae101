//! What an organiser may choose, and what of it fixes one game.

use std::ops::RangeInclusive;
use std::time::Duration;

use serde_json::{Value, json};

use super::SEATS;
use super::map::{DEFAULT_MAP, MAP_KEYS, Map, invalid_item};
use crate::keys::Keys;
use crate::{Context, SetupError};

/// The keys that settings and setups share.
const SHARED_KEYS: &[&str] = &["turns", "order_ms", "overtime_ms", "start_ms", "sudden_death"];

const DEFAULT_TURNS: u32 = 200;
const TURNS: RangeInclusive<u32> = 1..=2000;
const MAX_MS: u32 = 600_000;

/// The most items in `maps` or `turns`.
const MAX_ITEMS: usize = 1000;

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub order_ms: u32,
    pub overtime_ms: u32,
    pub start_ms: u32,
}

impl Limits {
    fn read(keys: &Keys) -> Result<Self, SetupError> {
        Ok(Self {
            order_ms: keys.integer("order_ms", 1..=MAX_MS, 1)?.unwrap_or(1000),
            overtime_ms: keys.integer("overtime_ms", 0..=MAX_MS, 1)?.unwrap_or(10_000),
            start_ms: keys.integer("start_ms", 0..=MAX_MS, 1)?.unwrap_or(0),
        })
    }
}

/// Everything that fixes one game.
pub(super) struct Setup {
    pub map: Map,
    pub turns: u32,
    pub limits: Limits,
    pub sudden_death: bool,
    /// By seat.
    pub untimed: [bool; SEATS],
}

impl Setup {
    pub fn parse(given: &Value) -> Result<Self, SetupError> {
        let keys = Keys::new(given, &[MAP_KEYS, SHARED_KEYS, &["untimed"]].concat())?;
        Ok(Self {
            map: Map::read(&keys)?,
            turns: keys.integer("turns", TURNS, 1)?.unwrap_or(DEFAULT_TURNS),
            limits: Limits::read(&keys)?,
            sudden_death: read_sudden_death(&keys)?,
            untimed: keys.get("untimed", "a list of seats from 0 to 3", seats)?.unwrap_or_default(),
        })
    }
}

/// Checks settings and fills in every default.
pub(super) fn complete(given: &Value) -> Result<Value, SetupError> {
    let keys = Keys::new(given, &[&["maps"], SHARED_KEYS].concat())?;
    let (maps, turns) = (read_maps(&keys)?, read_turns(&keys)?);
    Ok(to_json(maps, turns, Limits::read(&keys)?, read_sudden_death(&keys)?))
}

pub(super) fn drill(limit: Duration) -> Value {
    let order_ms = limit.as_micros().div_ceil(1000).clamp(1, MAX_MS.into()) as u32;
    to_json(Vec::new(), 3.into(), Limits { order_ms, overtime_ms: 0, start_ms: 5000 }, false)
}

/// The setup holds its map even if that is the default, so that a record stands on its own.
pub(super) fn setup(settings: &Value, context: &Context) -> Value {
    let pick = |list: &Value| {
        let items = list.as_array()?;
        items.get((context.board as usize).checked_rem(items.len())?).cloned()
    };
    let mut setup =
        pick(&settings["maps"]).filter(Value::is_object).unwrap_or_else(|| DEFAULT_MAP.to_json());
    for &key in SHARED_KEYS {
        if let Some(value) = settings.get(key) {
            setup[key] = pick(value).unwrap_or_else(|| value.clone());
        }
    }
    if context.decisive {
        setup["sudden_death"] = true.into();
    }
    setup["untimed"] = (0..SEATS).filter(|seat| context.untimed.contains(seat)).collect();
    setup
}

fn to_json(maps: Vec<Value>, turns: Value, limits: Limits, sudden_death: bool) -> Value {
    json!({
        "maps": maps,
        "turns": turns,
        "order_ms": limits.order_ms,
        "overtime_ms": limits.overtime_ms,
        "start_ms": limits.start_ms,
        "sudden_death": sudden_death,
    })
}

fn read_maps(keys: &Keys) -> Result<Vec<Value>, SetupError> {
    let list = |value: &Value| value.as_array().filter(|maps| maps.len() <= MAX_ITEMS).cloned();
    let maps = keys.get("maps", format_args!("a list of at most {MAX_ITEMS} maps"), list)?;
    let complete = |(index, given)| {
        let map = Keys::new(given, MAP_KEYS).and_then(|keys| Map::read(&keys));
        map.map(|map| map.to_json()).map_err(|error| invalid_item("maps", index, &error.message))
    };
    maps.iter().flatten().enumerate().map(complete).collect()
}

fn read_turns(keys: &Keys) -> Result<Value, SetupError> {
    let is_count = |value: &Value| {
        let count = value.as_u64().and_then(|count| u32::try_from(count).ok());
        count.is_some_and(|count| TURNS.contains(&count))
    };
    let (min, max) = TURNS.into_inner();
    let expected = format!("an integer from {min} to {max}, or a list of 1 to {MAX_ITEMS} such");
    let turns = keys.get("turns", expected, |value| {
        let valid = match value.as_array() {
            Some(items) => (1..=MAX_ITEMS).contains(&items.len()) && items.iter().all(is_count),
            None => is_count(value),
        };
        valid.then(|| value.clone())
    })?;
    Ok(turns.unwrap_or(DEFAULT_TURNS.into()))
}

fn read_sudden_death(keys: &Keys) -> Result<bool, SetupError> {
    Ok(keys.get("sudden_death", "true or false", Value::as_bool)?.unwrap_or(false))
}

fn seats(list: &Value) -> Option<[bool; SEATS]> {
    let mut listed = [false; SEATS];
    for seat in list.as_array()? {
        *listed.get_mut(usize::try_from(seat.as_u64()?).ok()?)? = true;
    }
    Some(listed)
}
