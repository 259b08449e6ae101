//! One line of an archive's journal, and what of it is not for the public.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use shiai_rules::{Record, Verdict};
use shiai_tournament::{Build, Event};

const WITHHELD: &str = "withheld";

/// An event, with what is stored beside it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    #[serde(flatten)]
    pub event: Event,
    /// Of a `played` event.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub record: Option<Record>,
    /// Of a `built` event.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub log: String,
}

impl From<Event> for Entry {
    fn from(event: Event) -> Self {
        Self { event, record: None, log: String::new() }
    }
}

impl Entry {
    /// From an event's JSON, and a record's JSON or a build's log as a store keeps them.
    pub fn from_parts(event: &str, attachment: &[u8]) -> serde_json::Result<Self> {
        let mut entry = Self::from(serde_json::from_str::<Event>(event)?);
        match entry.event {
            Event::Played { .. } if !attachment.is_empty() => {
                entry.record = serde_json::from_slice(attachment)?
            }
            Event::Built { .. } => entry.log = String::from_utf8_lossy(attachment).into(),
            _ => {}
        }
        Ok(entry)
    }

    pub fn to_parts(&self) -> (String, Vec<u8>) {
        const SOUND: &str = "events and records have only string keys";
        let record = self.record.as_ref().map(|record| serde_json::to_vec(record).expect(SOUND));
        (
            serde_json::to_string(&self.event).expect(SOUND),
            record.unwrap_or_else(|| self.log.clone().into()),
        )
    }
}

/// Takes out what programs and compilers wrote, and what tells of the organiser's hosts.
#[derive(Default)]
pub(crate) struct Censor {
    workers: HashMap<String, usize>,
}

impl Censor {
    pub(crate) fn pass(&mut self, entry: &mut Entry) {
        entry.log.clear();
        for seat in entry.record.iter_mut().flat_map(|record| &mut record.seats) {
            seat.stderr.clear();
            seat.reason = public_reason(seat.verdict, &seat.reason).into();
        }
        let worker = match &mut entry.event {
            Event::Joined { worker, .. } => worker,
            Event::Built { attempt, build, .. } => {
                if let Build::Failed(reason) = build {
                    *reason = public_reason(Verdict::BuildFailed, reason).into();
                }
                &mut attempt.worker
            }
            Event::Played { attempt, result, .. } => {
                result.seats.iter_mut().for_each(|seat| {
                    seat.reason = public_reason(seat.verdict, &seat.reason).into()
                });
                &mut attempt.worker
            }
            Event::Voided(void) => {
                void.cause = WITHHELD.into();
                &mut void.attempt.worker
            }
            Event::Paused { reason } => return *reason = WITHHELD.into(),
            _ => return,
        };
        let next = self.workers.len() + 1;
        *worker = format!("worker-{}", self.workers.entry(std::mem::take(worker)).or_insert(next));
    }
}

/// After its first colon, a failed build's reason quotes the compiler, which quotes the source.
pub fn public_reason(verdict: Verdict, reason: &str) -> &str {
    reason
        .split_once(':')
        .filter(|_| verdict == Verdict::BuildFailed)
        .map_or(reason, |(start, _)| start)
}
