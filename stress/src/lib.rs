//! Tournaments whose right verdicts are known in advance, with no I/O.
//!
//! Each [`Trial`] is an ordinary one-section tournament of house players, so it takes the very path
//! that a contest takes, on one machine or on a cluster. The zoo has one trial for each faulty
//! player. The sweep has one for each reply time and load. A [`Report`] holds their records against
//! what should have happened. An organiser's own game has a trial for each [`Stray`] instead.

mod report;
mod strays;
mod trial;

pub use report::{Delay, Played, Report, SweepLine, ZooLine};
pub use strays::{STRAYS, Stray};
pub use trial::{Settings, Trial};
