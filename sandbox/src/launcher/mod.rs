//! The worker's end of a launcher.
//!
//! Cloning from the worker itself would copy its page tables and its secrets into every sandbox, and
//! leave the child unable to allocate, as the worker has threads. A launcher has none of these.

mod channel;
mod children;
mod deaths;
mod files;
mod init;
mod mounts;
mod networks;
mod privileges;
mod program;
mod seccomp;
mod server;

use std::io::{PipeReader, PipeWriter};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::process::CommandExt;
use std::process::{self, Child, Stdio};
use std::time::Duration;

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::sys::stat::{Mode, fchmod};
use nix::unistd::Pid;

use crate::cgroup::{Spares, Terms};
use crate::error::{Failure, Step};
use crate::process::Process;
use crate::sandbox::Hold;
use crate::{Error, Host, Purpose, Sandbox, Spec};
pub(crate) use channel::{Channel, Report, is_readable_within};
use channel::{Request, Roots};

/// The `argv[0]` by which a launcher knows itself.
const NAME: &str = "shiai-launcher";

/// Long enough to unpack the largest program on a crowded core.
const PATIENCE: Duration = Duration::from_secs(120);

/// Never returns if this process was started as a launcher.
pub fn serve_if_launcher() {
    if std::env::args_os().next().is_some_and(|name| name == NAME) {
        process::exit(server::serve());
    }
}

/// Starts sandboxes for one slot. They all die when it is dropped.
pub struct Launcher {
    channel: Channel,
    process: Child,
    /// `None` without isolation.
    spares: Option<Spares>,
}

impl Launcher {
    pub(crate) fn start(host: &Host) -> Result<Self, Error> {
        let (channel, theirs) = Channel::pair().step("create a socket")?;
        let process = process::Command::new("/proc/self/exe")
            .arg0(NAME)
            .env_clear()
            .stdin(theirs.0)
            .stdout(Stdio::null())
            // Ctrl-C is for the worker, which then ends games without blaming their programs.
            .process_group(0)
            .spawn()
            .step("start the launcher")?;
        let roots: Roots = host.isolation.as_ref().map(|i| (i.root.clone(), i.own_root.clone()));
        let spares = host.isolation.as_ref().map(|isolation| Spares::new(&isolation.cgroups));
        let launcher = Self { channel, process, spares };
        launcher.channel.send(&roots, &[]).step("instruct the launcher")?;
        ready(&launcher.channel)?;
        Ok(launcher)
    }

    /// Prepares a sandbox up to the moment before its program starts.
    pub fn spawn(&mut self, spec: Spec) -> Result<Sandbox, Error> {
        let Spec { command, files, env, limits, core, purpose } = spec;
        let outranks = matches!(purpose, Purpose::Seat);
        let output = if let Purpose::Build(output) = purpose { Some(output) } else { None };
        let terms = Terms { core, processes: limits.processes, outranks };
        let tenancy =
            self.spares.as_ref().map(|spares| spares.take(terms, limits.memory)).transpose()?;
        let folder = tenancy.is_none().then(|| tempfile::tempdir().step("create a folder"));
        let folder = folder.transpose()?;

        let (init, their_init) = Channel::pair().step("create a socket")?;
        let ((their_stdin, stdin), (stdout, their_stdout)) = (pipe()?, pipe()?);
        let (stderr, their_stderr) = pipe()?;
        for ours in [stdin.as_fd(), stdout.as_fd(), stderr.as_fd()] {
            fcntl(ours, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).step("set up a pipe")?;
        }
        let errors = if output.is_some() { &their_stdout } else { &their_stderr };
        let mut fds: Vec<BorrowedFd> =
            vec![their_init.as_fd(), their_stdin.as_fd(), their_stdout.as_fd(), errors.as_fd()];
        fds.extend(files.iter().chain(&output).map(AsFd::as_fd));
        fds.extend(tenancy.iter().flat_map(|tenancy| tenancy.group().doors()));
        let request = Request {
            command,
            env,
            core,
            disk: limits.disk,
            has_files: files.is_some(),
            is_build: output.is_some(),
            plain_folder: folder.as_ref().map(|folder| folder.path().into()),
        };
        self.channel.send(&request, &fds).step("reach the launcher")?;
        drop(their_init);

        let (pid, files, handle) = ready(&init)?;
        let hold = match (tenancy, folder) {
            (Some(mut tenancy), _) => {
                tenancy.init = Some(handle.ok_or("it sent no handle").step("set up a sandbox")?);
                tenancy.group().memory.limit(limits.memory.saturating_add(files))?;
                Hold::Cgroup(tenancy)
            }
            (None, folder) => Hold::Signals { group: pid, _folder: folder.expect("made above") },
        };
        Ok(Sandbox {
            stdin: Some(stdin),
            stdout,
            stderr,
            init,
            hold,
            started: false,
            killed: false,
        })
    }
}

impl Drop for Launcher {
    fn drop(&mut self) {
        // Both fail only if the launcher is gone already.
        let socket = std::os::fd::AsRawFd::as_raw_fd(&self.channel.0);
        let _ = nix::sys::socket::shutdown(socket, nix::sys::socket::Shutdown::Both);
        let _ = self.process.wait();
    }
}

fn pipe() -> Result<(PipeReader, PipeWriter), Failure> {
    let (reader, writer) = std::io::pipe().step("create a pipe")?;
    // Opening /dev/stdin or /dev/stderr checks the pipe's mode, and programs run as another user.
    fchmod(&reader, Mode::from_bits_truncate(0o666)).step("set up a pipe")?;
    Ok((reader, writer))
}

/// The id of the process in its own namespace, the memory of its files, and its handle.
fn ready(channel: &Channel) -> Result<(Pid, u64, Option<Process>), Error> {
    const STEP: &str = "set up a sandbox";
    if !channel.is_ready_within(PATIENCE).step(STEP)? {
        return Err(Failure::new(STEP, format!("it was not ready after {PATIENCE:?}")).into());
    }
    match channel.receive().step(STEP)? {
        Some((Report::Ready { pid, files }, mut fds)) => {
            Ok((Pid::from_raw(pid), files, fds.pop().map(Process)))
        }
        Some((Report::BadFiles(cause), _)) => Err(Error::Files(cause)),
        Some((Report::Failed(failure), _)) => Err(failure.into()),
        Some((Report::Exited(_), _)) | None => Err(Failure::new(STEP, "its process died").into()),
    }
}
