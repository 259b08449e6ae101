//! gRPC services, dispatch and the two stores.
//!
//! One thread owns the *engine*, which holds every tournament's state and every worker's leases.
//! The services check what arrives and pass it on. The engine takes a batch of inputs, writes what
//! follows from them to the store, and only then lets any answer out. So whatever a worker or an
//! organiser has been told is stored.
//!
//! If the store fails or another coordinator takes the lead, the engine is thrown away, and a new
//! one is loaded once that is possible. Restarts, failover and outages are therefore one path.

mod blobs;
mod coordinator;
mod engine;
mod error;
mod memo;
mod office;
mod service;
mod state_folder;
mod store;
mod timing;
mod vet;

pub use coordinator::{Coordinator, Options};
pub use error::Error;
pub use service::{Access, Listener, Tls, Tokens};
pub use store::RedisUrl;
