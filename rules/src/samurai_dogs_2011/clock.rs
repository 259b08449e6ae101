//! One player's time: so much for each order, and one store of overtime for all of them.

use std::time::Duration;

use super::settings::Limits;

/// What an untimed player gets for an order, so that one that hangs cannot hold up a game for ever.
const UNTIMED: Duration = Duration::from_secs(60);

/// The unit in which replies are timed.
const TICK: Duration = Duration::from_micros(1);

pub(super) struct Clock {
    order: Duration,
    /// Added to the first order's time, and zero after that.
    start: Duration,
    /// The overtime that it can still use and stay in.
    spare: Duration,
}

impl Clock {
    pub fn new(limits: Limits, untimed: bool) -> Self {
        let [order, start, overtime] = [limits.order_ms, limits.start_ms, limits.overtime_ms]
            .map(|millis| Duration::from_millis(millis.into()));
        if untimed {
            return Self { order: order.max(UNTIMED), start, spare: Duration::ZERO };
        }
        // Reaching the whole overtime disqualifies, and every reply within the limit must count.
        Self { order, start, spare: overtime.saturating_sub(TICK) }
    }

    pub fn limit(&self) -> Duration {
        self.order + self.start + self.spare
    }

    pub fn charge(&mut self, elapsed: Duration) {
        let free = self.order + std::mem::take(&mut self.start);
        self.spare = self.spare.saturating_sub(elapsed.saturating_sub(free));
    }
}
