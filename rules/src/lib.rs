//! The games as state machines, with no I/O, clocks or processes.
//!
//! A [`Game`] turns settings into a *setup*, the JSON that fixes everything about one game, and a
//! setup into a [`Play`]. Whoever drives the play asks it for the next [`Step`], delivers the
//! message, and hands back the reply or the fault. The referee does so with real programs and
//! [`replay`] with a [`Record`], so a recorded game can be checked without running anything.

pub mod dighere_2019;
mod film;
mod game;
mod keys;
mod log;
pub mod own;
pub mod random;
mod record;
mod replay;
pub mod samurai3x3;
pub mod samurai3x3_2015;
pub mod samurai3x3_2016;
pub mod samurai_dogs_2011;
pub mod scene;
mod sketch;

pub use film::{Cause, Frame};
pub use game::{
    Ask, BadReply, Boards, Context, Game, Play, Reading, ReplyReader, Score, SetupError, Step,
};
pub use log::{BadLog, Log, Scribe, moment};
pub use record::{Record, SeatRecord, Turn, Verdict};
pub use replay::{Asked, Exchange, ReplayError, replay, retrace};
pub use scene::Picture;
pub use sketch::LEGEND;

/// Every game that comes with shiai.
pub const GAMES: &[&dyn Game] = &[
    &samurai3x3_2015::Samurai3x3,
    &samurai3x3_2016::Samurai3x3,
    &dighere_2019::DigHere,
    &samurai_dogs_2011::SamuraiDogs,
];

/// Looks a game up by its id.
pub fn game(id: &str) -> Option<&'static dyn Game> {
    GAMES.iter().copied().find(|game| game.id() == id)
}

/// The same, or an organiser's own game, which its settings or its setup define.
pub fn game_of(id: &str, settings: &serde_json::Value) -> Option<&'static dyn Game> {
    if id == own::ID { own::game(settings) } else { game(id) }
}
