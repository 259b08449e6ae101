//! CSV as Excel reads it.

use std::fmt::Display;

use crate::failure::{Failure, Outcome};
use crate::output;

/// Without this mark, Excel takes UTF-8 for the system's own encoding.
pub fn begin(headings: &[&str]) -> Outcome {
    output::raw("\u{feff}".as_bytes())?;
    row(&headings.iter().map(|heading| heading as &dyn Display).collect::<Vec<_>>())
}

/// Users' text must be wrapped in [`text`].
pub fn row(cells: &[&dyn Display]) -> Outcome {
    let mut line = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .buffer_capacity(256)
        .from_writer(Vec::new());
    line.write_record(cells.iter().map(ToString::to_string)).map_err(Failure::job)?;
    output::raw(&line.into_inner().map_err(Failure::job)?)
}

/// Puts an apostrophe before what a spreadsheet would take for a formula, a number, a date or a
/// truth value, and before an apostrophe, so that taking one off always gives the text back.
pub fn text(text: &str) -> String {
    let bare = text.trim_start();
    let is_formula = bare.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠', '#', '\'']);
    let is_number = bare.contains(char::is_numeric)
        && bare.chars().all(|c| c.is_numeric() || " .,-/:%()$¥￥eE年月日".contains(c));
    let is_truth = ["true", "false"].iter().any(|word| bare.eq_ignore_ascii_case(word));
    let guard = if is_formula || is_number || is_truth || is_date(bare) { "'" } else { "" };
    // Where the list separator is a semicolon or a tab, a cell begins after each.
    let mut guarded = String::from(guard);
    for (index, part) in shiai_intake::escape(text).split(';').enumerate() {
        let is_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        guarded += if index == 0 {
            ""
        } else if is_formula {
            ";'"
        } else {
            ";"
        };
        guarded += part;
    }
    guarded
}

/// Such as `SEPT2` or `1-mar`.
fn is_date(text: &str) -> bool {
    const MONTHS: [&str; 12] = [
        "january",
        "february",
        "march",
        "april",
        "may",
        "june",
        "july",
        "august",
        "september",
        "october",
        "november",
        "december",
    ];
    let word =
        text.trim_matches(|c: char| c.is_ascii_digit() || " -/,".contains(c)).to_ascii_lowercase();
    text.contains(|c: char| c.is_ascii_digit())
        && word.len() >= 3
        && MONTHS.iter().any(|month| month.starts_with(&word))
}

#[cfg(test)]
mod tests {
    use super::text;

    #[test]
    fn only_what_a_spreadsheet_would_change_is_guarded() {
        for name in [
            "=1+1", " @a", "+x", "-x", "＝1", "007", "1-2", "1e5", "3月4日", "TRUE", "Sept2", "'a",
            "#N/A",
        ] {
            assert_eq!(text(name), format!("'{name}"));
        }
        for name in ["侍", "3x3-bot", "greedy-01", "a=b", "may", "e", "a;b", ""] {
            assert_eq!(text(name), name);
        }
        assert_eq!(text("a;=1+1"), "a;'=1+1");
    }
}
