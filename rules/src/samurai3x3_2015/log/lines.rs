//! The lines of a log that carry something, each with its number for errors.

use std::fmt::Display;

use crate::BadLog;
use crate::samurai3x3::text::excerpt;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// What the number counts: lines of the file, or of the JSON form's `replay`.
    unit: &'static str,
    number: usize,
    text: &'a str,
}

impl<'a> Line<'a> {
    pub fn error(&self, complaint: impl Display) -> BadLog {
        BadLog(format!("{} {}: {complaint}", self.unit, self.number))
    }

    pub fn is_not(&self, expected: impl Display) -> BadLog {
        self.error(format_args!("expected {expected}, not {}", excerpt(self.text)))
    }

    /// `None` if the line holds anything else.
    pub fn integers(&self) -> Option<Vec<i64>> {
        self.text.split_ascii_whitespace().map(|word| word.parse().ok()).collect()
    }

    pub fn exactly<const N: usize>(&self) -> Option<[i64; N]> {
        self.integers()?.try_into().ok()
    }

    /// A text in quotes and `N` integers. The text is not escaped, so it runs to the last quote.
    pub fn quoted<const N: usize>(&self) -> Option<(&'a str, [i64; N])> {
        let (inside, text) = self.text.strip_prefix('"')?.rsplit_once('"')?;
        Some((inside, Self { text, ..*self }.exactly()?))
    }
}

pub(super) struct Lines<'a> {
    rest: Box<dyn Iterator<Item = &'a str> + 'a>,
    /// The one last read.
    pub last: Line<'a>,
}

impl<'a> Lines<'a> {
    pub fn new(unit: &'static str, lines: impl Iterator<Item = &'a str> + 'a) -> Self {
        Self { rest: Box::new(lines), last: Line { unit, number: 0, text: "" } }
    }

    /// Takes the next line. What `convert` refuses is reported as not being `expected`.
    pub fn take<T>(
        &mut self,
        expected: impl Display,
        convert: impl FnOnce(Line<'a>) -> Option<T>,
    ) -> Result<T, BadLog> {
        match self.advance() {
            Some(line) => convert(line).ok_or_else(|| line.is_not(expected)),
            None => Err(self.last.error(format_args!("the log is cut short before {expected}"))),
        }
    }

    pub fn end(&mut self) -> Result<(), BadLog> {
        self.advance().map_or(Ok(()), |line| Err(line.is_not("the end of the log")))
    }

    /// Skips comments and blank lines.
    fn advance(&mut self) -> Option<Line<'a>> {
        loop {
            self.last.text = self.rest.next()?.trim_ascii();
            self.last.number += 1;
            if !self.last.text.is_empty() && !self.last.text.starts_with('#') {
                return Some(self.last);
            }
        }
    }
}
