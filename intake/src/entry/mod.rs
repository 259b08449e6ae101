//! Turns a folder or an archive into a bundle.

mod bundle;
mod fault;
mod folder;
mod gzip;
mod kind;
mod layout;
mod links;
mod path;
mod ration;
mod script;
mod spool;
mod tar;
mod tree;
mod zip;

use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;

use shiai_tournament::Hash;

pub(crate) use self::fault::Fault;
use self::fault::Stop;
use self::kind::Kind;
use self::tree::Tree;
use crate::Problem;
use crate::limits::MAX_ARCHIVE_BYTES;

/// Packs the entry at `path` into the folder `bundles`. The inner error is the entry's own fault.
pub(crate) fn pack(path: &Path, bundles: &Path) -> Result<Result<Hash, Fault>, Problem> {
    match try_pack(path, bundles) {
        Ok(hash) => Ok(Ok(hash)),
        Err(Stop::Fault(fault)) => Ok(Err(fault)),
        Err(Stop::Read(error)) => Err(Problem::unreadable(path, &error)),
        Err(Stop::ReadInside(path, error)) => Err(Problem::unreadable(&path, &error)),
        Err(Stop::Write(error)) => Err(Problem::unwritable(bundles, &error)),
    }
}

/// Whether the regular file at `path` begins like an archive, even of a kind that is not read.
pub(crate) fn is_archive(path: &Path) -> bool {
    let kind = File::open(path).and_then(|file| Kind::of(&file));
    kind.is_ok_and(|kind| kind != Kind::Other)
}

fn try_pack(path: &Path, bundles: &Path) -> Result<Hash, Stop> {
    fs::create_dir_all(bundles).map_err(Stop::Write)?;
    let mut tree = Tree::new(bundles);
    let metadata = fs::metadata(path).map_err(Stop::Read)?;
    if metadata.is_dir() {
        folder::read(path, bundles, &mut tree)?;
    } else if metadata.is_file() {
        read_archive(path, metadata.len(), &mut tree)?;
    } else {
        // Opening a FIFO would wait for a writer.
        return Err(Fault::NotAnArchive.into());
    }
    let (nodes, mut spool) = tree.finish();
    let layout = layout::arrange(nodes)?;
    bundle::write(&layout, &mut spool, bundles).map_err(Stop::Write)
}

fn read_archive(path: &Path, size: u64, tree: &mut Tree) -> Result<(), Stop> {
    let file = File::open(path).map_err(Stop::Read)?;
    match Kind::of(&file).map_err(Stop::Read)? {
        Kind::Other if size == 0 => Err(Fault::EmptyFile.into()),
        Kind::Other => Err(Fault::NotAnArchive.into()),
        Kind::Unsupported(name) => Err(Fault::UnsupportedKind(name).into()),
        _ if size > MAX_ARCHIVE_BYTES => Err(Fault::ArchiveTooLarge.into()),
        Kind::Zip => zip::read(&file, size, tree),
        Kind::Tar => tar::read(BufReader::new(file), tree),
        Kind::Gzip => tar::read(gzip::Members::new(BufReader::new(file)), tree),
    }
}
