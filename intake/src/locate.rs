//! Finds the file that a user's path means, or says what was probably meant.

use std::collections::{BTreeMap, HashMap};
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::problem::excerpt;
use crate::{Problem, file_name, suggest};

/// A path that exists.
#[derive(Clone)]
pub(crate) struct Located {
    /// Close to what the user wrote, for messages.
    pub(crate) path: PathBuf,
    pub(crate) canonical: PathBuf,
}

/// Looks paths up. It lists each folder once at most, however many paths lead through it.
#[derive(Default)]
pub(crate) struct Locator {
    /// By folder and decoded name: the name on disk.
    listings: HashMap<PathBuf, BTreeMap<String, OsString>>,
}

impl Locator {
    /// Finds `written`, relative to `base`. If there is no such path to the letter, backslashes
    /// count as separators and names match in any encoding or normal form.
    pub(crate) fn find(&mut self, base: &Path, written: &Path) -> Result<Located, Problem> {
        if written.as_os_str().is_empty() {
            return Err(Problem::new("the path is empty").help("write `.` for the folder itself"));
        }
        let exact = base.join(written);
        let path = if exact.symlink_metadata().is_ok() {
            exact
        } else {
            self.follow(base, written, false).unwrap_or(exact)
        };
        match path.canonicalize() {
            Ok(canonical) => Ok(Located { path, canonical }),
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                Err(Problem::unreadable(&path, &error))
            }
            Err(_) => Err(self.missing(base, written)),
        }
    }

    /// Explains that there is nothing at `written`.
    pub(crate) fn missing(&mut self, base: &Path, written: &Path) -> Problem {
        let path = base.join(written);
        let shown = excerpt(&path.to_string_lossy());
        if let Ok(target) = path.read_link() {
            return Problem::new(format!("{shown} is a link that leads nowhere"))
                .found(format!("a link to {}", target.display()))
                .help("mend or remove the link");
        }
        let text = written.to_string_lossy();
        let help = if text.contains(char::is_control) {
            "in double quotes a backslash starts an escape: write paths with `/`".into()
        } else if file_name::has_drive(&text) {
            "this machine has no drive letters: write a relative path".into()
        } else if text.starts_with("~/") {
            "`~` is not expanded here: write the path in full".into()
        } else if let Some(meant) = self.follow(base, written, true).filter(|path| path.exists()) {
            format!("did you mean `{}`?", meant.strip_prefix(base).unwrap_or(&meant).display())
        } else if let (true, Ok(base)) = (written.is_relative(), base.join(".").canonicalize()) {
            format!("the path is taken relative to {}", base.display())
        } else {
            "check the spelling of the path".into()
        };
        Problem::new(format!("{shown} does not exist")).help(help)
    }

    /// Walks `written` part by part, taking the closest name for a missing one if `guess` is set.
    fn follow(&mut self, base: &Path, written: &Path, guess: bool) -> Option<PathBuf> {
        let written = file_name::decode(written.as_os_str().as_bytes());
        let mut path = if written.starts_with('/') { "/".into() } else { base.to_owned() };
        for part in written.split(['/', '\\']).filter(|part| !part.is_empty()) {
            if path.join(part).symlink_metadata().is_ok() {
                path.push(part);
                continue;
            }
            let listing = self.listings.entry(path.clone()).or_insert_with(|| list(&path));
            let part =
                if guess { suggest(part, listing.keys().map(String::as_str))? } else { part };
            path.push(listing.get(part)?);
        }
        Some(path)
    }
}

/// A folder that cannot be listed offers no names.
fn list(folder: &Path) -> BTreeMap<String, OsString> {
    let decode = |name: &OsStr| file_name::decode(name.as_bytes());
    let items = fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
    items.map(|item| (decode(&item.file_name()), item.file_name())).collect()
}
