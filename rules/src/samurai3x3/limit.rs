//! Time limits as settings hold them.

use std::ops::RangeInclusive;
use std::time::Duration;

pub(crate) const LIMITS_MS: RangeInclusive<u32> = 1..=600_000;

/// The allowed value that is nearest to `limit`, rounding up.
pub(crate) fn limit_ms(limit: Duration) -> u32 {
    let millis = u32::try_from(limit.as_micros().div_ceil(1000)).unwrap_or(u32::MAX);
    millis.clamp(*LIMITS_MS.start(), *LIMITS_MS.end())
}
