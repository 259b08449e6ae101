//! What the cluster's tests are staged with.

mod certificates;
mod cup;
mod gate;
mod proxy;
mod rpc;

pub use certificates::{issue_certificates, redis_tls};
pub use cup::{Cup, GAMES, PATIENT, QUICK, SECTIONS, STEADY};
pub use proxy::Proxy;
pub use rpc::{connect, download, upload};
