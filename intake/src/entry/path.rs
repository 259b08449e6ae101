//! Paths within an entry: UTF-8, relative, with `/` between their parts.

use super::Fault;
use crate::file_name;
use crate::limits::{MAX_DEPTH, MAX_PART_BYTES, MAX_PATH_BYTES};
use crate::problem::excerpt;

/// The path of a member, which is empty for the entry's top, or `None` for clutter.
pub(super) fn member(raw: &[u8]) -> Result<Option<String>, Fault> {
    let text = decode(raw)?;
    let parts = parts(&text);
    let blame = |fault: fn(String) -> Fault| Err(fault(excerpt(&text)));
    if is_absolute(&text) || parts.contains(&"..") {
        blame(Fault::PathEscapes)
    } else if parts.iter().any(|part| file_name::is_clutter(part)) {
        Ok(None)
    } else if parts.len() > MAX_DEPTH {
        blame(Fault::TooDeep)
    } else if parts.iter().any(|part| part.len() > MAX_PART_BYTES) {
        blame(Fault::NameTooLong)
    } else {
        Ok(Some(parts.join("/")))
    }
}

/// Whether a member's name ends in a separator, which is how zip and old tar mark a folder.
pub(super) fn names_folder(raw: &[u8]) -> bool {
    decode(raw).is_ok_and(|text| text.ends_with('/'))
}

/// The target of the symbolic link `link`. Only the whole tree shows where its `..` parts lead.
pub(super) fn link_target(link: &str, raw: &[u8]) -> Result<String, Fault> {
    let text = decode(raw)?;
    if text.is_empty() {
        return Err(Fault::BadName(format!("the target of {}", excerpt(link))));
    }
    if is_absolute(&text) {
        return Err(Fault::LinkEscapes { link: excerpt(link), target: excerpt(&text) });
    }
    let target = parts(&text).join("/");
    Ok(if target.is_empty() { ".".into() } else { target })
}

/// The folder that holds `path`, and its last part.
pub(super) fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

fn decode(raw: &[u8]) -> Result<String, Fault> {
    // Composing can shorten a name, but never to less than a third.
    let bounded = &raw[..raw.len().min(4 * MAX_PATH_BYTES)];
    // Each part may have its own encoding. Backslashes are replaced only after decoding, because
    // in Shift-JIS that byte is also the second half of characters such as "ソ" and "表".
    let parts: Vec<String> = bounded.split(|&byte| byte == b'/').map(file_name::decode).collect();
    let text = parts.join("/").replace('\\', "/");
    if text.len() > MAX_PATH_BYTES || bounded.len() < raw.len() {
        Err(Fault::PathTooLong(excerpt(&text)))
    } else if text.contains('\0') {
        Err(Fault::BadName(excerpt(&text)))
    } else {
        Ok(text)
    }
}

fn parts(text: &str) -> Vec<&str> {
    text.split('/').filter(|part| !matches!(*part, "" | ".")).collect()
}

fn is_absolute(text: &str) -> bool {
    text.starts_with('/') || file_name::has_drive(text)
}
