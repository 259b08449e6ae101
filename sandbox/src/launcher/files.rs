//! Moves a program's folder in and out of a sandbox as a tar archive.
//!
//! Both happen inside the sandbox, so no name or link of an entrant's making ever meets the host's
//! file system. A copy for each seat also shares no inode, lock or cached page with a team-mate.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Write};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;

use tar::{EntryType, Header};

use crate::error::Failure;

const LONGEST_PATH: usize = 2048;

/// Unpacks into the working directory.
pub(super) fn unpack(archive: File) -> Result<(), String> {
    tar::Archive::new(BufReader::with_capacity(1 << 16, archive)).unpack(".").map_err(|error| {
        match std::error::Error::source(&error) {
            Some(cause) => format!("{error}: {cause}"),
            None => error.to_string(),
        }
    })
}

/// Packs the working directory, if its files hold at most `room` bytes.
///
/// The inner error is the program's doing and the outer one the host's.
pub(super) fn pack(output: File, room: u64) -> Result<Result<(), String>, Failure> {
    let mut sink = Sink { file: output, failed: None };
    let outcome = append_all(&mut tar::Builder::new(BufWriter::new(&mut sink)), room);
    match sink.failed {
        Some(cause) => Err(Failure::new("store a built program", cause)),
        None => Ok(outcome.map_err(|error| error.to_string())),
    }
}

fn append_all(archive: &mut tar::Builder<impl Write>, mut room: u64) -> io::Result<()> {
    let mut folders = vec![PathBuf::from(".")];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            let named = |error: io::Error| io::Error::other(format!("{path:?}: {error}"));
            let metadata = path.symlink_metadata()?;
            if path.as_os_str().len() > LONGEST_PATH {
                return Err(io::Error::other(format!("a path is over {LONGEST_PATH} bytes long")));
            }
            let mut header = Header::new_gnu();
            header.set_size(0);
            header.set_mode(0o755);
            header.set_mtime(metadata.mtime().clamp(1, u32::MAX.into()) as u64);
            if metadata.is_dir() {
                header.set_entry_type(EntryType::Directory);
                archive.append_data(&mut header, &path, io::empty()).map_err(named)?;
                folders.push(path);
            } else if metadata.is_symlink() {
                header.set_entry_type(EntryType::Symlink);
                archive.append_link(&mut header, &path, path.read_link()?).map_err(named)?;
            } else if metadata.is_file() {
                // Holes and hard links take no room here, but would in the archive.
                let too_big = || io::Error::other("unpacked, they would pass the disk limit");
                room = room.checked_sub(metadata.len()).ok_or_else(too_big)?;
                header.set_size(metadata.len());
                let file = File::open(&path).map_err(named)?;
                archive.append_data(&mut header, &path, file).map_err(named)?;
            }
        }
    }
    archive.finish()?;
    archive.get_mut().flush()
}

/// Remembers a failed write, which `tar` does not tell apart from a failed read.
struct Sink {
    file: File,
    failed: Option<String>,
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).inspect_err(|error| self.failed = Some(error.to_string()))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
