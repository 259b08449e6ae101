//! Follows symbolic links through an entry as the kernel will once it is unpacked.

use super::tree::{Node, Nodes};
use super::{Fault, path};
use crate::limits::MAX_LINK_STEPS;
use crate::problem::excerpt;

/// The path that `start` finally stands for, which need not exist.
///
/// Comparing text would not do: with `here -> .`, the target `here/..` leads outside.
pub(super) fn resolve(nodes: &Nodes, start: &str) -> Result<String, Fault> {
    let Some(Node::Link(target)) = nodes.get(start) else { return Ok(start.into()) };
    let mut at = path::split(start).0.to_owned();
    let mut ahead = vec![target.split('/')];
    for _ in 0..MAX_LINK_STEPS {
        let Some(parts) = ahead.last_mut() else { return Ok(at) };
        match parts.next() {
            None => drop(ahead.pop()),
            Some(".") => {}
            Some("..") if at.is_empty() => {
                return Err(Fault::LinkEscapes { link: excerpt(start), target: excerpt(target) });
            }
            Some("..") => at.truncate(path::split(&at).0.len()),
            Some(part) => {
                let next = if at.is_empty() { part.into() } else { format!("{at}/{part}") };
                match nodes.get(&next) {
                    Some(Node::Link(target)) => ahead.push(target.split('/')),
                    // What is missing counts as a folder, since the build may make it one.
                    _ => at = next,
                }
            }
        }
    }
    Err(Fault::LinkLoops(excerpt(start)))
}
