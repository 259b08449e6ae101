//! Reads an entry that is a folder, without following any link in it.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::fault::{Fault, Stop};
use super::path;
use super::tree::{Tally, Tree};
use crate::limits::MAX_MEMBERS;
use crate::problem::excerpt;

/// Reads all under `top` except `bundles`, which would otherwise be packed into itself.
pub(super) fn read(top: &Path, bundles: &Path, tree: &mut Tree) -> Result<(), Stop> {
    let bundles = identity(&fs::metadata(bundles).map_err(Stop::Write)?);
    let mut tally = Tally::default();
    let mut members = 0;
    let mut files = Vec::new();
    let mut folders = vec![PathBuf::new()];
    while let Some(folder) = folders.pop() {
        for relative in list(top, &folder, &mut members)? {
            let raw = relative.as_os_str().as_bytes();
            let Some(path) = path::member(raw)? else { continue };
            let on_disk = top.join(&relative);
            let failed = |error| Stop::ReadInside(on_disk.clone(), error);
            let metadata = on_disk.symlink_metadata().map_err(failed)?;
            if metadata.is_dir() {
                if identity(&metadata) != bundles {
                    tree.add_folder(&path)?;
                    folders.push(relative);
                }
            } else if metadata.is_symlink() {
                tree.add_link(&path, on_disk.read_link().map_err(failed)?.as_os_str().as_bytes())?;
            } else if !metadata.is_file() {
                return Err(Fault::Special(excerpt(&path)).into());
            } else if metadata.len() == 0 && path::names_folder(raw) {
                // Some tools unpack the folder `src\` of a Windows zip as an empty file.
                tree.add_folder(&path)?;
            } else {
                tally.add(metadata.len())?;
                files.push((path, on_disk, metadata));
            }
        }
    }
    files.iter().try_for_each(|(path, on_disk, metadata)| add_file(tree, path, on_disk, metadata))
}

/// What `folder` holds, as paths from `top`. They are sorted so that an entry with several faults
/// has the same one reported on any file system.
fn list(top: &Path, folder: &Path, members: &mut usize) -> Result<Vec<PathBuf>, Stop> {
    let on_disk = top.join(folder);
    let failed = |error| Stop::ReadInside(on_disk.clone(), error);
    let mut paths = Vec::new();
    for item in fs::read_dir(&on_disk).map_err(failed)? {
        *members += 1;
        if *members > MAX_MEMBERS {
            return Err(Fault::TooManyMembers.into());
        }
        paths.push(folder.join(item.map_err(failed)?.file_name()));
    }
    paths.sort();
    Ok(paths)
}

fn add_file(tree: &mut Tree, path: &str, on_disk: &Path, listed: &Metadata) -> Result<(), Stop> {
    let failed = |error| Stop::ReadInside(on_disk.into(), error);
    let changed = || failed(io::Error::other("it changed while it was being read"));
    let file = File::open(on_disk).map_err(failed)?;
    // A link may have taken the file's place since it was listed.
    if identity(&file.metadata().map_err(failed)?) != identity(listed) {
        return Err(changed());
    }
    tree.add_file(path, listed.len(), file).map_err(|stop| match stop {
        Stop::Read(error) => failed(error),
        Stop::Fault(Fault::Damaged(_)) => changed(),
        stop => stop,
    })
}

fn identity(metadata: &Metadata) -> (u64, u64) {
    (metadata.dev(), metadata.ino())
}
