//! What the house players of both editions of SamurAI 3x3 share: each [`Strategy`] plans one
//! samurai's turn from a [`View`]. Messages and action codes belong to each edition.

mod greedy;
mod hunter;
mod search;
mod view;
mod wander;
mod worth;

use shiai_rules::random::Random;
use shiai_rules::samurai3x3::Action;

pub use view::{OWN_SIDE, View};

pub const NAMES: &[&str] = &["idle", "random", "greedy", "hunter"];

/// The actions of one turn.
#[derive(Default)]
pub struct Plan {
    pub actions: Vec<Action>,
    /// How much better they are than doing nothing, by the strategy's own measure.
    pub benefit: i32,
}

pub type Strategy = fn(&View, &mut Random) -> Plan;

pub fn strategy(name: &str) -> Option<Strategy> {
    Some(match name {
        "idle" => |_, _| Plan::default(),
        "random" => wander::plan,
        "greedy" => greedy::plan,
        "hunter" => hunter::plan,
        _ => return None,
    })
}
