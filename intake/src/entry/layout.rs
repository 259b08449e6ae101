//! Finds the folder of an entry that holds `run.sh`, and makes it the top.

use super::tree::{Node, Nodes};
use super::{Fault, links, path};
use crate::problem::excerpt;

const RUN: &str = "run.sh";
const COMPILE: &str = "compile.sh";

/// An entry with `run.sh` at its top and no link that leads outside.
pub(super) struct Layout {
    pub(super) nodes: Nodes,
    /// The files that `run.sh` and `compile.sh` stand for, which differ where those are links.
    pub(super) scripts: [String; 2],
}

pub(super) fn arrange(nodes: Nodes) -> Result<Layout, Fault> {
    let wrapping = wrapping(&nodes);
    let unwrap = |(path, node): (String, Node)| Some((path.strip_prefix(&wrapping)?.into(), node));
    let nodes: Nodes = nodes.into_iter().filter_map(unwrap).collect();
    // After unwrapping, because a link that climbs out of the wrapping folder now leads outside.
    for path in nodes.keys() {
        links::resolve(&nodes, path)?;
    }
    let scripts = [links::resolve(&nodes, RUN)?, links::resolve(&nodes, COMPILE)?];
    match nodes.get(&scripts[0]) {
        Some(Node::File(_)) => Ok(Layout { nodes, scripts }),
        _ => Err(no_run_script(&nodes, &wrapping)),
    }
}

/// The folders that hold everything else, such as `piyo/piyo/`.
fn wrapping(nodes: &Nodes) -> String {
    let mut wrapping = String::new();
    let last = nodes.keys().next_back().map_or("", String::as_str);
    // Each wrapping folder sorts first among what is left. All else is inside it if the path after
    // it and the last path are.
    for (index, (path, node)) in nodes.iter().enumerate() {
        let inside = format!("{path}/");
        let next = nodes.keys().nth(index + 1).map_or("", String::as_str);
        let holds_all = next.starts_with(&inside) && last.starts_with(&inside);
        // In `piyo/src`, the inner folder belongs to the project's own layout.
        let is_own = path.ends_with("/src") || path::split(path).1 == RUN;
        if !matches!(node, Node::Folder) || !holds_all || is_own {
            break;
        }
        wrapping = inside;
    }
    wrapping
}

/// Points at the likeliest thing that was meant to be `run.sh`.
fn no_run_script(nodes: &Nodes, wrapping: &str) -> Fault {
    let clue = |(path, node): (&String, &Node)| {
        let name = path::split(path).1;
        let lower = name.trim().to_lowercase();
        let is_archive = [".zip", ".tar", ".tar.gz", ".tgz"].iter().any(|end| lower.ends_with(end));
        let (rank, help) = match node {
            _ if path == RUN => (0, "make run.sh a file, not a folder or a link to no file"),
            Node::Folder => return None,
            _ if name == RUN => {
                (1, "put run.sh at the top of the entry, or in its single top folder")
            }
            _ if lower.starts_with(RUN) || ["run", "run.bash"].contains(&lower.as_str()) => {
                (2, "name the script exactly run.sh, and put it at the top of the entry")
            }
            _ if is_archive => (3, "hand in that archive itself, not wrapped in another"),
            _ => return None,
        };
        Some((rank, path.matches('/').count(), excerpt(&format!("{wrapping}{path}")), help))
    };
    let mut clues: Vec<_> = nodes.iter().filter_map(clue).collect();
    clues.sort();
    match &clues[..] {
        [(1, depth, first, _), (1, same, second, _), ..] if depth == same => Fault::NoRunScript {
            found: Some(format!("{first} and {second}")),
            help: "hand in one program: the folder that holds its run.sh",
        },
        [(_, _, found, help), ..] => Fault::NoRunScript { found: Some(found.clone()), help },
        [] => Fault::NoRunScript {
            found: nodes.is_empty().then(|| "no files at all".into()),
            help: "add a script named run.sh that starts the program",
        },
    }
}
