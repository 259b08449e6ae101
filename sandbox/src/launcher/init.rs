//! The first process of a sandbox. It sets the sandbox up, starts the program and reports its end.
//!
//! The program is not process 1 itself, because that process ignores signals such as its own abort.

use std::fs::File;
use std::io::Write;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;

use nix::errno::Errno;
use nix::sched::{CloneFlags, unshare};
use nix::sys::prctl;
use nix::sys::signal::{Signal, kill};
use nix::unistd::{self, Pid};

use super::channel::{Channel, Report, Request};
use super::children::{Children, Porch};
use super::deaths::Deaths;
use super::networks::Network;
use super::{files, mounts, privileges, program, seccomp};
use crate::Exit;
use crate::error::{Failure, Step};
use crate::process::Process;

/// What the launcher prepares once for all its sandboxes.
pub(super) struct Shared {
    pub(super) executable: File,
    pub(super) search_path: String,
    pub(super) deaths: Deaths,
}

pub(super) struct Init<'a> {
    pub(super) shared: &'a Shared,
    pub(super) request: &'a Request,
    pub(super) channel: &'a Channel,
    pub(super) stdio: [File; 3],
    pub(super) files: Option<File>,
    pub(super) output: Option<File>,
    pub(super) porch: Option<Porch>,
    pub(super) v1_tasks: Vec<File>,
    /// `None` without isolation.
    pub(super) network: Option<&'a Network>,
}

impl Init<'_> {
    pub(super) fn run(self) -> ! {
        let channel = self.channel;
        if let Err(failure) = self.live() {
            // If the worker has stopped listening, there is nobody to tell.
            let _ = channel.send(&Report::Failed(failure), &[]);
        }
        // SAFETY: _exit runs no code of this process. Nothing is buffered.
        unsafe { libc::_exit(0) }
    }

    fn live(mut self) -> Result<(), Failure> {
        // Descriptor 0 is the launcher's socket, whose closing must not wait for this process.
        unistd::dup2_stdin(self.channel).step("replace standard input")?;
        let folder = self.request.plain_folder.as_deref();
        let isolated = folder.is_none();
        if isolated { self.isolate() } else { adopt_orphans() }?;
        // A change of user clears this, so it comes after. Had the worker died already, reporting
        // `Ready` would fail.
        prctl::set_pdeathsig(Signal::SIGKILL).step("tie the sandbox to its launcher")?;

        unistd::chdir(folder.unwrap_or(Path::new(mounts::FOLDER))).step("enter the folder")?;
        let Self { shared, request, channel, stdio, files, output, porch, network, .. } = self;
        let report =
            |report, fds: &[BorrowedFd]| channel.send(&report, fds).step("report to the worker");
        if let Some(Err(cause)) = files.map(files::unpack) {
            return report(Report::BadFiles(cause), &[]);
        }
        let mut children = Children { deaths: &shared.deaths, calls: None, porch };
        let mut own_files = 0;
        if let Some(network) = network {
            own_files = mounts::limit_writing(request.disk)?;
            privileges::limit_resources()?;
            privileges::renounce()?;
            match seccomp::confine_init()? {
                Some(calls) => children.calls = Some((calls, network)),
                None => network.spoil()?,
            }
        }
        let ready = Report::Ready { pid: unistd::getpid().as_raw(), files: own_files };
        let this = isolated.then(Process::this).transpose()?;
        report(ready, this.as_ref().map(AsFd::as_fd).as_slice())?;
        if channel.receive::<()>().step("await the start")?.is_none() {
            return Ok(());
        }
        let program = program::start(shared, request, &stdio)?;
        // The worker must see the streams close when the program closes them.
        drop(stdio);

        let exit = children.reap(Some(program))?;
        let mut exit = exit.ok_or(Errno::ECHILD).step("wait for the program")?;
        let Some(output) = output else {
            report(Report::Exited(exit), &[])?;
            // A program may go on in a process that it forked.
            return children.reap(None).map(drop);
        };
        // As process 1 of a namespace, "all" means this sandbox alone.
        if isolated && kill(Pid::from_raw(-1), Signal::SIGKILL).is_ok() {
            children.reap(None)?;
        }
        let room = if isolated { request.disk.saturating_add(own_files) } else { u64::MAX };
        if exit == Exit::Status(0)
            && let Err(reason) = files::pack(output, room)?
        {
            exit = Exit::Unkept(reason);
        }
        report(Report::Exited(exit), &[])
    }

    fn isolate(&mut self) -> Result<(), Failure> {
        // A lone thread that moves itself spares the kernel a lock that costs over 10 ms.
        for mut tasks in self.v1_tasks.drain(..) {
            tasks.write_all(b"0").step("join a cgroup")?;
        }
        // A process group reaches across PID namespaces, and a session has a terminal.
        unistd::setsid().step("start a session")?;
        unshare(CloneFlags::CLONE_NEWCGROUP)
            .and_then(|()| unistd::sethostname("shiai"))
            .step("use the new namespaces")
            .map_err(Failure::needing_namespaces)?;
        privileges::become_player()?;
        mounts::make_private()
    }
}

/// Without namespaces, a process group and a subreaper are the nearest thing to a tree.
fn adopt_orphans() -> Result<(), Failure> {
    unistd::setpgid(Pid::from_raw(0), Pid::from_raw(0))
        .and_then(|()| prctl::set_child_subreaper(true))
        .step("start a process group")
}
