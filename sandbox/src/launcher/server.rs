//! The launcher process: prepares what all sandboxes share, then clones an init for each request.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::memfd::{MFdFlags, memfd_create};
use nix::sys::signal::{SigHandler, SigSet, Signal, kill, killpg, signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};
use nix::sys::wait::{WaitPidFlag, WaitStatus, waitpid};
use nix::unistd::{ForkResult, Pid, fork};

use super::channel::{Channel, Report, Request, Roots};
use super::init::{Init, Shared};
use super::privileges::{self, Owner};
use super::{mounts, seccomp};
use crate::error::{Failure, Step};

/// Returns the launcher's exit status.
pub(super) fn serve() -> i32 {
    let Ok(worker) = io::stdin().as_fd().try_clone_to_owned().map(Channel) else { return 1 };
    let Ok(Some((roots, _))) = worker.receive() else { return 1 };
    let prepared = prepare(roots).and_then(|prepared| Ok((prepared, Deaths::watch()?)));
    let ((shared, owner), deaths) = match prepared {
        Ok(prepared) => prepared,
        Err(failure) => return worker.send(&Report::Failed(failure), &[]).map_or(2, |()| 1),
    };
    if worker.send(&Report::Ready { pid: 0, files: 0 }, &[]).is_err() {
        return 1;
    }
    let mut children = Vec::new();
    loop {
        // Without isolation, the dead wait until the next request: the worker signals them by id.
        while owner.is_some() && deaths.come_before(&worker) {
            reap(&mut children);
        }
        let Ok(Some((request, mut fds))) = worker.receive::<Request>() else { break };
        reap(&mut children);
        let channel = Channel(fds.remove(0));
        match launch(&shared, owner, &request, &channel, fds) {
            Ok(child) => children.push(child),
            // If the worker has stopped listening, there is nobody to tell.
            Err(failure) => drop(channel.send(&Report::Failed(failure), &[])),
        }
    }
    // Each leads a process group by now or is about to, and any of them may have ended.
    for child in children {
        let _ = (killpg(child, Signal::SIGKILL), kill(child, Signal::SIGKILL));
        let _ = waitpid(child, None);
    }
    0
}

fn reap(children: &mut Vec<Pid>) {
    children
        .retain(|&child| waitpid(child, Some(WaitPidFlag::WNOHANG)) == Ok(WaitStatus::StillAlive));
}

/// News of ended children, so that an idle launcher keeps no zombies.
struct Deaths(SignalFd);

impl Deaths {
    fn watch() -> Result<Self, Failure> {
        let signals = SigSet::from(Signal::SIGCHLD);
        let watch =
            || SignalFd::with_flags(&signals, SfdFlags::SFD_CLOEXEC | SfdFlags::SFD_NONBLOCK);
        signals.thread_set_mask().and_then(|()| watch()).map(Self).step("watch for ended sandboxes")
    }

    /// Waits for a death or for the worker, and tells whether there was a death.
    fn come_before(&self, worker: &Channel) -> bool {
        let mut fds = [self.0.as_fd(), worker.as_fd()].map(|fd| PollFd::new(fd, PollFlags::POLLIN));
        poll(&mut fds, PollTimeout::NONE).is_ok() && matches!(self.0.read_signal(), Ok(Some(_)))
    }
}

fn prepare(roots: Roots) -> Result<(Shared, Option<Owner>), Failure> {
    let _ = nix::sys::prctl::set_name(c"shiai-launcher");
    reset_signals();
    let mut shared = Shared {
        executable: own_executable().step("open shiai's own executable")?,
        search_path: "/usr/local/bin:/usr/bin:/bin".into(),
        has_own_root: false,
        filter: Vec::new(),
    };
    let Some((root, own_root)) = roots else { return Ok((shared, None)) };
    let owner = privileges::enter_launcher_namespaces().map_err(Failure::needing_namespaces)?;
    mounts::stage(&root, own_root.as_ref())?;
    shared.search_path = root.search_path;
    shared.has_own_root = own_root.is_some();
    shared.filter = seccomp::filter()?;
    Ok((shared, Some(owner)))
}

/// Programs inherit what is ignored. And they can send init any signal that it has a
/// handler for, as Rust's runtime has for SIGSEGV.
fn reset_signals() {
    for number in Signal::iterator() {
        // SAFETY: the default action runs no code of ours. It fails only for KILL and STOP.
        let _ = unsafe { signal(number, SigHandler::SigDfl) };
    }
}

/// The running executable, in a form that the sandboxes' user may execute.
fn own_executable() -> io::Result<File> {
    let mut file = File::open("/proc/self/exe")?;
    if file.metadata()?.permissions().mode() & 0o005 == 0o005 {
        return Ok(file);
    }
    let mut copy = File::from(memfd_create(c"shiai", MFdFlags::MFD_CLOEXEC)?);
    io::copy(&mut file, &mut copy)?;
    // A file that is open for writing cannot be executed.
    File::open(format!("/proc/self/fd/{}", copy.as_raw_fd()))
}

fn launch(
    shared: &Shared,
    owner: Option<Owner>,
    request: &Request,
    channel: &Channel,
    fds: Vec<OwnedFd>,
) -> Result<Pid, Failure> {
    // The child inherits the core, and the work of cloning stays off other slots' cores.
    crate::cores::pin(request.core)?;
    let mut fds = fds.into_iter().map(File::from);
    let mut next = || fds.next().ok_or("too few descriptors").step("read a request");
    let stdio = [next()?, next()?, next()?];
    let files = request.has_files.then(&mut next).transpose()?;
    let output = request.is_build.then(&mut next).transpose()?;
    let cgroup = owner.map(|_| next()).transpose()?;
    let init = Init { shared, request, channel, stdio, files, output, v1_tasks: fds.collect() };

    let (Some(owner), Some(cgroup)) = (owner, cgroup) else {
        // SAFETY: the launcher has one thread, so the child may run any code.
        return match unsafe { fork() }.step("fork")? {
            ForkResult::Parent { child } => Ok(child),
            ForkResult::Child => init.run(),
        };
    };
    let (mut mapped, mut announce) = io::pipe().step("create a pipe")?;
    let cloned = clone_into(&cgroup).step("create namespaces");
    let Some(child) = cloned.map_err(Failure::needing_namespaces)? else {
        drop(announce);
        // Without this byte the launcher has failed, and reports why.
        if mapped.read_exact(&mut [0]).is_err() {
            std::process::exit(1);
        }
        drop(mapped);
        init.run();
    };
    privileges::map_user(child, owner).map_err(Failure::needing_namespaces)?;
    announce.write_all(&[1]).step("wake a sandbox")?;
    Ok(child)
}

/// Like `fork`, but the child starts in `cgroup` and in new namespaces. It gets `None`.
fn clone_into(cgroup: &File) -> io::Result<Option<Pid>> {
    const CLONE_INTO_CGROUP: u64 = 1 << 33;
    let namespaces = libc::CLONE_NEWUSER
        | libc::CLONE_NEWPID
        | libc::CLONE_NEWNS
        | libc::CLONE_NEWNET
        | libc::CLONE_NEWIPC
        | libc::CLONE_NEWUTS;
    // SAFETY: clone_args holds only integers, for which zero is valid and means "unused".
    let mut arguments: libc::clone_args = unsafe { std::mem::zeroed() };
    arguments.flags = namespaces as u64 | CLONE_INTO_CGROUP;
    arguments.exit_signal = libc::SIGCHLD as u64;
    arguments.cgroup = cgroup.as_raw_fd() as u64;
    // SAFETY: without CLONE_VM the child gets a copy of this process, which has one thread and so
    // holds no lock. It starts no threads, so the C library's stale thread id is never used.
    match unsafe { libc::syscall(libc::SYS_clone3, &raw const arguments, size_of_val(&arguments)) }
    {
        -1 => Err(io::Error::last_os_error()),
        0 => Ok(None),
        child => Ok(Some(Pid::from_raw(child as i32))),
    }
}
