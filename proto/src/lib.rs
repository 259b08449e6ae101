//! The `shiai.v1` gRPC interface, and what both its ends need to speak it.
//!
//! The `.proto` files are the contract. A [`Dialer`] reaches a coordinator over TCP, TLS or memory
//! and yields a [`Connection`] that sends the caller's [`Token`] with every call. Programs travel in
//! chunks between one [`BlobFolder`] and another, and are checked against their hash on arrival.

mod blobs;
mod convert;
mod dial;
mod token;

pub use blobs::{BlobFolder, MAX_BLOB_BYTES, parse_hash};
pub use dial::{BadAddress, Connection, Dialer, describe};
pub use token::{BadToken, Token};

/// The generated messages, clients and servers.
pub mod v1 {
    tonic::include_proto!("shiai.v1");
}

/// The compiled `.proto` files, for server reflection.
pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");

/// Raised when a worker and a coordinator of different versions could misunderstand each other.
pub const PROTOCOL: u32 = 2;

/// The largest gRPC message, which holds the plan of the largest tournament.
pub const MAX_MESSAGE_BYTES: usize = 16 << 20;

/// The values of [`v1::Progress::state`].
pub mod state {
    pub const RUNNING: &str = "running";
    pub const PAUSED: &str = "paused";
    pub const FINISHED: &str = "finished";
    pub const CANCELLED: &str = "cancelled";

    /// The reason for a pause that an organiser asked for.
    pub const ON_REQUEST: &str = "the organiser paused it";
}
