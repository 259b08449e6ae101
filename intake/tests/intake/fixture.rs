//! Makes entries in every form, and reads bundles back.

use std::ffi::OsStr;
use std::fs;
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use flate2::write::{DeflateEncoder, GzEncoder};
use flate2::{Compression, Crc};
use shiai_intake::{Entry, Problem, Submission, read_program, read_tournament};
use shiai_tournament::{Hash, Program};
use tar::{EntryType, Header};
use tempfile::TempDir;

pub const RUN: &[u8] = b"./prog\n";
pub const HEAD: &str =
    "name = \"cup\"\ngame = \"samurai3x3-2015\"\n[format]\nkind = \"sections\"\nsections = 3\n";

pub fn entrant(name: &str, program: &str) -> String {
    format!("[[entrant]]\nname = '{name}'\nprogram = '{program}'\n")
}

/// A tournament file. `tables` follows the `[format]` line, which is the third.
pub fn cup(game: &str, tables: &str, entrants: usize) -> String {
    let entrants: String =
        (0..entrants).map(|n| entrant(&format!("e{n}"), "house:random")).collect();
    format!("name = 'cup'\ngame = '{game}'\n[format]\n{tables}\n{entrants}")
}

/// A member of an entry, with its name exactly as it is stored.
#[derive(Clone)]
pub struct Member {
    pub name: Vec<u8>,
    pub kind: EntryType,
    /// A file's content or a link's target.
    pub data: Vec<u8>,
}

pub fn member(kind: EntryType, name: impl AsRef<[u8]>, data: impl AsRef<[u8]>) -> Member {
    Member { name: name.as_ref().into(), kind, data: data.as_ref().into() }
}

pub fn file(name: impl AsRef<[u8]>, data: impl AsRef<[u8]>) -> Member {
    member(EntryType::Regular, name, data)
}

pub fn dir(name: &str) -> Member {
    member(EntryType::Directory, name, "")
}

pub fn link(name: &str, target: &str) -> Member {
    member(EntryType::Symlink, name, target)
}

pub fn run() -> Member {
    file("run.sh", RUN)
}

/// A header that the tar crate would refuse to write for some names.
pub fn tar_header(kind: EntryType, name: &[u8], target: &[u8], size: u64) -> Vec<u8> {
    let mut header = Header::new_gnu();
    let old = header.as_old_mut();
    old.name.iter_mut().zip(name).for_each(|(slot, byte)| *slot = *byte);
    old.linkname.iter_mut().zip(target).for_each(|(slot, byte)| *slot = *byte);
    header.set_entry_type(kind);
    header.set_size(size);
    header.set_mode(0o600);
    header.set_cksum();
    header.as_bytes().to_vec()
}

pub fn tar(members: &[Member]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut append = |kind, name: &[u8], target: &[u8], data: &[u8]| {
        bytes.extend(tar_header(kind, name, target, data.len() as u64));
        bytes.extend(data);
        bytes.resize(bytes.len().next_multiple_of(512), 0);
    };
    for Member { name, kind, data } in members {
        let is_link = kind.is_symlink() || kind.is_hard_link();
        let (target, data) = if is_link { (&data[..], &[][..]) } else { (&[][..], &data[..]) };
        for (long, text) in [(EntryType::GNULongName, &name[..]), (EntryType::GNULongLink, target)]
        {
            if text.len() > 100 {
                append(long, b"././@LongLink", b"", text);
            }
        }
        append(*kind, name, target, data);
    }
    bytes.extend([0; 1024]);
    bytes
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Written by hand, because the zip crate writes only UTF-8 names.
pub fn zip(members: &[Member]) -> Vec<u8> {
    let (mut bytes, mut index) = (Vec::new(), Vec::new());
    for Member { name, kind, data } in members {
        let (method, packed) = if data.is_empty() {
            (0, Vec::new())
        } else {
            let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
            encoder.write_all(data).unwrap();
            (8, encoder.finish().unwrap())
        };
        let mut crc = Crc::new();
        crc.update(data);
        let mut shared = vec![20, 0, 0, 0, method, 0, 0, 0, 0x21, 0];
        for number in [crc.sum(), packed.len() as u32, data.len() as u32, name.len() as u32] {
            shared.extend(number.to_le_bytes());
        }
        let mode: u32 = match kind {
            EntryType::Directory => 0o040_700,
            EntryType::Symlink => 0o120_777,
            EntryType::Fifo => 0o010_600,
            _ => 0o100_600,
        };
        let (mode, offset) = ((mode << 16).to_le_bytes(), (bytes.len() as u32).to_le_bytes());
        index.extend([&b"PK\x01\x02\x14\x03"[..], &shared, &[0; 6], &mode, &offset, name].concat());
        bytes.extend([&b"PK\x03\x04"[..], &shared, name, &packed].concat());
    }
    let count = (members.len() as u16).to_le_bytes();
    let (size, offset) = ((index.len() as u32).to_le_bytes(), (bytes.len() as u32).to_le_bytes());
    [&bytes[..], &index, b"PK\x05\x06\0\0\0\0", &count, &count, &size, &offset, &[0, 0]].concat()
}

/// Overwrites a field of the first record in a zip's central directory.
pub fn patch_zip(mut bytes: Vec<u8>, offset: usize, value: &[u8]) -> Vec<u8> {
    let record = bytes.windows(4).position(|magic| magic == b"PK\x01\x02").unwrap();
    bytes[record + offset..][..value.len()].copy_from_slice(value);
    bytes
}

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// A member of a bundle.
pub struct Packed {
    pub path: String,
    pub header: Header,
    /// A file's content or a link's target.
    pub data: Vec<u8>,
}

/// A temporary folder to work in.
pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: impl AsRef<[u8]>) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(OsStr::from_bytes(name.as_ref()))
    }

    pub fn write(&self, name: impl AsRef<[u8]>, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    pub fn folder(&self, name: &str, members: &[Member]) -> PathBuf {
        let top = self.path(name);
        fs::create_dir_all(&top).unwrap();
        for Member { name, kind, data } in members {
            let path = top.join(OsStr::from_bytes(name));
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            match kind {
                EntryType::Directory => fs::create_dir_all(path),
                EntryType::Symlink => std::os::unix::fs::symlink(OsStr::from_bytes(data), path),
                _ => fs::write(path, data),
            }
            .unwrap();
        }
        top
    }

    /// The same members as a zip, a tar.gz and a tar, under names that do not tell.
    pub fn archives(&self, members: &[Member]) -> [PathBuf; 3] {
        let tar = tar(members);
        [self.write("a", zip(members)), self.write("b", gzip(&tar)), self.write("c", tar)]
    }

    pub fn forms(&self, members: &[Member]) -> Vec<PathBuf> {
        [&self.archives(members)[..], &[self.folder("d", members)]].concat()
    }

    pub fn read(&self, spec: impl AsRef<OsStr>) -> Result<Entry, Problem> {
        let game = shiai_rules::game("samurai3x3-2015").unwrap();
        read_program(spec.as_ref(), game, &self.path("state/bundles"))
    }

    #[track_caller]
    pub fn hash(&self, entry: &Path) -> Hash {
        match self.read(entry).unwrap() {
            Entry::Usable(Program::Bundle(hash)) => hash,
            other => panic!("{other:?}"),
        }
    }

    #[track_caller]
    pub fn bundle(&self, entry: &Path) -> Vec<Packed> {
        let bytes = fs::read(self.path(format!("state/bundles/{}", self.hash(entry)))).unwrap();
        let mut archive = tar::Archive::new(&bytes[..]);
        let members = archive.entries().unwrap().map(|member| {
            let mut member = member.unwrap();
            let mut data = member.link_name_bytes().unwrap_or_default().into_owned();
            member.read_to_end(&mut data).unwrap();
            let path = String::from_utf8(member.path_bytes().into()).unwrap();
            Packed { path, header: member.header().clone(), data }
        });
        members.collect()
    }

    #[track_caller]
    pub fn paths(&self, entry: &Path) -> Vec<String> {
        self.bundle(entry).into_iter().map(|packed| packed.path).collect()
    }

    /// The message about an unusable entry, without the entry's path at its start.
    #[track_caller]
    pub fn fault(&self, entry: &Path) -> String {
        let Entry::Unusable(problem) = self.read(entry).unwrap() else { panic!("usable") };
        problem.to_string().strip_prefix(&format!("{} ", entry.display())).unwrap().into()
    }

    #[track_caller]
    pub fn cause(&self, entry: &Path) -> String {
        self.fault(entry).lines().next().unwrap().into()
    }

    pub fn tournament(&self, text: impl AsRef<[u8]>) -> Result<Submission, Problem> {
        read_tournament(&self.write("t.toml", text), &self.path("state/bundles"), &mut NoRounds)
    }

    /// The message about a tournament file, without the line that it quotes.
    #[track_caller]
    pub fn refusal(&self, text: impl AsRef<[u8]>) -> String {
        self.gist(self.tournament(text).unwrap_err())
    }

    pub fn gist(&self, problem: Problem) -> String {
        let message = self.show(problem);
        let lines = message.lines().filter(|line| !line.starts_with("  found: "));
        lines.map(str::trim).collect::<Vec<_>>().join("; ")
    }

    /// A message with this folder's path taken out.
    pub fn show(&self, message: impl ToString) -> String {
        message.to_string().replace(self.path("").to_str().unwrap(), "")
    }
}

/// For tournaments that are no finals.
pub struct NoRounds;

impl shiai_intake::Earlier for NoRounds {
    fn open(&mut self, _: &Path, _: &str) -> Result<shiai_tournament::Tournament, String> {
        Err("there are no earlier rounds".into())
    }

    fn fetch(&mut self, _: shiai_tournament::Hash, _: &Path) -> Result<(), String> {
        Err("there are no earlier rounds".into())
    }
}
