//! Tells archives apart by their first bytes, since extensions are often wrong.

use std::fs::File;
use std::io::{self, Read, Seek};

const TAR_BLOCK: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Zip,
    Gzip,
    Tar,
    Unsupported(&'static str),
    Other,
}

impl Kind {
    /// Leaves `file` at its start.
    pub(super) fn of(mut file: &File) -> io::Result<Self> {
        let mut head = Vec::with_capacity(TAR_BLOCK);
        file.take(TAR_BLOCK as u64).read_to_end(&mut head)?;
        file.rewind()?;
        Ok(match head[..] {
            // First, because a tar archive begins with a file name, which may be anything.
            _ if is_tar_header(&head) => Self::Tar,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => Self::Zip,
            [0x1f, 0x8b, ..] => Self::Gzip,
            [b'R', b'a', b'r', b'!', 0x1a, 7, ..] => Self::Unsupported("RAR"),
            [b'7', b'z', 0xbc, 0xaf, ..] => Self::Unsupported("7z"),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Self::Unsupported("xz"),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Self::Unsupported("bzip2"),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Self::Unsupported("Zstandard"),
            [_, _, b'-', b'l', b'h', _, b'-', ..] => Self::Unsupported("LZH"),
            _ => Self::Other,
        })
    }
}

/// The oldest tar format has no magic word, only a checksum in which its own field counts as spaces.
fn is_tar_header(block: &[u8]) -> bool {
    if block.len() < TAR_BLOCK {
        return false;
    }
    let header = tar::Header::from_byte_slice(block);
    let mut summed = header.clone();
    summed.set_cksum();
    header.as_ustar().is_some()
        || header.as_gnu().is_some()
        || header.cksum().is_ok_and(|sum| summed.cksum().is_ok_and(|right| sum == right))
}
