//! The game of 2011, tested through the `Game` interface alone.

mod clocks;
mod contacts;
mod course;
mod driver;
mod maps;
mod messages;
mod moves;
mod properties;
#[path = "../reading/mod.rs"]
mod reading;
mod replies;
mod settings;
