//! The bounds on what is read. `docs/tournament-file.md` lists them for users.

pub(crate) const MIB: u64 = 1 << 20;

/// The most files and links of one entry.
pub const MAX_FILES: usize = 10_000;
/// The most folders of one entry.
pub const MAX_FOLDERS: usize = 10_000;
/// The most that the files of one entry may add up to. A hard link counts as a copy.
pub const MAX_UNPACKED_BYTES: u64 = 256 * MIB;
/// The longest path or link target in an entry, in bytes of UTF-8.
pub const MAX_PATH_BYTES: usize = 1024;
/// The most parts of a path in an entry.
pub const MAX_DEPTH: usize = 64;
/// The largest archive, and the most that a tar.gz may expand to with its clutter.
pub const MAX_ARCHIVE_BYTES: u64 = 512 * MIB;
/// The most members of an entry, counting folders and clutter.
pub const MAX_MEMBERS: usize = 50_000;
/// The largest text file, and the largest script whose line ends are mended.
pub const MAX_TEXT_BYTES: u64 = 16 * MIB;

/// The longest part of a path: Linux's `NAME_MAX`.
pub(crate) const MAX_PART_BYTES: usize = 255;
/// The most that libraries, which hold it in memory, may read of an archive's index: a zip's
/// central directory, or the headers of one tar member.
pub(crate) const MAX_INDEX_BYTES: u64 = 16 * MIB;
/// The most path parts that following one link may visit, through any chain of links.
pub(crate) const MAX_LINK_STEPS: usize = 4 * MAX_DEPTH;
