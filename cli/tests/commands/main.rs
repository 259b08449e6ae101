//! The commands as users give them, with real processes, sandboxes and Redis.

mod authors;
mod clocks;
mod cluster;
mod containment;
mod entries;
mod reference;
mod resume;
mod rig;
mod round;
mod zoo;
