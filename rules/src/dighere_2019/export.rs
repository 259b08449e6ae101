//! Writes `.dighere` files.

use std::time::Duration;

use serde_json::{Value, json};

use super::play::{Hunt, Played};
use super::setup::Setup;
use super::{FILETYPE, Plan};
use crate::{Log, Play};

/// A log with no plays. Empty for an invalid setup.
pub(super) fn field_file(setup: &Value) -> String {
    let file = |Setup { field, .. }| json!({"filetype": FILETYPE, "field": field, "plays": []});
    Setup::parse(setup).map(|setup| format!("{}\n", file(setup))).unwrap_or_default()
}

pub(super) fn log_file(Log { names, record }: &Log) -> Option<String> {
    let setup = Setup::parse(&record.setup).ok()?;
    let mut hunt = Hunt::new(&setup);
    for turn in &record.turns {
        match &turn.reply {
            Some(reply) => hunt.reply(reply, Duration::from_micros(turn.wall_us)).ok()?,
            None => hunt.fault(),
        }
    }
    let faults = hunt
        .out_at
        .iter()
        .zip(&record.seats)
        .map(|(step, seat)| step.map(|step| json!({"step": step, "verdict": seat.verdict})));
    let file = json!({
        "filetype": FILETYPE,
        "field": setup.field,
        "plays": hunt.history.iter().enumerate().map(play).collect::<Value>(),
        // What the contest's format has no place for. Its viewer ignores the key.
        "shiai": {"names": names, "step_ms": setup.step_ms, "faults": faults.collect::<Value>()},
    });
    Some(format!("{file}\n"))
}

fn play((step, played): (usize, &Played)) -> Value {
    json!({
        "step": step,
        "plans": played.plans.map(Plan::code),
        "actions": played.actions.map(Plan::code),
        "agents": played.agents,
        "scores": played.scores,
        "timeLeft": played.time_left.map(|left| left.as_millis() as u64),
    })
}
