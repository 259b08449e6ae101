//! Users, capabilities and resource limits.
//!
//! Every sandbox has a user namespace of its own, even under root. The kernel counts pending signals
//! and the like for each user of each namespace, so seats can neither starve nor signal each other
//! through those counts.

use std::fs::File;
use std::io::Write;
use std::os::fd::OwnedFd;
use std::path::Path;

use nix::fcntl::{OFlag, openat};
use nix::sched::{CloneFlags, unshare};
use nix::sys::prctl;
use nix::sys::resource::{Resource, getrlimit, setrlimit};
use nix::sys::stat::Mode;
use nix::unistd::{Gid, Pid, Uid, getegid, geteuid, setgroups, setresgid, setresuid};

use super::mounts;
use crate::error::{Failure, Step};

/// The user and group id that programs see themselves under.
pub(super) const PLAYER: u32 = 1000;

/// Whom programs run as when shiai is root. Debian reserves the number and gives it to no account,
/// whereas `nobody` is shared with daemons.
const NO_ACCOUNT: u32 = 65_123;

/// The launcher's means of giving each sandbox its user.
pub(super) struct Owner {
    /// The id, in the launcher's own user namespace, that [`PLAYER`] stands for.
    id: u32,
    /// A /proc that is mounted nowhere, since the one that sandboxes inherit is read-only.
    proc: OwnedFd,
}

/// Gives the launcher a mount namespace in which it may mount.
pub(super) fn enter_launcher_namespaces() -> Result<Owner, Failure> {
    let (user, group, proc) = (geteuid(), getegid(), Path::new("/proc"));
    if user.is_root() {
        setgroups(&[]).step("leave root's groups")?;
        unshare(CloneFlags::CLONE_NEWNS).step("create a mount namespace")?;
        return Ok(Owner { id: NO_ACCOUNT, proc: mounts::detach(proc)? });
    }
    unshare(CloneFlags::CLONE_NEWUSER | CloneFlags::CLONE_NEWNS).step("create a user namespace")?;
    let owner = Owner { id: 0, proc: mounts::detach(proc)? };
    owner.write_maps("self", 0, user.as_raw(), group.as_raw()).map(|()| owner)
}

impl Owner {
    pub(super) fn map_user(&self, child: Pid) -> Result<(), Failure> {
        self.write_maps(&child.to_string(), PLAYER, self.id, self.id)
    }

    fn write_maps(&self, process: &str, inside: u32, user: u32, group: u32) -> Result<(), Failure> {
        let write = |name: &str, text: &str| {
            let (path, flags) = (format!("{process}/{name}"), OFlag::O_WRONLY | OFlag::O_CLOEXEC);
            File::from(openat(&self.proc, &*path, flags, Mode::empty())?).write_all(text.as_bytes())
        };
        write("setgroups", "deny").step("map a user namespace's groups")?;
        write("uid_map", &format!("{inside} {user} 1")).step("map a user id")?;
        write("gid_map", &format!("{inside} {group} 1")).step("map a group id")
    }
}

/// Keeps the namespace's capabilities, since no id in it is root.
pub(super) fn become_player() -> Result<(), Failure> {
    let (user, group) = (Uid::from_raw(PLAYER), Gid::from_raw(PLAYER));
    setresgid(group, group, group).and_then(|()| setresuid(user, user, user)).step("change user")
}

/// 1 is the one limit that also keeps a crash from a dump handler, which would store it.
pub(super) fn forbid_core_dumps() -> Result<(), Failure> {
    limit(Resource::RLIMIT_CORE, 1, 1)
}

/// Init does this for itself. Limits of the launcher would be shared by all its user namespaces.
pub(super) fn limit_resources() -> Result<(), Failure> {
    const ANY: u64 = libc::RLIM_INFINITY;
    for (resource, soft, hard) in [
        (Resource::RLIMIT_NOFILE, 1024, 4096),
        (Resource::RLIMIT_SIGPENDING, 1024, 1024),
        (Resource::RLIMIT_MEMLOCK, 1 << 16, 1 << 16),
        (Resource::RLIMIT_MSGQUEUE, 0, 0),
        (Resource::RLIMIT_RTPRIO, 0, 0),
        (Resource::RLIMIT_NICE, 0, 0),
        // The same on every worker, whatever shell started it.
        (Resource::RLIMIT_STACK, 8 << 20, ANY),
        (Resource::RLIMIT_AS, ANY, ANY),
        (Resource::RLIMIT_DATA, ANY, ANY),
    ] {
        limit(resource, soft, hard)?;
    }
    Ok(())
}

fn limit(resource: Resource, soft: u64, hard: u64) -> Result<(), Failure> {
    let (_, ceiling) = getrlimit(resource).step("read a resource limit")?;
    setrlimit(resource, soft.min(ceiling), hard.min(ceiling)).step("set a resource limit")
}

/// Gives up every capability for good, and hides this process from its children.
pub(super) fn renounce() -> Result<(), Failure> {
    const CAPABILITY_VERSION_3: u32 = 0x2008_0522;
    let (header, none) = ([CAPABILITY_VERSION_3, 0], [0u32; 6]);
    // SAFETY: version 3 takes a header of two 32-bit words and two sets of three.
    let outcome = unsafe { libc::syscall(libc::SYS_capset, header.as_ptr(), none.as_ptr()) };
    nix::Error::result(outcome).step("drop capabilities")?;
    prctl::set_no_new_privs().and_then(|()| prctl::set_dumpable(false)).step("drop privileges")
}
