//! Reads an entry that is a tar archive, in one pass.

use std::io::{self, Read};

use tar::{Archive, Entry, EntryType};

use super::fault::{Fault, Stop};
use super::path;
use super::ration::Ration;
use super::tree::{Node, Tree};
use crate::limits::{MAX_ARCHIVE_BYTES, MAX_INDEX_BYTES, MAX_MEMBERS};
use crate::problem::excerpt;

pub(super) fn read(stream: impl Read, tree: &mut Tree) -> Result<(), Stop> {
    let (whole, headers) = (Ration::default(), Ration::default());
    whole.allow(MAX_ARCHIVE_BYTES);
    let archive = Archive::new(headers.apply(whole.apply(stream)));
    read_members(archive, &whole, &headers, tree).map_err(|stop| {
        if whole.is_overrun() {
            Fault::ArchiveTooLarge.into()
        } else if headers.is_overrun() {
            Fault::IndexTooLarge.into()
        } else {
            stop
        }
    })
}

fn read_members(
    mut archive: Archive<impl Read>,
    whole: &Ration,
    headers: &Ration,
    tree: &mut Tree,
) -> Result<(), Stop> {
    let mut members = archive.entries().map_err(Stop::reading)?;
    for count in 1.. {
        // The library holds long names, PAX records and sparse maps in memory, whatever their size.
        headers.allow(MAX_INDEX_BYTES);
        let Some(member) = members.next() else { break };
        headers.allow(u64::MAX);
        let mut member = member.map_err(Stop::reading)?;
        if count > MAX_MEMBERS {
            return Err(Fault::TooManyMembers.into());
        }
        add_member(&mut member, tree)?;
        // Content that was not wanted is passed over here, so that it does not count as headers.
        if member.size() > MAX_ARCHIVE_BYTES {
            return Err(Fault::ArchiveTooLarge.into());
        }
        skip(&mut member)?;
    }
    // gzip's checksum comes after the end of the tar archive.
    headers.allow(whole.left());
    skip(&mut archive.into_inner())
}

fn add_member(member: &mut Entry<impl Read>, tree: &mut Tree) -> Result<(), Stop> {
    let kind = member.header().entry_type();
    // `git archive` stores the commit's id in a global header; `V` is the archive's label.
    if kind.is_pax_global_extensions() || kind.as_byte() == b'V' {
        return Ok(());
    }
    let raw = member.path_bytes().into_owned();
    let path = path::member(&raw)?;
    if is_sparse(member)? {
        return Err(Fault::Sparse(excerpt(&String::from_utf8_lossy(&raw))).into());
    }
    let Some(path) = path else { return Ok(()) };
    let target = member.link_name_bytes().unwrap_or_default().into_owned();
    match kind {
        EntryType::Directory => tree.add_folder(&path)?,
        EntryType::Regular if path::names_folder(&raw) => tree.add_folder(&path)?,
        EntryType::Regular | EntryType::Continuous => {
            // `tar --append` and `--update` leave the earlier version in the archive.
            tree.supersede(&path);
            tree.add_file(&path, member.size(), member)?;
        }
        EntryType::Symlink => tree.add_link(&path, &target)?,
        EntryType::Link => add_hard_link(&path, &target, tree)?,
        EntryType::Char | EntryType::Block | EntryType::Fifo => {
            return Err(Fault::Special(excerpt(&path)).into());
        }
        _ => return Err(Stop::damaged(format!("{path} is of an unknown type"))),
    }
    Ok(())
}

/// A hard link becomes a copy, as it is when the same folder is read or zipped.
fn add_hard_link(path: &str, raw_target: &[u8], tree: &mut Tree) -> Result<(), Stop> {
    let target = path::member(raw_target).map_err(|fault| match fault {
        Fault::PathEscapes(target) => Fault::LinkEscapes { link: excerpt(path), target },
        fault => fault,
    })?;
    match target.and_then(|target| tree.get(&target).cloned()) {
        None | Some(Node::Folder) => {
            Err(Stop::damaged(format!("{path} is a hard link to no file of the entry")))
        }
        Some(node) => {
            tree.supersede(path);
            Ok(tree.add_copy(path, node)?)
        }
    }
}

/// The library misreads sparse files of the PAX kind, and expands the GNU kind in quadratic time.
fn is_sparse(member: &mut Entry<impl Read>) -> Result<bool, Stop> {
    let kind = member.header().entry_type();
    // For a stray PAX header, asking for the records would read its content into memory.
    if kind.is_gnu_sparse() || kind.is_pax_local_extensions() {
        return Ok(kind.is_gnu_sparse());
    }
    let records = member.pax_extensions().map_err(Stop::reading)?.into_iter().flatten();
    Ok(records.flatten().any(|record| record.key_bytes().starts_with(b"GNU.sparse.")))
}

fn skip(reader: &mut impl Read) -> Result<(), Stop> {
    io::copy(reader, &mut io::sink()).map(drop).map_err(Stop::reading)
}
