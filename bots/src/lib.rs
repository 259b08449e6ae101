//! House players: programs that come with shiai and speak each game's real protocol.
//!
//! A [`Player`] reads messages and makes replies, and [`serve`] connects one to a pair of streams,
//! so the same code runs in a sandboxed process or straight from byte slices. A player's replies
//! depend only on its seed and its messages, because tournament digests depend on them.
//!
//! The [`zoo`] holds players that are faulty on purpose. They exist only as processes.

mod dighere_2019;
mod lines;
mod player;
mod samurai3x3;
mod samurai3x3_2015;
mod samurai3x3_2016;
mod samurai_dogs_2011;
pub mod zoo;

use std::io::{self, ErrorKind};

pub use player::{Player, serve};

/// The house players of one game.
struct House {
    game: &'static str,
    /// Weakest first. `idle`, `random` and `greedy` are always among them.
    names: &'static [&'static str],
    player: fn(name: &str, seed: u32) -> Option<Box<dyn Player>>,
}

const HOUSES: &[House] = &[
    samurai3x3_2015::HOUSE,
    samurai3x3_2016::HOUSE,
    dighere_2019::HOUSE,
    samurai_dogs_2011::HOUSE,
];

fn house(game: &str) -> Option<&'static House> {
    HOUSES.iter().find(|house| house.game == game)
}

/// The ordinary house players of a game, weakest first. Empty for a game that has none.
pub fn names(game: &str) -> &'static [&'static str] {
    house(game).map_or(&[], |house| house.names)
}

/// An ordinary house player, ready for the first message of one game.
pub fn player(game: &str, name: &str, seed: u32) -> Option<Box<dyn Player>> {
    (house(game)?.player)(name, seed)
}

/// Whether [`run`] knows this name for this game.
pub fn exists(game: &str, name: &str) -> bool {
    cast(game, name, 0).is_some()
}

/// The whole life of a house player's process, on its standard streams.
///
/// A member of the zoo may end, stop or fill the process, so call this in one that has no other job.
pub fn run(game: &str, name: &str, seed: u32) -> io::Result<()> {
    let (mut player, role) = cast(game, name, seed)
        .ok_or_else(|| io::Error::new(ErrorKind::NotFound, unknown(game, name)))?;
    match role {
        Some(role) => zoo::live(role, player.as_mut()),
        None => serve(player.as_mut(), io::stdin().lock(), io::stdout().lock()),
    }
}

/// The player that makes the replies for any house name, and its role if it is from the zoo.
fn cast(game: &str, name: &str, seed: u32) -> Option<(Box<dyn Player>, Option<zoo::Role>)> {
    let role = zoo::Role::parse(name);
    Some((player(game, if role.is_some() { "greedy" } else { name }, seed)?, role))
}

fn unknown(game: &str, name: &str) -> String {
    format!("{game} has no house player {name:?}")
}
