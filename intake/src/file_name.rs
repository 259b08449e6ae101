//! File names as Windows, macOS and Linux write them.

use encoding_rs::{SHIFT_JIS, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

/// Decodes a name from UTF-8, or else Shift-JIS, and composes it.
///
/// Other bytes are read as Windows-1252, which accepts anything: a garbled name is better than a
/// refused entry.
pub(crate) fn decode(bytes: &[u8]) -> String {
    if let Ok(name) = str::from_utf8(bytes) {
        return compose(name);
    }
    let name = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes);
    compose(&name.unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(bytes).0))
}

/// Unicode's form NFC. macOS stores "ぴ" as two code points, but people type it as one.
pub(crate) fn compose(name: &str) -> String {
    name.nfc().collect()
}

/// Whether a file or folder was left by a file manager or by Git rather than by its author.
pub(crate) fn is_clutter(name: &str) -> bool {
    const CLUTTER: [&str; 5] = ["__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini", ".git"];
    name.starts_with("._") || CLUTTER.iter().any(|clutter| name.eq_ignore_ascii_case(clutter))
}

/// Whether a path begins like `C:\`.
pub(crate) fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [drive, b':', b'/' | b'\\', ..] if drive.is_ascii_alphabetic())
}
