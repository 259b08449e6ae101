//! An organiser's own game: the protocol, with referees that are closures.

mod commands;
mod driver;
mod failures;
mod properties;
mod records;
mod replies;
mod settings;
