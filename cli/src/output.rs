//! Text for terminals. Users' text is escaped on the way, so it cannot drive one.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use serde::Serialize;
use shiai_intake::escape;
use unicode_width::UnicodeWidthStr;

use crate::failure::{Failure, Outcome};
use crate::progress::BARS;

fn tame(text: &str) -> String {
    let tame_line = |line: &str| line.split('\t').map(escape).collect::<Vec<_>>().join("\t") + "\n";
    if text.is_empty() { "\n".into() } else { text.lines().map(tame_line).collect() }
}

static UNREAD: AtomicBool = AtomicBool::new(false);

/// Whether the reader has all it wants, as with `| head`. That changes no exit status.
pub fn is_unread() -> bool {
    UNREAD.load(Ordering::Relaxed)
}

/// Writes to standard output as it is.
pub fn raw(bytes: &[u8]) -> Outcome {
    match io::stdout().write_all(bytes) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            UNREAD.store(true, Ordering::Relaxed);
            Ok(())
        }
        written => {
            written.map_err(|error| Failure::job(format!("cannot write the output: {error}")))
        }
    }
}

/// Writes lines to standard output.
pub fn print(text: impl Display) -> Outcome {
    raw(tame(&text.to_string()).as_bytes())
}

/// Writes lines to standard error, where a failure cannot be reported.
pub fn note(text: impl Display) {
    let _ = BARS.suspend(|| io::stderr().write_all(tame(&text.to_string()).as_bytes()));
}

/// Writes one line of JSON to standard output.
pub fn json(value: &impl Serialize) -> Outcome {
    let mut line = serde_json::to_vec(value).map_err(Failure::job)?;
    line.push(b'\n');
    raw(&line)
}

/// A program's own output, set off so that it cannot pass for shiai's.
pub fn quoted(text: &str) -> String {
    text.lines().map(|line| format!("    | {line}\n")).collect()
}

/// `count` things, such as "1 game" or "2 games".
pub fn count(count: impl Display, thing: &str) -> String {
    let count = count.to_string();
    format!("{count} {thing}{}", if count == "1" { "" } else { "s" })
}

/// Columns that line up, also with Japanese names.
pub struct Table {
    right: Vec<bool>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A heading that begins with `>` is that of a column of numbers.
    pub fn new(headings: &[&str]) -> Self {
        Self {
            right: headings.iter().map(|heading| heading.starts_with('>')).collect(),
            rows: vec![
                headings.iter().map(|heading| heading.trim_start_matches('>').into()).collect(),
            ],
        }
    }

    pub fn row(&mut self, cells: &[&dyn Display]) {
        self.rows.push(cells.iter().map(|cell| escape(&cell.to_string())).collect());
    }

    pub fn print(&self) -> Outcome {
        print(self.render())
    }

    fn render(&self) -> String {
        let widest =
            |column: usize| self.rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.right.len()).map(widest).collect();
        let line = |row: &Vec<String>| {
            let cells = row.iter().zip(&widths).zip(&self.right).map(|((cell, width), &right)| {
                let padding = " ".repeat(width - cell.width());
                if right { padding + cell } else { format!("{cell}{padding}") }
            });
            cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
        };
        self.rows.iter().map(line).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_and_text_stays_text() {
        let mut table = Table::new(&["name", ">total"]);
        table.row(&[&"侍侍侍", &7]);
        table.row(&[&"a\nb", &1200]);
        assert_eq!(table.render(), "name    total\n侍侍侍      7\na\\nb     1200\n");
        assert_eq!(tame("\x1b[2J\ta\r\nb\rc"), "\\u{1b}[2J\ta\nb\\rc\n");
    }
}
