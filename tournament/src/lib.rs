//! Formats, lots, journal events and standings, with no I/O.
//!
//! A tournament is a list of [`Event`]s that starts with its [`Plan`]. [`Tournament`] is what that
//! list adds up to: the standings, the jobs still open, and the event that must come next, such as
//! the pairing of a new section. Every random choice is a [`lot`] keyed by what it decides, so the
//! order in which results arrive changes nothing.

mod digest;
mod event;
mod hash;
mod lot;
mod plan;
mod sections;
mod standings;
mod state;

pub use event::{
    Attempt, Build, EntrantId, Event, GameId, GameResult, Job, SeatResult, Toolchains, Void,
};
pub use hash::{Hash, Hasher, NotAHash};
pub use lot::{lot, seat_seed};
pub use plan::{
    Entrant, Format, InvalidPlan, Limits, MAX_ENTRANTS, MAX_NAME_BYTES, Plan, Program, SECTIONS,
    name_fault,
};
pub use standings::{Standing, Tally};
pub use state::{Fixture, Misfit, Runnable, Table, Tournament};
