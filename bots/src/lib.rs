//! House players: programs that come with shiai and speak each game's real protocol.
//!
//! A [`Player`] reads messages and makes replies, and [`serve`] connects one to a pair of streams,
//! so the same code runs in a sandboxed process or straight from byte slices. A player's replies
//! depend only on its seed and its messages, because tournament digests depend on them.

mod player;
mod random;
mod samurai3x3_2015;

pub use player::{Player, serve};

/// The house players of a game, weakest first. Empty for an unknown game.
pub fn names(game: &str) -> &'static [&'static str] {
    match game {
        samurai3x3_2015::GAME => samurai3x3_2015::NAMES,
        _ => &[],
    }
}

/// A house player, ready for the first message of one game.
pub fn player(game: &str, name: &str, seed: u32) -> Option<Box<dyn Player>> {
    match game {
        samurai3x3_2015::GAME => samurai3x3_2015::player(name, seed),
        _ => None,
    }
}

/// Whether [`player`] knows this name for this game.
pub fn exists(game: &str, name: &str) -> bool {
    player(game, name, 0).is_some()
}
