//! Finds the entries in an entries folder.

use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use crate::locate::{Located, Locator};
use crate::problem::escape;
use crate::{Problem, entry, file_name};

/// A file with one of these endings is an entrant even if it cannot be read, so that nobody
/// vanishes unnoticed. Longer endings come first.
const ARCHIVES: [&str; 18] = [
    ".tar.gz", ".tar.bz2", ".tar.xz", ".tar.zst", ".zip", ".zipx", ".tar", ".tgz", ".tbz", ".tbz2",
    ".txz", ".gz", ".bz2", ".xz", ".zst", ".rar", ".7z", ".lzh",
];
/// Office documents are zip archives too, and the list of teams is often kept beside the entries.
const DOCUMENTS: [&str; 9] =
    [".docx", ".xlsx", ".xlsm", ".pptx", ".odt", ".ods", ".odp", ".pages", ".numbers"];

#[derive(Default)]
pub(super) struct Found {
    /// Each entrant's name and entry.
    pub(super) entries: Vec<(String, Located)>,
    pub(super) notices: Vec<String>,
}

pub(super) fn scan(folder: &Path, bundles: &Path) -> Result<Found, Problem> {
    if !folder.is_dir() {
        return Err(Problem::new(format!("{} is not a folder", folder.display()))
            .help("name a folder that holds the entries, or list this one as an `[[entrant]]`"));
    }
    let mut names: Vec<_> = fs::read_dir(folder)
        .and_then(|items| items.map(|item| Ok(item?.file_name())).collect())
        .map_err(|error| Problem::unreadable(folder, &error))?;
    names.sort();
    let state = nearest_existing(bundles);
    let (mut found, mut locator) = (Found::default(), Locator::default());
    for on_disk in names {
        let name = file_name::decode(on_disk.as_bytes());
        if name.starts_with('.') || name == "lost+found" || file_name::is_clutter(&name) {
            continue;
        }
        let at = locator.find(folder, Path::new(&on_disk))?;
        let entrant = if !at.path.is_dir() {
            archive_name(&name, &at.path).ok_or("it is not a folder or an archive")
        } else if state.as_ref().is_some_and(|state| state.starts_with(&at.canonical)) {
            Err("shiai keeps its own files in it")
        } else {
            Ok(name.as_str())
        };
        match entrant {
            Ok(entrant) => found.entries.push((entrant.into(), at)),
            Err(why) => {
                let path = folder.join(&name);
                found.notices.push(escape(&format!("{} is passed over: {why}", path.display())));
            }
        }
    }
    Ok(found)
}

/// The entrant that the file `name` stands for, if it is an archive by its name or its content.
fn archive_name<'a>(name: &'a str, path: &Path) -> Option<&'a str> {
    let lower = name.to_ascii_lowercase();
    if let Some(stem) = ARCHIVES.iter().find_map(|ending| lower.strip_suffix(ending)) {
        return Some(&name[..stem.len()]);
    }
    let is_document = DOCUMENTS.iter().any(|ending| lower.ends_with(ending));
    (!is_document && path.is_file() && entry::is_archive(path)).then_some(name)
}

/// The canonical form of as much of `path` as exists.
fn nearest_existing(path: &Path) -> Option<PathBuf> {
    path.ancestors().find_map(|ancestor| ancestor.canonicalize().ok())
}
