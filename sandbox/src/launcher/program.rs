//! Starts a sandbox's program, as a child of its init.

use std::convert::Infallible;
use std::ffi::CString;
use std::fs::File;
use std::io;
use std::path::Path;

use nix::errno::Errno;
use nix::sched::{CloneFlags, clone};
use nix::sys::signal::SigSet;
use nix::unistd::{self, Pid};

use super::channel::Request;
use super::init::Shared;
use crate::Command;
use crate::error::{Failure, Step};

const STACK_BYTES: usize = 256 << 10;

/// A program that cannot be executed says why on its standard error, and exits with 127.
pub(super) fn start(shared: &Shared, request: &Request, stdio: &[File; 3]) -> Result<Pid, Failure> {
    let home = request.plain_folder.as_deref().and_then(Path::to_str).unwrap_or("/tmp");
    let fixed = [("PATH", &*shared.search_path), ("HOME", home), ("LANG", "C.UTF-8")];
    let given = request.env.iter().map(|(name, value)| (&**name, &**value));
    let env = c_strings(fixed.into_iter().chain(given).map(|(k, v)| format!("{k}={v}")))?;
    let child = Box::new(|| {
        let Err(failure) = execute(shared, &request.command, &env, stdio);
        // If the worker has stopped listening, there is nobody to tell.
        let message = format!("shiai: {}\n", crate::Error::from(failure));
        let _ = unistd::write(io::stderr(), message.as_bytes());
        127
    });
    // Borrowing init's memory until the exec spares copying it.
    let flags = CloneFlags::CLONE_VM | CloneFlags::CLONE_VFORK;
    // Unmapping it would cost more than init's end does.
    let stack = vec![0; STACK_BYTES].leak();
    // SAFETY: this process has one thread, which sleeps until the child has executed or ended. The
    // child has ample stack, and holds no lock at either moment.
    unsafe { clone(child, stack, flags, Some(libc::SIGCHLD)) }.step("start the program")
}

fn execute(
    shared: &Shared,
    command: &Command,
    env: &[CString],
    stdio: &[File; 3],
) -> Result<Infallible, Failure> {
    SigSet::empty().thread_set_mask().step("unblock signals")?;
    unistd::dup2_stdin(&stdio[0])
        .and_then(|()| unistd::dup2_stdout(&stdio[1]))
        .and_then(|()| unistd::dup2_stderr(&stdio[2]))
        .step("connect the streams")?;
    // Closing on exec is too late for a script, whose `#!` line could go through /proc/self/fd.
    let when = if matches!(command, Command::Own(_)) { libc::CLOSE_RANGE_CLOEXEC } else { 0 };
    // SAFETY: this process has a table of descriptors of its own, and uses none of these again.
    unsafe { libc::syscall(libc::SYS_close_range, 3, u32::MAX, when) };
    match command {
        Command::Script(name) => {
            let line = c_strings(["/bin/sh".into(), format!("./{name}")])?;
            let Err(error) = match unistd::execve(&line[1], &line[1..], env) {
                Err(Errno::ENOEXEC) => unistd::execve(&line[0], &line, env),
                failed => failed,
            };
            Err(Failure::new(format!("start {name}"), explain(name, &error.into())))
        }
        Command::Own(arguments) => {
            let line = c_strings(["shiai".to_owned()].into_iter().chain(arguments.clone()))?;
            unistd::fexecve(&shared.executable, &line, env).step("start a house player")
        }
    }
}

/// "No such file" for a script that exists is about its interpreter.
fn explain(script: &str, error: &io::Error) -> String {
    let text = std::fs::read(script).unwrap_or_default();
    let first = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
    match first.strip_prefix(b"#!") {
        Some(interpreter) => format!("{}: {error}", String::from_utf8_lossy(interpreter).trim()),
        None => error.to_string(),
    }
}

fn c_strings(texts: impl IntoIterator<Item = String>) -> Result<Vec<CString>, Failure> {
    texts.into_iter().map(CString::new).collect::<Result<_, _>>().step("pass an argument")
}
