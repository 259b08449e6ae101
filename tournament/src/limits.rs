//! What programs may use.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

/// What one seat or build may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Limits {
    pub memory_mib: u32,
    /// Processes and threads together.
    pub processes: u32,
    /// What may be written, beyond the program's own files.
    pub disk_mib: u32,
    pub build_seconds: u32,
    pub build_memory_mib: u32,
    /// How many attempts at one game may be voided in a row before the tournament pauses.
    pub attempts: u32,
    /// Busy processes that compete for the core of every game, for stress tests.
    pub load: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            memory_mib: 1024,
            processes: 128,
            disk_mib: 256,
            build_seconds: 300,
            build_memory_mib: 2048,
            attempts: 20,
            load: 0,
        }
    }
}

impl Limits {
    /// Each limit's key, value and allowed range.
    pub fn fields(&self) -> [(&'static str, u32, RangeInclusive<u32>); 7] {
        [
            ("memory_mib", self.memory_mib, 16..=1 << 20),
            ("processes", self.processes, 4..=4096),
            ("disk_mib", self.disk_mib, 1..=1024),
            ("build_seconds", self.build_seconds, 1..=7200),
            ("build_memory_mib", self.build_memory_mib, 16..=1 << 20),
            ("attempts", self.attempts, 1..=1000),
            ("load", self.load, 0..=16),
        ]
    }
}
