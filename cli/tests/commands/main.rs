//! The commands as users give them, with real processes, sandboxes and Redis.

mod rig;
mod round;
