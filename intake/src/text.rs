//! Decodes the text files that users write.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::SHIFT_JIS;

use crate::Problem;
use crate::limits::{MAX_TEXT_BYTES, MIB};
use crate::locate::Locator;

/// Reads a file or pipe in UTF-8, UTF-16 or UTF-32. The text has no byte-order mark, and its
/// lines end in LF.
pub fn read_text(path: &Path) -> Result<String, Problem> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_TEXT_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => Locator::default().missing(Path::new(""), path),
            io::ErrorKind::IsADirectory => {
                Problem::new(format!("{} is a folder, not a file", path.display()))
            }
            _ => Problem::unreadable(path, &error),
        })?;
    if bytes.len() as u64 > MAX_TEXT_BYTES {
        let limit = MAX_TEXT_BYTES / MIB;
        return Err(Problem::new(format!("{} is larger than {limit} MiB", path.display()))
            .help("check that this is the file you meant"));
    }
    decode(&bytes, path)
}

fn decode(bytes: &[u8], path: &Path) -> Result<String, Problem> {
    let text = match Wide::detect(bytes) {
        Some(wide) => wide.decode(bytes).map_err(|before| {
            let cause = format!("the file is damaged: this is not UTF-{}", wide.unit_bytes * 8);
            blame(path, &before, "\u{fffd}", cause).help("save the file as UTF-8")
        })?,
        None => String::from_utf8_lossy(bytes).into_owned(),
    };
    if let Some(at) = text.find('\0') {
        return Err(blame(path, &text[..at], &text[at..], "this is not text: it has a NUL byte")
            .help("save the file as plain text in UTF-8"));
    }
    if let (None, Err(error)) = (Wide::detect(bytes), str::from_utf8(bytes)) {
        let (before, after) = text.split_at(error.valid_up_to());
        let shift_jis = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes);
        let convert = "if it is Shift-JIS, `iconv -f CP932 -t UTF-8` converts it";
        return Err(blame(path, before, after, "this line is not UTF-8")
            .help("save the file as UTF-8")
            .maybe_help(shift_jis.map(|_| convert)));
    }
    // Ctrl-Z is the end-of-file mark that `copy a+b` appends on Windows.
    Ok(with_lf(text.trim_start_matches('\u{feff}').trim_end_matches('\x1a')))
}

fn with_lf(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// A problem on the line where `before` and `after` meet.
fn blame(path: &Path, before: &str, after: &str, cause: impl Into<String>) -> Problem {
    let before = with_lf(before.trim_start_matches('\u{feff}'));
    let start = before.rsplit('\n').next().unwrap_or_default();
    let end = after.split(['\r', '\n']).next().unwrap_or_default();
    Problem::new(cause).on_line(path, before.matches('\n').count() + 1, &format!("{start}{end}"))
}

/// UTF-16 or UTF-32, in one byte order.
#[derive(Clone, Copy)]
pub(crate) struct Wide {
    unit_bytes: usize,
    big_endian: bool,
}

impl Wide {
    /// The encoding that a byte-order mark names, or UTF-16 where the bytes leave no doubt.
    pub(crate) fn detect(bytes: &[u8]) -> Option<Self> {
        let [little, big] = [false, true].map(|big_endian| Self { unit_bytes: 2, big_endian });
        match bytes {
            [0xff, 0xfe, 0, 0, ..] => Some(Self { unit_bytes: 4, ..little }),
            [0, 0, 0xfe, 0xff, ..] => Some(Self { unit_bytes: 4, ..big }),
            [0xff, 0xfe, ..] => Some(little),
            [0xfe, 0xff, ..] => Some(big),
            _ => [little, big].into_iter().find(|wide| wide.is_unmistakable(bytes)),
        }
    }

    /// Text in 8-bit encodings has no zero bytes, while in UTF-16 each ASCII character has one,
    /// always on the same side.
    fn is_unmistakable(self, bytes: &[u8]) -> bool {
        let ascii = |wide: Self| wide.units(bytes).filter(|&unit| unit < 0x80).count();
        let (these, swapped) = (ascii(self), ascii(Self { big_endian: !self.big_endian, ..self }));
        let printable = |c: char| !c.is_control() || c.is_whitespace();
        these * 4 >= bytes.len() / 2
            && these > swapped * 4
            && self.decode(bytes).is_ok_and(|text| text.chars().all(printable))
    }

    fn units(self, bytes: &[u8]) -> impl Iterator<Item = u32> {
        let shift = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
        bytes.chunks_exact(self.unit_bytes).map(move |unit| {
            if self.big_endian { unit.iter().fold(0, shift) } else { unit.iter().rfold(0, shift) }
        })
    }

    /// The text with any byte-order mark, or as the error what comes before the first bad unit.
    pub(crate) fn decode(self, bytes: &[u8]) -> Result<String, String> {
        let mut text = String::new();
        let mut push = |c: Option<char>| c.map(|c| text.push(c)).is_some();
        let valid = if self.unit_bytes == 2 {
            char::decode_utf16(self.units(bytes).map(|unit| unit as u16)).all(|c| push(c.ok()))
        } else {
            self.units(bytes).all(|unit| push(char::from_u32(unit)))
        };
        if valid && bytes.len().is_multiple_of(self.unit_bytes) { Ok(text) } else { Err(text) }
    }
}
