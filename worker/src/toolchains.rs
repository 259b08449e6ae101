//! Says what programs on this worker run with, for the journal.

use std::fs::{self, File};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use shiai_sandbox::View;
use shiai_tournament::{Hash, Hasher, Toolchains};

/// The top folders of a root file system that programs never see.
const UNSEEN: [&str; 7] = ["dev", "home", "proc", "root", "run", "sys", "tmp"];

pub(crate) fn identify(view: &View, sandboxed: bool) -> io::Result<Toolchains> {
    let root = view.root_fs.as_deref().unwrap_or(Path::new("/"));
    let release = ["usr/lib/os-release", "etc/os-release"]
        .iter()
        .find_map(|file| fs::read_to_string(root.join(file)).ok())
        .unwrap_or_default();
    let system = release.lines().find_map(|line| line.strip_prefix("PRETTY_NAME="));
    let system = system.unwrap_or("Linux").trim_matches('"');
    let mut description = format!("{system} on {}", std::env::consts::ARCH);
    let read_only: Vec<_> =
        view.read_only.iter().map(|added| added.inside.display().to_string()).collect();
    for added in &read_only {
        description += &format!(", with {added}");
    }
    let root_fs = view.root_fs.as_deref().map(|root| hash_tree(root, &UNSEEN)).transpose()?;
    Ok(Toolchains { description, root_fs, sandboxed, read_only })
}

/// Covers names, contents, link targets and execute bits, which any way of copying keeps.
fn hash_tree(folder: &Path, except: &[&str]) -> io::Result<Hash> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| except.iter().all(|name| entry.file_name() != *name));
    entries.sort_by_key(fs::DirEntry::file_name);
    let mut hasher = Hasher::default();
    for entry in entries {
        let (path, metadata) = (entry.path(), entry.metadata()?);
        let (kind, content) = if metadata.is_dir() {
            (b"d", hash_tree(&path, &[]))
        } else if metadata.is_symlink() {
            (b"l", fs::read_link(&path).map(|target| Hash::of(target.as_os_str().as_bytes())))
        } else if metadata.is_file() {
            let executable = metadata.permissions().mode() & 0o100 != 0;
            (if executable { b"x" } else { b"f" }, File::open(&path).and_then(Hash::of_reader))
        } else {
            continue;
        };
        let content = match content {
            // What this user cannot read, its programs cannot either.
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Hash::of(b""),
            content => content?,
        };
        for part in [entry.file_name().as_bytes(), b"\0", kind, content.as_bytes()] {
            hasher.update(part);
        }
    }
    Ok(hasher.finish())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_is_known_by_its_contents_and_not_by_its_place() {
        let identity = |compiler: &str, scratch: &str| {
            let root = tempfile::tempdir().unwrap();
            for (folder, text) in [("bin", compiler), ("tmp", scratch)] {
                fs::create_dir(root.path().join(folder)).unwrap();
                fs::write(root.path().join(folder).join("cc"), text).unwrap();
            }
            let view = View { root_fs: Some(root.path().into()), ..View::default() };
            identify(&view, true).unwrap().root_fs.unwrap()
        };
        assert_eq!(identity("12", "a"), identity("12", "b"));
        assert_ne!(identity("12", "a"), identity("13", "a"));
    }
}
