//! What it takes to start a server.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU16, Ordering};

/// A loopback address that nothing else takes, even while its server is down: the host is made of
/// this process's id, and the port lies below those that the system hands out.
pub fn own_address() -> SocketAddr {
    static PORT: AtomicU16 = AtomicU16::new(21000);
    let [_, high, middle, low] = std::process::id().to_be_bytes();
    ([127, 64 + high, middle, low], PORT.fetch_add(1, Ordering::Relaxed)).into()
}

/// Finds a program on `PATH`.
pub fn tool(name: &str) -> PathBuf {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&path).map(|at| at.join(name)).find(|file| file.is_file());
    found.unwrap_or_else(|| panic!("{name} is not on PATH; scripts/test installs it"))
}
