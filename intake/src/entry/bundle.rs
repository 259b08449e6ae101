//! Writes an entry as a canonical tar archive, named by its hash.

use std::fs::Permissions;
use std::io::{self, BufWriter, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use shiai_tournament::{Hash, Hasher};
use tar::{Builder, EntryType, Header};

use super::layout::Layout;
use super::script;
use super::spool::{Content, Spool};
use super::tree::Node;
use crate::limits::MAX_TEXT_BYTES;

/// 2001-01-01, which is late enough for tools that write zip or jar files.
const SOURCE_TIME: u64 = 978_307_200;
/// A year earlier, so that `make` rebuilds what was compiled for the author's machine.
const COMPILED_TIME: u64 = 946_684_800;

/// How compiled files begin.
const COMPILED: [&[u8]; 10] = [
    b"\x7fELF",
    b"\xfe\xed\xfa\xce", // Mach-O, of either width and byte order
    b"\xfe\xed\xfa\xcf",
    b"\xce\xfa\xed\xfe",
    b"\xcf\xfa\xed\xfe",
    b"\xca\xfe\xba\xbe", // Java classes and universal Mach-O
    b"MZ",               // PE
    b"\x64\x86",         // COFF objects, as MinGW writes for x86-64 and x86
    b"\x4c\x01",
    b"!<arch>\n",
];
const HEAD_BYTES: u64 = 8;

pub(super) fn write(layout: &Layout, spool: &mut Spool, bundles: &Path) -> io::Result<Hash> {
    let mut file = tempfile::Builder::new()
        .prefix(".packing-")
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(bundles)?;
    let mut hasher = Hasher::default();
    let mut builder =
        Builder::new(BufWriter::with_capacity(64 << 10, Both(&mut file, &mut hasher)));
    for (path, node) in &layout.nodes {
        match node {
            Node::Folder => {
                let mut header = header(EntryType::Directory, 0, SOURCE_TIME);
                builder.append_data(&mut header, path, io::empty())?;
            }
            Node::Link(target) => {
                builder.append_link(
                    &mut header(EntryType::Symlink, 0, SOURCE_TIME),
                    path,
                    target,
                )?;
            }
            Node::File(content) => {
                append_file(&mut builder, path, layout.scripts.contains(path), spool, *content)?;
            }
        }
    }
    builder.into_inner()?.flush()?;
    let hash = hasher.finish();
    file.persist(bundles.join(hash.to_string()))?;
    Ok(hash)
}

/// `is_started` marks the two scripts that shiai starts itself.
fn append_file(
    builder: &mut Builder<impl Write>,
    path: &str,
    is_started: bool,
    spool: &mut Spool,
    content: Content,
) -> io::Result<()> {
    let mut reader = spool.open(content)?;
    let mut head = Vec::new();
    reader.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    let is_compiled = COMPILED.iter().any(|magic| head.starts_with(magic));
    let time = if is_compiled { COMPILED_TIME } else { SOURCE_TIME };
    let mut size = content.size;
    if size <= MAX_TEXT_BYTES && (is_started || script::is_script(path, &head)) {
        reader.read_to_end(&mut head)?;
        head = script::mend(if is_started { script::narrow(head) } else { head });
        size = head.len() as u64;
    }
    builder.append_data(&mut header(EntryType::Regular, size, time), path, head.chain(reader))
}

/// Everything is executable, because zips made on Windows do not say what should be.
fn header(kind: EntryType, size: u64, time: u64) -> Header {
    let mut header = Header::new_gnu();
    header.set_entry_type(kind);
    header.set_size(size);
    header.set_mtime(time);
    header.set_mode(0o755);
    header.set_uid(0);
    header.set_gid(0);
    header
}

/// Writes the same bytes to two places.
struct Both<A, B>(A, B);

impl<A: Write, B: Write> Write for Both<A, B> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.0.write(bytes)?;
        self.1.write_all(&bytes[..count])?;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()?;
        self.1.flush()
    }
}
