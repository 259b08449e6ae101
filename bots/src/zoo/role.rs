//! House names in the zoo. A name carries all that a process needs to know: `zoo-late-100`.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::{MEMBERS, Member};

const PREFIX: &str = "zoo-";
const THINKER: &str = "think";
const DEFAULT_LIMIT_MS: u32 = 100;
const LIMITS_MS: RangeInclusive<u32> = 1..=600_000;

/// What a name in the zoo means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// `limit` is what it takes an ordinary reply's limit to be.
    Member {
        member: &'static Member,
        limit: Duration,
    },
    Thinker {
        cpu: Duration,
    },
}

impl Role {
    pub fn parse(name: &str) -> Option<Self> {
        let name = name.strip_prefix(PREFIX)?;
        let (name, number) = match name.rsplit_once('-') {
            Some((name, digits)) if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                (name, Some(digits.parse::<u32>().ok()?))
            }
            _ => (name, None),
        };
        if name == THINKER {
            return Some(Self::Thinker { cpu: Duration::from_micros(number?.into()) });
        }
        let member = MEMBERS.iter().find(|member| member.name == name)?;
        let millis =
            Some(number.unwrap_or(DEFAULT_LIMIT_MS)).filter(|ms| LIMITS_MS.contains(ms))?;
        Some(Self::Member { member, limit: Duration::from_millis(millis.into()) })
    }
}

impl Member {
    /// Its house name for games with this limit on an ordinary reply.
    pub fn program(&self, limit: Duration) -> String {
        let millis = saturate(limit.as_micros().div_ceil(1000));
        format!("{PREFIX}{}-{}", self.name, millis.clamp(*LIMITS_MS.start(), *LIMITS_MS.end()))
    }
}

/// The house name of a player that passes the greeting at once, and writes each later reply as soon
/// as it has used `cpu` of CPU time since the message began to arrive.
pub fn thinker(cpu: Duration) -> String {
    format!("{PREFIX}{THINKER}-{}", saturate(cpu.as_micros()))
}

/// Whether this house name is from the zoo, thinkers included. Such programs need the sandbox.
pub fn is_member(name: &str) -> bool {
    Role::parse(name).is_some()
}

fn saturate(number: u128) -> u32 {
    number.try_into().unwrap_or(u32::MAX)
}
