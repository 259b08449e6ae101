//! Undoes what Windows editors do to scripts, which a shell would take literally.

use crate::text::Wide;

const BOM: &[u8] = "\u{feff}".as_bytes();

/// Whether a file is a script, by its path and first bytes.
pub(super) fn is_script(path: &str, head: &[u8]) -> bool {
    path.ends_with(".sh") || without_bom(head).starts_with(b"#!")
}

/// Turns UTF-16 or UTF-32 into UTF-8, and leaves anything else as it is.
pub(super) fn narrow(bytes: Vec<u8>) -> Vec<u8> {
    let text = Wide::detect(&bytes).and_then(|wide| wide.decode(&bytes).ok());
    text.map_or(bytes, String::into_bytes)
}

/// Removes the byte-order mark and ends lines in LF, unless there is binary data, as in a
/// self-extracting script. Working on bytes keeps comments in any code page intact.
pub(super) fn mend(bytes: Vec<u8>) -> Vec<u8> {
    if bytes.contains(&0) {
        return bytes;
    }
    let text = without_bom(&bytes);
    // A lone CR is a line end only where there is no other kind; elsewhere it may be meant.
    let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    let mut mended = Vec::with_capacity(text.len() + 1);
    for mut line in text.split(|&byte| byte == line_end) {
        while let [rest @ .., b'\r'] = line {
            line = rest;
        }
        mended.extend_from_slice(line);
        mended.push(b'\n');
    }
    mended.pop();
    mended
}

fn without_bom(mut bytes: &[u8]) -> &[u8] {
    while let Some(rest) = bytes.strip_prefix(BOM) {
        bytes = rest;
    }
    bytes
}
