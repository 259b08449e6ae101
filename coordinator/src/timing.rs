//! The periods that follow from how quickly a cluster must get over a failure.

use std::time::Duration;

/// The time within which a lost worker's games are playing elsewhere, or a standby leads.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing(pub(crate) Duration);

impl Timing {
    pub(crate) fn heartbeat(self) -> Duration {
        self.0 / 10
    }

    /// How often deadlines are checked, and a standby tries for the lead.
    pub(crate) fn tick(self) -> Duration {
        self.0 / 40
    }

    /// How long a silent worker keeps its leases.
    pub(crate) fn lease(self) -> Duration {
        self.0 * 7 / 10
    }

    /// The same for one that has hung up, which is more likely dead.
    pub(crate) fn grace(self) -> Duration {
        self.0 / 4
    }

    /// How long a silent leader keeps the lead.
    pub(crate) fn lead(self) -> Duration {
        self.0 * 6 / 10
    }

    /// How long a silent coordinator or Redis is waited for.
    pub(crate) fn patience(self) -> Duration {
        self.0 * 4 / 10
    }
}
