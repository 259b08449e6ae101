//! Lots: random choices that anyone can recompute from the seed.

use crate::{GameId, Hash};

/// The first 8 bytes, big-endian, of the SHA-256 of these lines, each ended by LF: the seed, the
/// purpose, the section, and then each part of the key.
///
/// Names hold no line breaks, so different keys never give the same text.
pub fn lot(seed: u64, purpose: &str, section: u32, key: &[&str]) -> u64 {
    let mut text = format!("{seed}\n{purpose}\n{section}\n");
    for part in key {
        text.push_str(part);
        text.push('\n');
    }
    let hash = Hash::of(text.as_bytes());
    u64::from_be_bytes(*hash.as_bytes().first_chunk().expect("a hash has 32 bytes"))
}

/// The `SHIAI_SEED` of one seat. It has 31 bits, so that it fits every language's `int`.
pub fn seat_seed(seed: u64, game: GameId, seat: usize) -> u32 {
    let key = [&*game.table.to_string(), &*seat.to_string()];
    (lot(seed, "seat", game.section, &key) >> 33) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values are those of `printf '2015\norder\n3\npiyo\n' | sha256sum` and the like.
    #[test]
    fn lots_follow_the_documented_recipe() {
        assert_eq!(lot(2015, "order", 3, &["piyo"]), 0xf944a63a1b09a90c);
        assert_eq!(seat_seed(2015, GameId { section: 3, table: 1 }, 4), 0x7ca631c2 >> 1);
    }
}
