//! The file system that programs see.
//!
//! The launcher assembles each read-only root once, as all that there is of a mount namespace. An
//! init starts with a copy of one, and adds its private folders.

use std::ffi::CString;
use std::fs::{self, File};
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use nix::mount::{MntFlags, MsFlags, mount, umount2};
use nix::sched::{CloneFlags, setns, unshare};
use nix::sys::stat::{Mode, SFlag, fstat, umask};
use nix::sys::statvfs::statvfs;
use nix::unistd::{chdir, pivot_root};

use super::privileges::PLAYER;
use crate::error::{Failure, Step};
use crate::view::Root;

/// The program's folder, and its working directory.
pub(super) const FOLDER: &str = "/program";

const DEVICES: [&str; 5] = ["/dev/null", "/dev/zero", "/dev/full", "/dev/random", "/dev/urandom"];

/// How many files a program may create.
const NEW_FILES: u64 = 20_000;

/// More than the kernel needs for one file's inode and name.
const BYTES_PER_FILE: u64 = 2048;

const NONE: Option<&str> = None;
const PLAIN: MsFlags = MsFlags::MS_NOSUID.union(MsFlags::MS_NODEV);

/// A mount namespace.
pub(super) struct Space(File);

impl Space {
    fn current() -> Result<Self, Failure> {
        File::open("/proc/self/ns/mnt").map(Self).step("keep a mount namespace")
    }

    pub(super) fn enter(&self) -> Result<(), Failure> {
        setns(&self.0, CloneFlags::CLONE_NEWNS).step("enter a mount namespace")
    }
}

/// Makes a namespace of each root, and ends up in the last.
pub(super) fn stage(roots: &[Root]) -> Result<Vec<Space>, Failure> {
    umask(Mode::from_bits_truncate(0o022));
    mount(NONE, "/", NONE, MsFlags::MS_REC | MsFlags::MS_PRIVATE, NONE)
        .step("make mounts private")
        .map_err(Failure::needing_namespaces)?;
    // Everything is taken hold of first, since the stage covers the host's /tmp.
    let proc = detach(Path::new("/proc"))?;
    let sources = roots.iter().map(sources).collect::<Result<Vec<_>, _>>()?;
    let stage = Path::new("/tmp");
    mount(Some("shiai"), stage, Some("tmpfs"), PLAIN, Some("mode=755")).step("mount a tmpfs")?;
    attach(&proc, &stage.join("proc"))?;
    pivot(stage)?;
    fs::create_dir("/empty-folder").and_then(|()| fs::write("/empty-file", "")).step("stage")?;
    let stage = Space::current()?;
    let space = |(number, (root, sources))| {
        if number > 0 {
            stage.enter()?;
        }
        unshare(CloneFlags::CLONE_NEWNS).step("create a mount namespace")?;
        let top = PathBuf::from(format!("/root-{number}"));
        assemble(&top, root, sources)?;
        pivot(&top).and_then(|()| Space::current())
    };
    roots.iter().zip(sources).enumerate().map(space).collect()
}

fn sources(root: &Root) -> Result<Vec<(OwnedFd, &Path)>, Failure> {
    let binds = root.binds.iter().map(|bind| (&*bind.host, &*bind.inside, libc::MOUNT_ATTR_NODEV));
    let devices = DEVICES.iter().map(|device| (Path::new(device), Path::new(device), 0));
    let source = |(host, inside, attributes): (&Path, _, u64)| {
        let tree = detach(host)?;
        seal(&tree, attributes).step_at("make read-only", host)?;
        Ok((tree, inside))
    };
    binds.chain(devices).map(source).collect()
}

fn assemble(top: &Path, root: &Root, sources: Vec<(OwnedFd, &Path)>) -> Result<(), Failure> {
    let at = |inside: &Path| -> PathBuf { top.join(inside.strip_prefix("/").unwrap_or(inside)) };
    fs::create_dir(top).step_at("create", top)?;
    mount(Some("shiai"), top, Some("tmpfs"), PLAIN, Some("mode=755")).step("mount a tmpfs")?;
    for folder in [FOLDER, "/tmp", "/proc", "/dev/shm", "/etc"] {
        fs::create_dir_all(at(Path::new(folder))).step("create a mount point")?;
    }
    let user = format!("player:x:{PLAYER}:{PLAYER}::/tmp:/bin/sh\n");
    let group = format!("player:x:{PLAYER}:\n");
    for (name, text) in
        [("passwd", &*user), ("group", &group), ("hosts", "127.0.0.1 localhost shiai\n")]
    {
        fs::write(top.join("etc").join(name), text).step("fill /etc")?;
    }
    let streams = [("fd", ""), ("stdin", "/0"), ("stdout", "/1"), ("stderr", "/2")]
        .map(|(name, fd)| (Path::new("/dev").join(name), format!("/proc/self/fd{fd}").into()));
    for (link, target) in root.links.iter().chain(&streams) {
        let link = at(link);
        fs::create_dir_all(link.parent().unwrap_or(top))
            .and_then(|()| std::os::unix::fs::symlink(target, &link))
            .step_at("create the link", &link)?;
    }
    for (tree, inside) in sources {
        attach(&tree, &at(inside))?;
    }
    // A mask inside another has nothing left to cover.
    for mask in root.masks.iter().map(|mask| at(mask)).filter(|mask| mask.exists()) {
        let cover = if mask.is_dir() { "/empty-folder" } else { "/empty-file" };
        attach(&detach(Path::new(cover))?, &mask)?;
    }
    // The kernel lets a user namespace mount a new /proc only while it has a whole one. Each init
    // covers this with its own.
    attach(&detach(Path::new("/proc"))?, &top.join("proc"))?;
    let whole = File::open(top).step_at("open", top)?;
    seal(&whole.into(), 0).step_at("make read-only", top)
}

/// Mounts a new /proc, and one tmpfs behind every writable folder.
pub(super) fn make_private() -> Result<(), Failure> {
    mount(Some("shiai"), "/tmp", Some("tmpfs"), PLAIN, Some("mode=755"))
        .step("mount a tmpfs")
        .map_err(Failure::needing_namespaces)?;
    for (part, point) in [("/tmp/program", FOLDER), ("/tmp/shm", "/dev/shm"), ("/tmp/tmp", "/tmp")]
    {
        fs::create_dir(part).step("create a private folder")?;
        mount(Some(part), point, NONE, MsFlags::MS_BIND, NONE)
            .step_at("mount", Path::new(point))?;
    }
    // Only the program's own processes: no init, and none of the files that describe the host.
    let flags = PLAIN | MsFlags::MS_NOEXEC | MsFlags::MS_RDONLY;
    mount(Some("proc"), "/proc", Some("proc"), flags, Some("hidepid=ptraceable,subset=pid"))
        .step("mount /proc")
        .map_err(Failure::needing_namespaces)
}

/// Leaves room for `room` more bytes, and returns the memory that the program's own files take.
pub(super) fn limit_writing(room: u64) -> Result<u64, Failure> {
    let usage = statvfs(FOLDER).step("measure the program's folder")?;
    let bytes = (usage.blocks() - usage.blocks_free()) * usage.block_size();
    let files = usage.files() - usage.files_free();
    // To tmpfs, a size of 0 means no limit.
    let size = bytes.saturating_add(room).clamp(1, i64::MAX as u64);
    let options = format!("size={size},nr_inodes={}", files + NEW_FILES);
    mount(NONE, FOLDER, NONE, MsFlags::MS_REMOUNT | PLAIN, Some(&*options))
        .step("limit the program's folder")?;
    Ok(bytes + files * BYTES_PER_FILE)
}

fn pivot(root: &Path) -> Result<(), Failure> {
    chdir(root)
        .and_then(|()| pivot_root(".", "."))
        .and_then(|()| umount2(".", MntFlags::MNT_DETACH))
        .and_then(|()| chdir("/"))
        .step("change the root")
}

fn c_path(path: &Path) -> Result<CString, Failure> {
    CString::new(path.as_os_str().as_bytes()).step_at("use the path", path)
}

/// A copy of the mounts at `path` that is attached nowhere yet.
pub(super) fn detach(path: &Path) -> Result<OwnedFd, Failure> {
    let name = c_path(path)?;
    let flags = libc::OPEN_TREE_CLONE | libc::OPEN_TREE_CLOEXEC | libc::AT_RECURSIVE as u32;
    // SAFETY: `name` is a C string that outlives the call.
    let fd = unsafe { libc::syscall(libc::SYS_open_tree, libc::AT_FDCWD, name.as_ptr(), flags) };
    let fd = nix::Error::result(fd).step_at("copy the mount of", path)?;
    // SAFETY: open_tree has just returned this descriptor, so nothing else owns it.
    Ok(unsafe { OwnedFd::from_raw_fd(fd as i32) })
}

/// Makes a tree read-only all the way down, which a plain remount does not.
fn seal(tree: &OwnedFd, more: u64) -> nix::Result<()> {
    let attr_set = libc::MOUNT_ATTR_RDONLY | libc::MOUNT_ATTR_NOSUID | more;
    let change = libc::mount_attr { attr_set, attr_clr: 0, propagation: 0, userns_fd: 0 };
    let (fd, flags) = (tree.as_raw_fd(), libc::AT_EMPTY_PATH | libc::AT_RECURSIVE);
    let size = size_of_val(&change);
    // SAFETY: the kernel reads an empty C string and `size` bytes of `change`.
    let outcome = unsafe {
        libc::syscall(libc::SYS_mount_setattr, fd, c"".as_ptr(), flags, &raw const change, size)
    };
    nix::Error::result(outcome).map(drop)
}

fn attach(tree: &OwnedFd, point: &Path) -> Result<(), Failure> {
    let kind = SFlag::from_bits_truncate(fstat(tree).step("inspect a mount")?.st_mode);
    if !point.exists() {
        let created = match (kind & SFlag::S_IFMT, point.parent()) {
            (SFlag::S_IFDIR, _) | (_, None) => fs::create_dir_all(point),
            (_, Some(parent)) => fs::create_dir_all(parent).and_then(|()| fs::write(point, "")),
        };
        created.step_at("create the mount point", point)?;
    }
    let (fd, name, flags) = (tree.as_raw_fd(), c_path(point)?, libc::MOVE_MOUNT_F_EMPTY_PATH);
    // SAFETY: both paths are C strings that outlive the call.
    let outcome = unsafe {
        libc::syscall(libc::SYS_move_mount, fd, c"".as_ptr(), libc::AT_FDCWD, name.as_ptr(), flags)
    };
    nix::Error::result(outcome).map(drop).step_at("mount", point)
}
