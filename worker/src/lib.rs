//! Slots, the referee, builds, the program cache and the gRPC client.
//!
//! A [`Site`] is what one process has for running programs: sandboxes, cores and a cache. A
//! [`Slot`] does one job at a time on a plain thread, which it pins to a core of its own for the
//! job. In a game only one seat runs at any moment, so the referee and all the seats share that
//! core. [`Worker`] feeds slots with a coordinator's assignments, and keeps each report until the
//! coordinator has stored it.
//!
//! What a program does wrong becomes a verdict in the game's record. What the host does wrong is a
//! [`HostFault`], and leaves no record at all.
//!
//! A binary that uses this crate must call [`serve_if_child`] first thing in `main`.

mod cache;
mod child;
mod client;
mod compile;
mod doctor;
mod excerpt;
mod fault;
mod referee;
mod site;
mod slot;
mod toolchains;

pub use child::serve_if_child;
pub use client::{Refusal, Worker};
pub use compile::Compiled;
pub use doctor::{Checkup, Protection};
pub use fault::HostFault;
pub use site::{Isolation, Site, SiteError};
pub use slot::{Cancel, Slot};
