//! The commands as users give them, with real processes, sandboxes and Redis.

mod authors;
mod checking;
mod clocks;
mod cluster;
mod containment;
mod entries;
mod finals;
mod games;
mod own_game;
mod pages;
mod reference;
mod resume;
mod rig;
mod round;
mod zoo;
