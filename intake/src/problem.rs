//! Messages for the organiser: the thing, the cause and the next step.

use std::fmt;
use std::io;
use std::path::Path;

/// How many characters of a user's text a message repeats.
const EXCERPT_CHARS: usize = 160;

/// Why something cannot be read, in words for its owner.
///
/// The first line names the thing and the cause; indented `found:` and `help:` lines follow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    headline: String,
    notes: Vec<(&'static str, String)>,
    host_failure: bool,
}

impl Problem {
    /// Whether the host is to blame, as with a full disk, rather than the input.
    pub fn is_host_failure(&self) -> bool {
        self.host_failure
    }

    pub(crate) fn new(headline: impl Into<String>) -> Self {
        Self { headline: headline.into(), notes: Vec::new(), host_failure: false }
    }

    /// From a message of the same shape.
    pub(crate) fn relayed(message: &str) -> Self {
        let mut lines = message.lines();
        let problem = Self::new(lines.next().unwrap_or_default());
        lines.map(str::trim).fold(problem, |problem, line| match line.strip_prefix("help: ") {
            Some(help) => problem.help(help),
            None => problem.found(line.trim_start_matches("found: ")),
        })
    }

    pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Self {
        let denied = error.kind() == io::ErrorKind::PermissionDenied;
        Self::new(format!("cannot read {}: {error}", path.display()))
            .maybe_help(denied.then_some("give the user who runs shiai permission to read it"))
    }

    pub(crate) fn unwritable(folder: &Path, error: &io::Error) -> Self {
        let problem = Self::new(format!("cannot write to {}: {error}", folder.display()));
        Self { host_failure: true, ..problem }.help("check its permissions and the free space")
    }

    pub(crate) fn found(mut self, found: impl Into<String>) -> Self {
        self.notes.push(("found", found.into()));
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.notes.push(("help", help.into()));
        self
    }

    pub(crate) fn maybe_help(mut self, help: Option<impl Into<String>>) -> Self {
        self.notes.extend(help.map(|help| ("help", help.into())));
        self
    }

    /// Blames line `number` of `file`, which reads `line`.
    pub(crate) fn on_line(mut self, file: &Path, number: usize, line: &str) -> Self {
        self.headline = format!("{}:{number}: {}", file.display(), self.headline);
        let line = line.trim_matches([' ', '\t']);
        if !line.is_empty() {
            self.notes.insert(0, ("found", excerpt(line)));
        }
        self
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&escape(&self.headline))?;
        self.notes.iter().try_for_each(|(label, note)| write!(f, "\n  {label}: {}", escape(note)))
    }
}

impl std::error::Error for Problem {}

/// Spells out the characters that would drive a terminal, reorder a line or not be seen.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        let unseen = matches!(
            c,
            '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}'
        );
        if c.is_control() || unseen || c == '\u{feff}' {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// The start of a text that may be very long.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(EXCERPT_CHARS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}
