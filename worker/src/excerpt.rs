//! The start and the end of a stream of any length.

use std::collections::VecDeque;

pub(crate) struct Excerpt {
    /// How much of each end is kept.
    half: usize,
    start: Vec<u8>,
    end: VecDeque<u8>,
    length: u64,
}

impl Excerpt {
    pub(crate) fn new(bytes: usize) -> Self {
        Self { half: bytes / 2, start: Vec::new(), end: VecDeque::new(), length: 0 }
    }

    pub(crate) fn push(&mut self, bytes: &[u8]) {
        self.length += bytes.len() as u64;
        let (first, rest) = bytes.split_at(bytes.len().min(self.half - self.start.len()));
        self.start.extend(first);
        self.end.extend(&rest[rest.len().saturating_sub(self.half)..]);
        self.end.drain(..self.end.len().saturating_sub(self.half));
    }

    pub(crate) fn into_text(self) -> String {
        let mut bytes = self.start;
        let left_out = self.length - (bytes.len() + self.end.len()) as u64;
        if left_out > 0 {
            bytes.extend(format!("\n[{left_out} bytes left out]\n").bytes());
        }
        bytes.extend(self.end);
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::Excerpt;

    fn excerpt(text: &str, piece: usize) -> String {
        let mut excerpt = Excerpt::new(8);
        text.as_bytes().chunks(piece).for_each(|piece| excerpt.push(piece));
        excerpt.into_text()
    }

    #[test]
    fn both_ends_are_kept_however_the_stream_is_cut() {
        for piece in 1..15 {
            assert_eq!(excerpt("abc侍de", piece), "abc侍de");
            assert_eq!(excerpt("0123456789abc", piece), "0123\n[5 bytes left out]\n9abc");
        }
    }
}
