//! A whole tournament in one file, and what can be done with one.
//!
//! An [`Archive`] is a zip that holds a journal with each game's record beside its event, so it is
//! written and read in one pass, whatever its size. [`verify`] makes that pass while it draws every
//! lot and replays every game. A rerun or a rewind is a new archive that is [`derive`]d from the old
//! one and stops where play is to go on; a coordinator imports it like any other. [`compare`] then
//! says where the two part. `docs/archive.md` has the format.

mod compare;
pub mod derive;
mod entry;
mod error;
mod manifest;
mod read;
mod spread;
mod terms;
mod verify;
mod write;

pub use compare::{
    Answer, Cause, Comparison, Culprit, Divergence, Retrace, Visitor, compare, through_the_rules,
};
pub use entry::{Entry, public_reason};
pub use error::Error;
pub use manifest::{Contents, Line, Manifest};
pub use read::Archive;
pub use spread::{Spread, spread};
pub use terms::terms;
pub use verify::{Replay, audit, by_the_rules, verify};
pub use write::Writer;

const MANIFEST: &str = "manifest.json";
const JOURNAL: &str = "journal.jsonl";

fn program_path(hash: shiai_tournament::Hash) -> String {
    format!("programs/{hash}.tar")
}
