//! Holds a game in progress for as long as a test likes, so that a fault cannot come too late.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::fs::OpenOptionsExt;

use crate::rig::{Place, Running};

/// An entrant that reports at its worker's gate, waits to be let through, and gives up. Where there
/// is no gate it gives up at once, so the results are the same.
pub const DOORMAN: &str = "echo > /gate/arrivals && read ticket < /gate/tickets\n";

/// Two FIFOs, which even a read-only mount lets a program use.
pub struct Gate {
    arrivals: File,
    tickets: File,
}

impl Gate {
    pub fn new(place: &Place, folder: &str) -> Self {
        std::fs::create_dir(place.path(folder)).unwrap();
        let [arrivals, tickets] = ["arrivals", "tickets"].map(|name| {
            let path = place.path(folder).join(name);
            Running::start(place.program("mkfifo").arg("-m666").arg(&path)).wait().succeeded();
            let mut options = File::options();
            options.read(true).write(true).custom_flags(nix::libc::O_NONBLOCK).open(path).unwrap()
        });
        Self { arrivals, tickets }
    }

    /// True once for each arrival.
    pub fn has_arrival(&self) -> bool {
        (&self.arrivals).read_exact(&mut [0]).is_ok()
    }

    /// Takes back any ticket that a voided attempt has left, so that they do not add up.
    pub fn admit(&self, games: usize) {
        let _ = (&self.tickets).read(&mut [0; 4096]);
        (&self.tickets).write_all(&vec![b'\n'; games]).unwrap();
    }
}
