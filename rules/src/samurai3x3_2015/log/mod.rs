//! The contest's own log: lines of text, bare or wrapped in JSON.

mod lines;
mod read;
mod remark;
mod write;

use serde::{Deserialize, Serialize};

use crate::samurai3x3::{Action, Cell, Direction, Weapon, sight};
pub(super) use read::read;
pub(super) use write::write;

const BANNER: &str = "### SamurAI 3x3 Game Log ###";

/// The remark on each turn of a seat that was out before it.
const DISQUALIFIED: &str = "Disqualified";

/// What a samurai's entry in the header gives before its home.
const SIGHT_AND_BUDGET: [i64; 2] = [sight::RADIUS as i64, Action::BUDGET as i64];

/// The JSON form.
#[derive(Serialize, Deserialize)]
struct Wrapper {
    scores: [i64; 6],
    #[serde(skip_deserializing)]
    log: [String; 0],
    #[serde(skip_deserializing)]
    winner: String,
    /// shiai's own key, for a game without the contest's value. The scores depend on it.
    #[serde(rename = "winningPoints", skip_serializing_if = "Option::is_none")]
    winning_points: Option<u32>,
    replay: Vec<String>,
}

/// A weapon as the header gives it: how many offsets it hits facing south, and then those.
fn shape(weapon: Weapon) -> Vec<i64> {
    let reach = || weapon.reach(Cell::new(0, 0), Direction::South);
    let offsets = reach().flat_map(|cell| [cell.x.into(), cell.y.into()]);
    [reach().count() as i64].into_iter().chain(offsets).collect()
}

fn spaced(numbers: &[i64]) -> String {
    numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(" ")
}
