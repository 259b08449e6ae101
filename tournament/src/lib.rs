//! Formats, lots, journal events and standings, with no I/O.
//!
//! A tournament is a list of [`Event`]s that starts with its [`Plan`]. [`Tournament`] is what that
//! list adds up to: the standings, the jobs still open, and the event that must come next, such as
//! the pairing of a new section. Every random choice is a [`lot`] keyed by what it decides, so the
//! order in which results arrive changes nothing.

mod digest;
mod event;
mod fixture;
mod format;
mod hash;
mod limits;
mod lineage;
mod lot;
mod plan;
mod section;
mod standings;
mod state;

pub use event::{
    Attempt, Build, EntrantId, Event, GameId, GameResult, Given, Job, SeatResult, Toolchains, Void,
};
pub use fixture::{Claim, Fixture, Runnable};
pub use format::{Format, GAMES_EACH, REPLAYS, RoundRobin, SECTIONS, TieBreak};
pub use hash::{Hash, Hasher, NotAHash};
pub use limits::Limits;
pub use lineage::{Amendment, Change, Origin, Seeding};
pub use lot::{lot, seat_seed};
pub use plan::{Entrant, InvalidPlan, MAX_ENTRANTS, MAX_NAME_BYTES, Plan, Program, name_fault};
pub use section::{Section, Table};
pub use standings::{Standing, Tally};
pub use state::{Bout, Import, Misfit, Tournament};
