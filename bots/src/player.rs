//! What every player provides, and the loop that runs one.

use std::io::{self, BufRead, Write};

/// One seat's side of one game.
pub trait Player {
    /// Reads one whole message and nothing after it. Returns false at the closing message or the
    /// end of the input, and an error of kind `InvalidData` if the text is not the game's protocol.
    fn read(&mut self, input: &mut dyn BufRead) -> io::Result<bool>;

    /// The reply to the message last read, with its line end.
    fn reply(&mut self) -> String;

    /// Reads one message and returns the reply, or `None` once the game is over.
    fn answer(&mut self, input: &mut dyn BufRead) -> io::Result<Option<String>> {
        Ok(self.read(input)?.then(|| self.reply()))
    }
}

/// Plays one game to its end, with one write and one flush for each reply.
pub fn serve(
    player: &mut dyn Player,
    mut input: impl BufRead,
    mut output: impl Write,
) -> io::Result<()> {
    while let Some(reply) = player.answer(&mut input)? {
        output.write_all(reply.as_bytes())?;
        output.flush()?;
    }
    Ok(())
}
