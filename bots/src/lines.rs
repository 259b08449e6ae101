//! The lines of a message, less its comments.

use std::io::{self, BufRead, ErrorKind};

pub struct Lines<'a> {
    input: &'a mut dyn BufRead,
    line: String,
}

impl<'a> Lines<'a> {
    pub fn new(input: &'a mut dyn BufRead) -> Self {
        Self { input, line: String::with_capacity(80) }
    }

    /// The next line that is no comment. The end of the input is an `UnexpectedEof`.
    pub fn next(&mut self) -> io::Result<&str> {
        loop {
            self.line.clear();
            self.input.read_line(&mut self.line)?;
            if !self.line.ends_with('\n') {
                return Err(ErrorKind::UnexpectedEof.into());
            }
            if !self.line.starts_with('#') {
                return Ok(self.line.trim_ascii_end());
            }
        }
    }

    /// The next line, which must start with `N` integers.
    pub fn integers<const N: usize>(&mut self) -> io::Result<[i32; N]> {
        let mut words = self.next()?.split_ascii_whitespace();
        let mut integers = [0; N];
        for integer in &mut integers {
            match words.next().and_then(|word| word.parse().ok()) {
                Some(value) => *integer = value,
                None => return Err(self.unexpected()),
            }
        }
        Ok(integers)
    }

    /// An error about the line last read.
    pub fn unexpected(&self) -> io::Error {
        let message = format!("the line {:?} does not fit the protocol", self.line.trim_end());
        io::Error::new(ErrorKind::InvalidData, message)
    }
}
