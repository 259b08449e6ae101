//! Explains TOML syntax errors, above all those that cannot be seen on a screen.

use unicode_normalization::UnicodeNormalization;

use crate::Problem;

const CURLY_QUOTES: [char; 9] = ['“', '”', '‘', '’', '„', '「', '」', '＂', '＇'];

/// The problem with `line`, of which the parser said `message`.
pub(super) fn explain(message: &str, line: &str) -> Problem {
    Problem::new(format!("this is not valid TOML: {message}")).help(help(message, line))
}

fn help(message: &str, line: &str) -> String {
    let markup = markup(line);
    if let Some(help) = markup.chars().find_map(lookalike) {
        help
    } else if message.contains("duplicate key") {
        "give each key and table once; each entrant needs its own `[[entrant]]` line".into()
    } else if line.trim_start().starts_with("```") {
        "delete the lines of ``` that were copied with the text".into()
    } else if line.contains('\\') {
        "in double quotes a backslash starts an escape: write paths with `/`".into()
    } else if markup.trim_start().starts_with([';', '/']) {
        "begin a comment with `#`".into()
    } else {
        "write `key = \"text\"`, `key = 123` or `[table]`, one to a line".into()
    }
}

/// A line without its comment and its closed strings, within which any character is fine.
fn markup(mut line: &str) -> String {
    let mut markup = String::new();
    while let Some(start) = line.find(['"', '\'', '#']) {
        let (before, rest) = line.split_at(start);
        let (mark, rest) = rest.split_at(1);
        markup += before;
        match rest.split_once(mark) {
            _ if mark == "#" => return markup,
            Some((_, after)) => line = after,
            // A string is often left open because a curly quote was meant to close it.
            None => return markup + &rest.replace(|c| !CURLY_QUOTES.contains(&c), ""),
        }
    }
    markup + line
}

/// Advice on a character that input methods and word processors put in place of an ASCII one.
fn lookalike(c: char) -> Option<String> {
    let code = format!("U+{:04X}", u32::from(c));
    Some(match c {
        _ if c.is_ascii() => return None,
        '\u{3000}' => format!("replace the full-width space ({code}) with an ordinary space"),
        _ if c.is_whitespace() => {
            format!("replace the special space ({code}) with an ordinary one")
        }
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => {
            format!("delete the invisible character {code}")
        }
        _ if CURLY_QUOTES.contains(&c) => format!("replace the quote {c} with a straight one, \""),
        '\u{ff01}'..='\u{ff5e}' => {
            format!("replace the full-width `{c}` with `{}`", c.nfkc().collect::<String>())
        }
        '\u{2010}'..='\u{2015}' | '\u{2212}' => format!("replace the dash `{c}` with `-`"),
        _ => return None,
    })
}
