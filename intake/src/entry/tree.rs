//! An entry's files, folders and links, whatever form they came in.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use super::fault::{Fault, Stop};
use super::path;
use super::spool::{Content, Spool};
use crate::limits::{MAX_FILES, MAX_FOLDERS, MAX_UNPACKED_BYTES};
use crate::problem::excerpt;

#[derive(Clone)]
pub(super) enum Node {
    Folder,
    File(Content),
    /// A symbolic link and its target.
    Link(String),
}

/// By path. Every folder on a path is itself present, so it sorts before what it holds.
pub(super) type Nodes = BTreeMap<String, Node>;

/// Counts files against the limits. Where sizes are known beforehand, a tally of them refuses an
/// entry before any content is read.
#[derive(Default)]
pub(super) struct Tally {
    files: usize,
    bytes: u64,
}

impl Tally {
    pub(super) fn add(&mut self, size: u64) -> Result<(), Fault> {
        self.files += 1;
        self.bytes = self.bytes.saturating_add(size);
        if self.files > MAX_FILES {
            Err(Fault::TooManyFiles)
        } else if self.bytes > MAX_UNPACKED_BYTES {
            Err(Fault::TooLarge)
        } else {
            Ok(())
        }
    }
}

/// Collects the members of an entry, by paths from [`path::member`].
pub(super) struct Tree {
    nodes: Nodes,
    spool: Spool,
    tally: Tally,
    folders: usize,
}

impl Tree {
    pub(super) fn new(spool_folder: &Path) -> Self {
        let spool = Spool::new(spool_folder);
        Self { nodes: Nodes::new(), spool, tally: Tally::default(), folders: 0 }
    }

    /// Adds a folder and those above it, which archives need not list.
    pub(super) fn add_folder(&mut self, mut path: &str) -> Result<(), Fault> {
        while !path.is_empty() {
            match self.nodes.get(path) {
                Some(Node::Folder) => break,
                Some(Node::Link(_)) => return Err(Fault::ThroughLink(excerpt(path))),
                Some(Node::File(_)) => return Err(Fault::Clash(excerpt(path))),
                None if self.folders == MAX_FOLDERS => return Err(Fault::TooManyFolders),
                None => self.nodes.insert(path.into(), Node::Folder),
            };
            self.folders += 1;
            path = path::split(path).0;
        }
        Ok(())
    }

    /// Adds a file that is said to have `size` bytes, and reads at most one byte more.
    pub(super) fn add_file(&mut self, path: &str, size: u64, data: impl Read) -> Result<(), Stop> {
        self.tally.add(size)?;
        let content = self.spool.append(data.take(size + 1))?;
        if content.size != size {
            return Err(Stop::damaged(format!("{path} does not have the {size} bytes stated")));
        }
        Ok(self.insert(path, Node::File(content))?)
    }

    pub(super) fn add_link(&mut self, path: &str, raw_target: &[u8]) -> Result<(), Fault> {
        self.add_copy(path, Node::Link(path::link_target(path, raw_target)?))
    }

    /// Adds a file or link that [`Tree::get`] returned under another path too.
    pub(super) fn add_copy(&mut self, path: &str, node: Node) -> Result<(), Fault> {
        self.tally.add(if let Node::File(content) = node { content.size } else { 0 })?;
        self.insert(path, node)
    }

    pub(super) fn get(&self, path: &str) -> Option<&Node> {
        self.nodes.get(path)
    }

    /// Makes way for a later version of a file. The earlier one still counts toward the limits.
    pub(super) fn supersede(&mut self, path: &str) {
        if let Some(Node::File(_)) = self.nodes.get(path) {
            self.nodes.remove(path);
        }
    }

    pub(super) fn finish(self) -> (Nodes, Spool) {
        (self.nodes, self.spool)
    }

    fn insert(&mut self, path: &str, node: Node) -> Result<(), Fault> {
        if path.is_empty() {
            return Err(Fault::BadName(".".into()));
        }
        self.add_folder(path::split(path).0)?;
        let is_link = matches!(node, Node::Link(_));
        match self.nodes.insert(path.into(), node) {
            None => Ok(()),
            Some(Node::Link(_)) => Err(Fault::ThroughLink(excerpt(path))),
            Some(Node::Folder) if is_link => Err(Fault::ThroughLink(excerpt(path))),
            Some(_) => Err(Fault::Clash(excerpt(path))),
        }
    }
}
