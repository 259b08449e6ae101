//! A field: how a game starts, as the `field` of a `.dighere` file gives it.

use std::fmt::Display;
use std::ops::RangeInclusive;

use serde::Serialize;
use serde_json::{Value, json};

use super::json::{array, integer, list, refusal};
use super::{Cell, Direction, Role};

/// The lengths that a field's edge may have.
pub const SIZES: RangeInclusive<i32> = 6..=32;
pub(super) const MAX_STEPS: i32 = 1000;
pub(super) const MAX_THINK_MS: i32 = 3_600_000;

/// On the sum and not on each amount, so that no redraw can exceed it.
const MAX_TREASURE: i32 = 1_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub(super) struct Agent {
    #[serde(flatten)]
    pub cell: Cell,
    /// Only viewers care.
    pub direction: Direction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Treasure {
    #[serde(flatten)]
    pub cell: Cell,
    /// Even, so that two samurai can share it.
    pub amount: i32,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Field {
    pub size: i32,
    pub steps: i32,
    #[serde(rename = "thinkTime")]
    pub think_ms: i32,
    pub agents: [Agent; 4],
    /// Players are told of holes and known treasure in the order of these lists.
    pub holes: Vec<Cell>,
    pub known: Vec<Treasure>,
    pub hidden: Vec<Treasure>,
}

impl Field {
    /// Unknown keys are ignored. Errors call the field `path`.
    pub fn parse(given: &Value, path: &str) -> Result<Self, String> {
        if !given.is_object() {
            return Err(refusal(given, path, "an object that describes a field"));
        }
        Self::read(given).map_err(|error| format!("{path}.{error}"))
    }

    pub fn to_json(&self) -> Value {
        json!(self)
    }

    /// The sum of known and hidden treasure.
    pub fn treasure(&self) -> i32 {
        self.known.iter().chain(&self.hidden).map(|treasure| treasure.amount).sum()
    }

    fn read(given: &Value) -> Result<Self, String> {
        let size = integer(&given["size"], "size", SIZES)?;
        let mut survey = Survey { size, taken: vec![false; (size * size) as usize], treasure: 0 };
        Ok(Self {
            size,
            steps: integer(&given["steps"], "steps", 1..=MAX_STEPS)?,
            think_ms: integer(&given["thinkTime"], "thinkTime", 1..=MAX_THINK_MS)?,
            agents: array(&given["agents"], "agents", |seat, agent| survey.agent(seat, agent))?,
            holes: survey.each(given, "holes", Survey::cell)?,
            known: survey.each(given, "known", Survey::treasure)?,
            hidden: survey.each(given, "hidden", Survey::treasure)?,
        })
    }
}

/// What has been read of a field so far.
struct Survey {
    size: i32,
    taken: Vec<bool>,
    treasure: i32,
}

impl Survey {
    fn each<T>(
        &mut self,
        field: &Value,
        key: &str,
        read: fn(&mut Self, &Value, &dyn Display) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let items = list(&field[key], key, self.taken.len())?.iter().enumerate();
        items.map(|(index, item)| read(self, item, &format_args!("{key}[{index}]"))).collect()
    }

    fn cell(&mut self, item: &Value, path: &dyn Display) -> Result<Cell, String> {
        let coordinate = |key| integer(&item[key], format_args!("{path}.{key}"), 0..=self.size - 1);
        let cell = Cell::new(coordinate("x")?, coordinate("y")?);
        if std::mem::replace(&mut self.taken[cell.index(self.size)], true) {
            let rule = "agents, holes and treasures each need a cell of their own";
            return Err(format!("{path} is on {cell}, which is taken; {rule}"));
        }
        Ok(cell)
    }

    fn agent(&mut self, seat: usize, item: &Value) -> Result<Agent, String> {
        let cell = self.cell(item, &format_args!("agents[{seat}]"))?;
        // No rule depends on it, so one that the contest's viewer cannot draw just becomes south.
        let direction =
            Role::of(seat).directions().find(|known| item["direction"] == known.number());
        Ok(Agent { cell, direction: direction.unwrap_or_default() })
    }

    fn treasure(&mut self, item: &Value, path: &dyn Display) -> Result<Treasure, String> {
        let cell = self.cell(item, path)?;
        let amount = integer(&item["amount"], format_args!("{path}.amount"), 2..=MAX_TREASURE)?;
        if amount % 2 != 0 {
            return Err(format!("{path}.amount must be even, not {amount}"));
        }
        self.treasure += amount;
        if self.treasure > MAX_TREASURE {
            return Err(format!("{path} takes the field's treasure over {MAX_TREASURE} in all"));
        }
        Ok(Treasure { cell, amount })
    }
}
