//! Players that are faulty on purpose, each with one certain verdict.
//!
//! A member plays as the game's `greedy` does until the ask at which its vice sets in, so the zoo
//! knows no game's protocol and [`expected`] can tell the scores in advance. Each member is bounded
//! in processes, memory, output and lifetime even with no sandbox around it.

mod appetite;
mod expected;
mod life;
mod members;
mod role;

pub use expected::{Expected, expected};
pub(crate) use life::live;
pub use members::{MEMBERS, Member};
pub(crate) use role::Role;
pub use role::{is_member, thinker};
