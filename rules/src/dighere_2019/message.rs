//! The bytes sent to a program. Real programs count lines, so the layout is exact.

use super::play::Hunt;
use super::{Plan, Role, Treasure};

/// Room for all of a message but the holes and the known treasure.
const FIXED_CAPACITY: usize = 256;

/// Replaying spends most of its time here, hence one allocation and no `format!`.
pub(super) fn state(hunt: &Hunt, seat: usize) -> Vec<u8> {
    let field = &hunt.state.field;
    let capacity = FIXED_CAPACITY + 6 * field.holes.len() + 14 * field.known.len();
    let mut text = Text(Vec::with_capacity(capacity));
    let last = hunt.history.last();

    for number in [seat as i32, field.size, hunt.history.len() as i32, field.steps] {
        text.line([number]);
    }
    text.number(field.holes.len() as i32);
    text.line(field.holes.iter().flat_map(|hole| [hole.x, hole.y]));
    text.treasures(field.known.iter().copied());
    match Role::of(seat) {
        Role::Samurai => text.line([0]),
        Role::Dog => text.treasures(hunt.state.hidden_around(field.agents[seat].cell)),
    }
    text.line(field.agents.iter().flat_map(|agent| [agent.cell.x, agent.cell.y]));
    text.line(last.map_or([-1; 4], |step| step.plans.map(Plan::code)));
    text.line(last.map_or([-1; 4], |step| step.actions.map(Plan::code)));
    text.line(hunt.state.scores);
    text.line([field.treasure()]);
    text.line([hunt.time_left[seat].as_millis() as i32]);
    text.0
}

struct Text(Vec<u8>);

impl Text {
    /// Adds numbers to a line and ends it. The line must have at least one.
    fn line(&mut self, numbers: impl IntoIterator<Item = i32>) {
        numbers.into_iter().for_each(|number| self.number(number));
        self.0.pop();
        self.0.push(b'\n');
    }

    fn treasures(&mut self, treasures: impl Iterator<Item = Treasure> + Clone) {
        self.number(treasures.clone().count() as i32);
        self.line(treasures.flat_map(|Treasure { cell, amount }| [cell.x, cell.y, amount]));
    }

    fn number(&mut self, number: i32) {
        if number < 0 {
            self.0.push(b'-');
        }
        self.digits(number.unsigned_abs());
        self.0.push(b' ');
    }

    fn digits(&mut self, number: u32) {
        if number >= 10 {
            self.digits(number / 10);
        }
        self.0.push(b'0' + (number % 10) as u8);
    }
}
