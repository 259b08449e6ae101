//! The launcher process: prepares what all sandboxes share, then clones an init for each request.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;

use nix::sys::memfd::{MFdFlags, memfd_create};
use nix::sys::signal::{SigHandler, Signal, kill, killpg, signal};
use nix::sys::wait::{WaitPidFlag, WaitStatus, waitpid};
use nix::unistd::{ForkResult, Pid, fork};

use super::channel::{Channel, Report, Request, Roots};
use super::children::Porch;
use super::deaths::Deaths;
use super::init::{Init, Shared};
use super::mounts::{self, Space};
use super::networks::Network;
use super::privileges::{self, Owner};
use super::seccomp;
use crate::Command;
use crate::error::{Failure, Step};

struct Server {
    shared: Shared,
    /// `None` without isolation.
    owner: Option<Owner>,
    /// For entrants, and then for this executable if that needs another.
    spaces: Vec<Space>,
    children: Vec<(Pid, Option<Network>)>,
    spare_networks: Vec<Network>,
}

/// Returns the launcher's exit status.
pub(super) fn serve() -> i32 {
    let Ok(worker) = io::stdin().as_fd().try_clone_to_owned().map(Channel) else { return 1 };
    let Ok(Some((roots, _))) = worker.receive() else { return 1 };
    let mut server = match Server::prepare(roots) {
        Ok(server) => server,
        Err(failure) => return worker.send(&Report::Failed(failure), &[]).map_or(2, |()| 1),
    };
    if worker.send(&Report::Ready { pid: 0, files: 0 }, &[]).is_err() {
        return 1;
    }
    loop {
        // Without isolation, the dead wait until the next request: the worker signals them by id.
        while server.owner.is_some() && !server.shared.deaths.wait_with(worker.as_fd()) {
            server.reap();
        }
        let Ok(Some((request, mut fds))) = worker.receive::<Request>() else { break };
        server.reap();
        let channel = Channel(fds.remove(0));
        if let Err(failure) = server.launch(&request, &channel, fds) {
            // If the worker has stopped listening, there is nobody to tell.
            let _ = channel.send(&Report::Failed(failure), &[]);
        }
    }
    // Each leads a process group by now or is about to, and any of them may have ended.
    for (child, _) in server.children {
        let _ = (killpg(child, Signal::SIGKILL), kill(child, Signal::SIGKILL));
        let _ = waitpid(child, None);
    }
    0
}

impl Server {
    fn prepare(roots: Roots) -> Result<Self, Failure> {
        let _ = nix::sys::prctl::set_name(c"shiai-launcher");
        reset_signals();
        let mut shared = Shared {
            executable: own_executable().step("open shiai's own executable")?,
            search_path: "/usr/local/bin:/usr/bin:/bin".into(),
            deaths: Deaths::watch()?,
        };
        let (mut owner, mut spaces) = (None, Vec::new());
        if let Some((root, own_root)) = roots {
            let entered = privileges::enter_launcher_namespaces();
            owner = Some(entered.map_err(Failure::needing_namespaces)?);
            shared.search_path.clone_from(&root.search_path);
            spaces = mounts::stage(&[root].into_iter().chain(own_root).collect::<Vec<_>>())?;
            privileges::forbid_core_dumps()?;
            seccomp::confine_launcher()?;
        }
        Ok(Self { shared, owner, spaces, children: Vec::new(), spare_networks: Vec::new() })
    }

    fn reap(&mut self) {
        let is_dead = |(child, _): &mut (Pid, _)| {
            waitpid(*child, Some(WaitPidFlag::WNOHANG)) != Ok(WaitStatus::StillAlive)
        };
        let dead = self.children.extract_if(.., is_dead);
        self.spare_networks.extend(dead.filter_map(|(_, network)| network));
    }

    fn launch(
        &mut self,
        request: &Request,
        channel: &Channel,
        fds: Vec<OwnedFd>,
    ) -> Result<(), Failure> {
        // The child inherits the core, and the work of cloning stays off other slots' cores.
        crate::cores::pin(request.core)?;
        let mut fds = fds.into_iter().map(File::from);
        let mut next = || fds.next().ok_or("too few descriptors").step("read a request");
        let stdio = [next()?, next()?, next()?];
        let files = request.has_files.then(&mut next).transpose()?;
        let output = request.is_build.then(&mut next).transpose()?;
        let cgroup = self.owner.as_ref().map(|_| next()).transpose()?;
        let porch =
            self.owner.as_ref().map(|_| Ok(Porch { out: next()?, back: next()? })).transpose()?;
        let (shared, v1_tasks, network) = (&self.shared, fds.collect(), None);
        let init =
            Init { shared, request, channel, stdio, files, output, porch, v1_tasks, network };

        let (Some(owner), Some(cgroup)) = (&self.owner, cgroup) else {
            // SAFETY: the launcher has one thread, so the child may run any code.
            match unsafe { fork() }.step("fork")? {
                ForkResult::Parent { child } => self.children.push((child, None)),
                ForkResult::Child => init.run(),
            }
            return Ok(());
        };
        if let [entrants, own] = &self.spaces[..] {
            if matches!(request.command, Command::Own(_)) { own } else { entrants }.enter()?;
        }
        let network = Network::enter(&mut self.spare_networks)?;
        let (mut mapped, mut announce) = io::pipe().step("create a pipe")?;
        let cloned = clone_into(&cgroup).step("create namespaces");
        let Some(child) = cloned.map_err(Failure::needing_namespaces)? else {
            // Init keeps no folder of the host's.
            drop((announce, cgroup, self.owner.take()));
            // Without this byte the launcher has failed, and reports why.
            if mapped.read_exact(&mut [0]).is_err() {
                std::process::exit(1);
            }
            drop(mapped);
            Init { network: Some(&network), ..init }.run();
        };
        self.children.push((child, Some(network)));
        // Once init runs, the streams must close with its copies.
        drop(init);
        owner.map_user(child).map_err(Failure::needing_namespaces)?;
        announce.write_all(&[1]).step("wake a sandbox")
    }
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

/// Like `fork`, but the child starts in `cgroup`, and in new namespaces but for the network's. It gets
/// `None`.
fn clone_into(cgroup: &File) -> io::Result<Option<Pid>> {
    const CLONE_INTO_CGROUP: u64 = 1 << 33;
    let namespaces = libc::CLONE_NEWUSER
        | libc::CLONE_NEWPID
        | libc::CLONE_NEWNS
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
