//! Starts, suspends, measures and kills untrusted process trees.
//!
//! A [`Host`] finds the cgroups that this process may use and decides what programs may see. Each
//! slot gets a [`Launcher`] from it: a fresh, single-threaded copy of this executable that holds no
//! secrets and has the read-only root ready. For each [`Sandbox`] the launcher clones an *init*
//! into a cgroup and user, PID, mount, network, IPC and UTS namespaces of its own. Init unpacks the
//! program into a private tmpfs, gives up its privileges, completes the seccomp filter, and starts
//! the program at its first [`Sandbox::resume`]. The cgroup and the network namespace are costly to
//! make, so they serve a later sandbox if nothing of this one shows in them.
//!
//! Init dies with the launcher, the launcher with its socket, and everything in a PID namespace
//! with its init. So nothing outlives this process, however it ends.
//!
//! An [`Error`] is always the host's. What a program did is reported as an [`Exit`] and counters.
//!
//! A binary that uses this crate must call [`serve_if_launcher`] first thing in `main`.
#![allow(unsafe_code)]

mod cgroup;
mod contention;
mod core_lock;
mod cores;
mod error;
mod host;
mod launcher;
mod noise;
mod precedence;
mod process;
mod sandbox;
mod scope;
mod view;

pub use contention::Contention;
pub use cores::{Core, Cores};
pub use error::Error;
pub use host::{Controls, Host};
pub use launcher::{Launcher, serve_if_launcher};
pub use noise::{Finding, timing_noise};
pub use precedence::Precedence;
pub use sandbox::{Command, Exit, Limits, Purpose, Sandbox, Spec};
pub use scope::enter_scope_if_needed;
pub use view::{ReadOnly, View};
