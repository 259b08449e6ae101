//! The first process of a sandbox. It sets the sandbox up, forks the program and reports its end.
//!
//! The program is not process 1 itself, because that process ignores signals such as its own abort.

use std::convert::Infallible;
use std::ffi::CString;
use std::fs::File;
use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::Path;

use nix::errno::Errno;
use nix::sched::{CloneFlags, unshare};
use nix::sys::prctl;
use nix::sys::signal::{SigSet, Signal, kill};
use nix::unistd::{self, ForkResult, Pid};
use seccompiler::BpfProgram;

use super::channel::{Channel, Report, Request};
use super::{files, mounts, privileges};
use crate::error::{Failure, Step};
use crate::{Command, Exit};

/// What the launcher prepares once for all its sandboxes.
pub(super) struct Shared {
    pub(super) executable: File,
    pub(super) search_path: String,
    pub(super) has_own_root: bool,
    pub(super) filter: BpfProgram,
}

pub(super) struct Init<'a> {
    pub(super) shared: &'a Shared,
    pub(super) request: &'a Request,
    pub(super) channel: &'a Channel,
    pub(super) stdio: [File; 3],
    pub(super) files: Option<File>,
    pub(super) output: Option<File>,
    pub(super) v1_tasks: Vec<File>,
}

impl Init<'_> {
    pub(super) fn run(self) -> ! {
        let channel = self.channel;
        if let Err(failure) = self.live() {
            // If the worker has stopped listening, there is nobody to tell.
            let _ = channel.send(&Report::Failed(failure), &[]);
        }
        std::process::exit(0)
    }

    fn live(mut self) -> Result<(), Failure> {
        // Descriptor 0 is the launcher's socket, whose closing must not wait for this process.
        unistd::dup2_stdin(&self.stdio[0]).step("replace standard input")?;
        SigSet::empty().thread_set_mask().step("unblock signals")?;
        let folder = self.request.plain_folder.as_deref();
        let isolated = folder.is_none();
        if isolated { self.isolate() } else { adopt_orphans() }?;
        // A change of user clears this, so it comes after. Had the worker died already, reporting
        // `Ready` would fail.
        prctl::set_pdeathsig(Signal::SIGKILL).step("tie the sandbox to its launcher")?;

        unistd::chdir(folder.unwrap_or(Path::new(mounts::FOLDER))).step("enter the folder")?;
        if let Some(Err(cause)) = self.files.take().map(files::unpack) {
            return self.report(Report::BadFiles(cause));
        }
        let mut own_files = 0;
        if isolated {
            own_files = mounts::limit_writing(self.request.disk)?;
            privileges::limit_resources()?;
            privileges::renounce()?;
            seccompiler::apply_filter(&self.shared.filter).step("install the seccomp filter")?;
        }

        // SAFETY: this process has one thread, so the child may run any code.
        let program = match unsafe { unistd::fork() }.step("fork the program")? {
            ForkResult::Parent { child } => child,
            ForkResult::Child => self.become_program(),
        };
        // The worker must see the streams close when the program closes them.
        let null = File::open("/dev/null").step("open /dev/null")?;
        unistd::dup2_stdin(&null).step("close standard input")?;
        let Self { stdio, channel, request, output, .. } = self;
        drop(stdio);
        let report = |report| channel.send(&report, &[]).step("report to the worker");
        report(Report::Ready { pid: unistd::getpid().as_raw(), files: own_files })?;

        let mut exit = reap(Some(program)).ok_or(Errno::ECHILD).step("wait for the program")?;
        let Some(output) = output else {
            report(Report::Exited(exit))?;
            // A program may go on in a process that it forked.
            reap(None);
            return Ok(());
        };
        // As process 1 of a namespace, "all" means this sandbox alone.
        if isolated && kill(Pid::from_raw(-1), Signal::SIGKILL).is_ok() {
            reap(None);
        }
        let room = if isolated { request.disk.saturating_add(own_files) } else { u64::MAX };
        if exit == Exit::Status(0)
            && let Err(reason) = files::pack(output, room)?
        {
            exit = Exit::Unkept(reason);
        }
        report(Report::Exited(exit))
    }

    fn report(&self, report: Report) -> Result<(), Failure> {
        self.channel.send(&report, &[]).step("report to the worker")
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
        let own = self.shared.has_own_root && matches!(self.request.command, Command::Own(_));
        mounts::enter(if own { mounts::OWN_ROOT } else { mounts::ENTRANTS_ROOT })
    }

    fn become_program(&self) -> ! {
        let Err(failure) = self.execute();
        eprintln!("shiai: {}", crate::Error::from(failure));
        std::process::exit(127)
    }

    fn execute(&self) -> Result<Infallible, Failure> {
        unistd::dup2_stdout(&self.stdio[1])
            .and_then(|()| unistd::dup2_stderr(&self.stdio[2]))
            .step("connect the streams")?;
        // The worker's own parent may have left it descriptors that survive an exec.
        // SAFETY: close_range takes no pointers, and with this flag closes nothing yet.
        unsafe { libc::syscall(libc::SYS_close_range, 3, u32::MAX, libc::CLOSE_RANGE_CLOEXEC) };

        let home = self.request.plain_folder.as_deref().and_then(Path::to_str).unwrap_or("/tmp");
        let fixed = [("PATH", &*self.shared.search_path), ("HOME", home), ("LANG", "C.UTF-8")];
        let given = self.request.env.iter().map(|(name, value)| (&**name, &**value));
        let env = fixed.into_iter().chain(given);
        if self.channel.receive::<()>().step("await the start")?.is_none() {
            std::process::exit(0);
        }
        match &self.request.command {
            Command::Script(name) => {
                // This is execvp, which falls back to sh for a script without `#!`.
                let error = std::process::Command::new(format!("./{name}")).envs(env).exec();
                Err(Failure::new(format!("start {name}"), explain(name, &error)))
            }
            Command::Own(arguments) => {
                let arguments = ["shiai".to_owned()].into_iter().chain(arguments.clone());
                let env = env.map(|(name, value)| format!("{name}={value}"));
                unistd::fexecve(&self.shared.executable, &c_strings(arguments)?, &c_strings(env)?)
                    .step("start a house player")
            }
        }
    }
}

/// Without namespaces, a process group and a subreaper are the nearest thing to a tree.
fn adopt_orphans() -> Result<(), Failure> {
    unistd::setpgid(Pid::from_raw(0), Pid::from_raw(0))
        .and_then(|()| prctl::set_child_subreaper(true))
        .step("start a process group")
}

/// Reaps children until `wanted` has ended, or until none is left.
fn reap(wanted: Option<Pid>) -> Option<Exit> {
    loop {
        let mut status = 0;
        // nix's wrapper fails on a death by a real-time signal, and loses the status.
        // SAFETY: `status` outlives the call.
        match unsafe { libc::waitpid(-1, &raw mut status, libc::__WALL) } {
            -1 if Errno::last() != Errno::EINTR => return None,
            child if Some(Pid::from_raw(child)) != wanted => {}
            _ if libc::WIFSIGNALED(status) => return Some(Exit::Signal(libc::WTERMSIG(status))),
            _ => return Some(Exit::Status(libc::WEXITSTATUS(status))),
        }
    }
}

/// "No such file" for a script that exists is about its interpreter.
fn explain(script: &str, error: &std::io::Error) -> String {
    let text = std::fs::read(script).unwrap_or_default();
    let first = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
    match first.strip_prefix(b"#!") {
        Some(interpreter) => format!("{}: {error}", String::from_utf8_lossy(interpreter).trim()),
        None => error.to_string(),
    }
}

fn c_strings(texts: impl Iterator<Item = String>) -> Result<Vec<CString>, Failure> {
    texts.map(CString::new).collect::<Result<_, _>>().step("pass an argument")
}
