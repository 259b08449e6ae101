//! Tests of the public API, on fixtures that they make themselves.

mod boards;
mod faults;
mod fixture;
mod formats;
mod forms;
mod limits;
mod links;
mod mistakes;
mod properties;
mod qualified;
mod referee;
mod text;
mod tournament;
