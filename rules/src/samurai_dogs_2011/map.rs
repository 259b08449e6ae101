//! A maze and where everybody starts, and its form in JSON.

use std::sync::LazyLock;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::{Cell, Direction, Grid, SEATS, SIZE, map_file};
use crate::SetupError;
use crate::keys::Keys;

pub(super) const MAP_KEYS: &[&str] = &["rows", "samurai", "dogs"];

pub(super) static DEFAULT_MAP: LazyLock<Map> = LazyLock::new(|| {
    map_file::read(include_str!("default.map")).expect("the default map is valid")
});

/// Where a figure stands, and which way it faces.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    pub cell: Cell,
    pub facing: Direction,
}

impl Pose {
    /// `[x, y, direction]`.
    pub fn numbers(self) -> [i64; 3] {
        [self.cell.x() as i64, self.cell.y() as i64, self.facing as i64]
    }

    fn start(grid: &Grid, taken: &[Self], [x, y, code]: [i64; 3]) -> Result<Self, String> {
        let cell = Cell::new(x, y).ok_or_else(|| {
            format!("the start ({x},{y}) is off the map; x and y go from 0 to {}", SIZE - 1)
        })?;
        if grid.is_wall(cell) {
            return Err(format!("the start ({x},{y}) must not be a wall"));
        }
        if taken.iter().any(|pose| pose.cell == cell) {
            return Err(format!("the start ({x},{y}) is taken; all eight must differ"));
        }
        let facing = Direction::ALL.into_iter().find(|&direction| direction as i64 == code);
        let facing = facing.ok_or_else(|| format!("a direction must be 0 to 3, not {code}"))?;
        Ok(Self { cell, facing })
    }
}

#[derive(Clone)]
pub(super) struct Map {
    pub grid: Grid,
    /// The starts, by seat.
    pub samurai: [Pose; SEATS],
    pub dogs: [Pose; SEATS],
}

impl Map {
    /// `starts` are in the order of the frames. An error has the place of the start at fault.
    pub fn new(grid: Grid, starts: [[i64; 3]; 2 * SEATS]) -> Result<Self, (usize, String)> {
        let mut poses = Vec::new();
        for (place, start) in starts.into_iter().enumerate() {
            poses.push(Pose::start(&grid, &poses, start).map_err(|cause| (place, cause))?);
        }
        let [samurai, dogs] = [0, 1].map(|kind| std::array::from_fn(|seat| poses[2 * seat + kind]));
        Ok(Self { grid, samurai, dogs })
    }

    /// Reads the [`MAP_KEYS`]. What is left out is as in the default map.
    pub fn read(keys: &Keys) -> Result<Self, SetupError> {
        let mut grid = DEFAULT_MAP.grid.clone();
        let rows = keys.get("rows", format_args!("{SIZE} strings"), decode::<[String; SIZE]>)?;
        for (y, row) in rows.iter().flatten().enumerate() {
            grid.set_row(y, row).map_err(|cause| invalid_item("rows", y, &cause))?;
        }
        let starts = |key, default: [Pose; SEATS]| {
            let given = keys.get(key, "four [x, y, direction] triples of integers", decode);
            given.map(|given| given.unwrap_or(default.map(Pose::numbers)))
        };
        let kinds = [starts("samurai", DEFAULT_MAP.samurai)?, starts("dogs", DEFAULT_MAP.dogs)?];
        Self::new(grid, std::array::from_fn(|place| kinds[place % 2][place / 2])).map_err(
            |(place, cause)| invalid_item(["samurai", "dogs"][place % 2], place / 2, &cause),
        )
    }

    pub fn to_json(&self) -> Value {
        json!({
            "rows": String::from_utf8_lossy(self.grid.text()).lines().collect::<Vec<_>>(),
            "samurai": self.samurai.map(Pose::numbers),
            "dogs": self.dogs.map(Pose::numbers),
        })
    }
}

/// An error about one item of the list under `key`.
pub(super) fn invalid_item(key: &str, index: usize, cause: &str) -> SetupError {
    SetupError { key: Some(key.into()), message: format!("{key}[{index}]: {cause}") }
}

fn decode<T: DeserializeOwned>(value: &Value) -> Option<T> {
    T::deserialize(value).ok()
}
