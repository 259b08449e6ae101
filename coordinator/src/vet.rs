//! Checks a worker's report as far as that can be done without knowing its tournament.

use std::cell::RefCell;
use std::io::{self, Read, Write};

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use shiai_proto::v1::{Built, Played, Points};
use shiai_rules::Record;
use shiai_tournament::{Build, Claim, GameResult, Runnable};

/// The most characters that a worker's sentence may add to the journal.
const SENTENCE_CHARS: usize = 2000;

/// What a report comes to.
#[derive(Clone, Debug)]
pub(crate) enum Finding {
    Played { claim: Claim, result: GameResult, record: Vec<u8>, thought_us: Vec<u64> },
    Built { build: Build, log: Vec<u8> },
    Void(String),
    RefereeFailed(String),
}

impl Finding {
    /// Replays the record through the rules.
    pub(crate) fn of_game(played: &Played) -> Self {
        let mut record: Record = match serde_json::from_slice(&played.record_json) {
            Ok(record) => record,
            Err(error) => return Self::void(&format!("the record cannot be read: {error}")),
        };
        if let Err(error) = shiai_rules::replay(&record) {
            return Self::void(&format!("the record does not replay: {error}"));
        }
        if !record.scores.iter().map(Points::from).eq(played.points.iter().copied()) {
            return Self::void("the points reported are not those of the record");
        }
        record.seats.iter_mut().for_each(|seat| seat.reason = sentence(&seat.reason));
        let (claim, result) = (Claim::of(&record), GameResult::of(&record));
        Self::Played {
            claim,
            result,
            record: pack(&played.record_json),
            thought_us: thought_us(&record),
        }
    }

    pub(crate) fn of_build(built: Built) -> Self {
        let build = match built.program.map(Runnable::try_from) {
            Some(Ok(Runnable::Built(hash))) => Build::Ready(hash),
            Some(Ok(Runnable::Failed(reason))) => Build::Failed(sentence(&reason)),
            _ => return Self::void("the build has no outcome"),
        };
        Self::Built { build, log: pack(built.log.as_bytes()) }
    }

    pub(crate) fn void(cause: &str) -> Self {
        Self::Void(sentence(cause))
    }

    pub(crate) fn referee_failed(cause: &str) -> Self {
        Self::RefereeFailed(sentence(cause))
    }
}

/// By player, the time on its seats' clocks.
fn thought_us(record: &Record) -> Vec<u64> {
    let players = record.rules().map_or(&[][..], |game| game.seats());
    let mut thought = vec![0u64; record.scores.len()];
    for turn in &record.turns {
        if let Some(sum) = players.get(turn.seat).and_then(|&player| thought.get_mut(player)) {
            *sum = sum.saturating_add(turn.wall_us);
        }
    }
    thought
}

fn sentence(text: &str) -> String {
    text.chars().take(SENTENCE_CHARS).collect()
}

/// Records and logs are stored as zlib streams.
pub(crate) fn pack(bytes: &[u8]) -> Vec<u8> {
    thread_local! {
        // Kept, as its tables are twenty times the size of a record.
        static ENCODER: RefCell<ZlibEncoder<Vec<u8>>> =
            RefCell::new(ZlibEncoder::new(Vec::new(), Compression::new(3)));
    }
    ENCODER
        .with_borrow_mut(|encoder| {
            encoder.write_all(bytes).and_then(|()| encoder.reset(Vec::new()))
        })
        .expect("a vector takes any write")
}

pub(crate) fn unpack(packed: &[u8]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    ZlibDecoder::new(packed).read_to_end(&mut bytes).map(|_| bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_packed_does_not_depend_on_what_was_packed_before() {
        let texts = [vec![], b"1 2 0".repeat(40_000), vec![], b"1 2 0".to_vec()];
        for text in texts {
            let packed = pack(&text);
            assert_eq!(unpack(&packed).unwrap(), text);
            assert_eq!(std::thread::spawn(move || pack(&text)).join().unwrap(), packed);
        }
    }
}
