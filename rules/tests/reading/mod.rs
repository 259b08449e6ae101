//! Drives a reply reader as the referee does, for the tests of every game.

use shiai_rules::{BadReply, Reading, ReplyReader};

/// Gives a reader these pieces of output and then its end. Returns the reply and the bytes it took.
pub fn read<'a>(
    mut reader: Box<dyn ReplyReader>,
    chunks: impl IntoIterator<Item = &'a [u8]>,
) -> Result<Option<(String, usize)>, BadReply> {
    let mut taken = 0;
    for chunk in chunks {
        match reader.feed(chunk)? {
            Reading::More => taken += chunk.len(),
            Reading::Done { used, reply } => return Ok(Some((reply, taken + used))),
        }
    }
    Ok(reader.end()?.map(|reply| (reply, taken)))
}
