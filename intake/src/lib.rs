//! Reads tournament files and entries as people send them.
//!
//! An *entry* is what an entrant hands in: a folder, a zip or a tar archive. Whatever its form, it
//! is read into one tree that exists only in memory, with the files' contents in a nameless spool,
//! so no name from an archive ever reaches the host's file system. The tree enforces the limits as
//! it grows. It is then unwrapped, its links are checked, and it is written as a *bundle*: a
//! canonical tar archive named by its SHA-256, so that equal content is one program.
//!
//! Two kinds of failure are kept apart. A fault of an entry makes that entry unusable and the
//! tournament goes on. A mistake of the organiser or a failure of the host is an error, and
//! [`read_tournament`] looks for the organiser's mistakes before it packs anything.

mod entry;
mod file_name;
mod limits;
mod locate;
mod problem;
mod program;
mod suggest;
mod text;
mod tournament;

pub use limits::{
    MAX_ARCHIVE_BYTES, MAX_DEPTH, MAX_FILES, MAX_FOLDERS, MAX_MEMBERS, MAX_TEXT_BYTES,
    MAX_UNPACKED_BYTES,
};
pub use problem::{Problem, escape};
pub use program::{Entry, REFEREE, read_program, read_referee};
pub use suggest::suggest;
pub use text::read_text;
pub use tournament::{Earlier, Submission, read_board, read_name, read_tournament};
