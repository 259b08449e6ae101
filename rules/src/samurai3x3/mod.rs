//! What the editions of SamurAI 3x3 have in common: the board, the weapons, sight, what an action
//! does, and the picture. Turn order, replies, the layout of messages and logs, and scores belong to
//! each edition.
//!
//! House players plan on the same [`Field`] that decides a real game. They call into it thousands
//! of times a turn, which is why much of it is `#[inline]`.

mod action;
mod board;
mod effort;
mod field;
pub(crate) mod limit;
pub(crate) mod log_file;
mod picture;
mod samurai;
pub(crate) mod sight;
pub(crate) mod text;
mod weapon;

pub use action::Action;
pub use board::{Cell, Direction, Grid, Size};
pub(crate) use effort::Effort;
pub use field::Field;
pub(crate) use picture::picture;
pub use samurai::{Samurai, SamuraiId};
pub(crate) use sight::Sight;
pub use weapon::Weapon;
