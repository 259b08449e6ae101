//! The leaderboard and replay pages, and the JSON API behind them.
//!
//! A [`Site`] is an ordinary reader of a coordinator. Once a second it asks for the status, and
//! tells every viewer. When one of them asks for a tournament, it catches up with that journal in a
//! *mirror* of its own, and makes each page once for all viewers. So viewers cost the coordinator
//! next to nothing, however many there are. An archive or a lone game is a feed that never changes.
//!
//! Every page of the API is a path without a query, so the same pages can be written to a folder.
//! `docs/web.md` has the API, and `assets/` the pages that read it.

mod assets;
mod desk;
mod door;
mod error;
mod feed;
mod folder;
mod index;
mod leader;
mod mirror;
mod page;
mod pages;
mod secrecy;
mod server;
mod site;

pub use door::Door;
pub use error::Error;
pub use feed::Feed;
pub use site::Site;
