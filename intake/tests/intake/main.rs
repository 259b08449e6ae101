//! Tests of the public API, on fixtures that they make themselves.

mod faults;
mod fixture;
mod forms;
mod limits;
mod links;
mod mistakes;
mod properties;
mod text;
mod tournament;
