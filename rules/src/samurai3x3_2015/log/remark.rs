//! The contest's words for an action that failed.

use crate::samurai3x3::{Action, Cell, Effort, Field, SamuraiId};
use crate::samurai3x3_2015::reply;

/// Why `code` failed after `effort`. A failure ends the turn, so `field` is as the action found it.
pub(super) fn remark(field: &Field, effort: &Effort, id: SamuraiId, code: &str) -> String {
    let Some(action) = reply::action(code.as_bytes()) else {
        return format!("Invalid action specified: {code}");
    };
    let samurai = field[id];
    match action {
        _ if !effort.affords(action) => "Action limit exceeded".into(),
        Action::Occupy(_) => "Hidden samurai tried occupation".into(),
        Action::Move(direction) => {
            let target = samurai.cell.neighbour(direction);
            let (from, to) = (written(samurai.cell), written(target));
            if !field.size.contains(target) {
                format!("Invalid move direction: {} from {from}", direction as u8)
            } else if target != samurai.home && !field.is_occupiable(target) {
                format!("Moving to home of another samurai: {from}")
            } else if samurai.hidden {
                format!("Hidden move to non-territory from: {from} to {to}")
            } else {
                format!("Moving to an already filled section: {from} to {to}")
            }
        }
        Action::Hide if samurai.hidden => "Hidden samurai tries to hide itself further".into(),
        Action::Hide => "Trying to hide itself at non-territory: ".into(),
        // The contest has no words for a show that is blocked.
        Action::Show if samurai.hidden => String::new(),
        Action::Show => "Non-hidden samurai tries to appear".into(),
    }
}

fn written(Cell { x, y }: Cell) -> String {
    format!("({x},{y})")
}
