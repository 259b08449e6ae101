//! Builds one program.

use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::path::Path;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags};
use shiai_sandbox::{Command, Exit, Purpose, Sandbox};
use shiai_tournament::{Build, Hash};

use crate::HostFault;
use crate::excerpt::Excerpt;
use crate::referee::pipes::{self, CHUNK_BYTES};
use crate::referee::thread_cpu;
use crate::slot::Stage;

const SCRIPT: &str = "compile.sh";
const LOG_BYTES: usize = 64 << 10;
const QUOTE_CHARS: usize = 300;

/// A build that has come to an end, good or bad.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Compiled {
    pub build: Build,
    /// The start and the end of what `compile.sh` wrote to either stream.
    pub log: String,
}

pub(crate) fn build(stage: &mut Stage, bundle: Hash) -> Result<Compiled, HostFault> {
    let needed = stage.cache.open(bundle).and_then(has_script);
    let mut compiled = match needed.map_err(HostFault::io("read a bundle"))? {
        true => run_script(stage, bundle)?,
        false => Compiled { build: Build::Ready(bundle), log: String::new() },
    };
    // Files that cannot be unpacked would otherwise void every game of their entrant.
    if let Build::Ready(built) = compiled.build {
        match stage.spawn(Purpose::Load, Command::Script(SCRIPT.into()), Some(built), Vec::new()) {
            Err(HostFault::Sandbox(error @ shiai_sandbox::Error::Files(_))) => {
                compiled.build = Build::Failed(error.to_string());
            }
            trial => drop(trial?),
        }
    }
    Ok(compiled)
}

fn has_script(bundle: File) -> io::Result<bool> {
    for entry in tar::Archive::new(bundle).entries_with_seek()? {
        let entry = entry?;
        if entry.path()? == Path::new(SCRIPT) {
            return Ok(entry.size() > 0 || entry.header().entry_type().is_symlink());
        }
    }
    Ok(false)
}

fn run_script(stage: &mut Stage, bundle: Hash) -> Result<Compiled, HostFault> {
    let unstored = HostFault::io("store a built program");
    let output = stage.cache.blobs.unfinished().map_err(&unstored)?;
    let purpose = Purpose::Build(output.reopen().map_err(&unstored)?);
    let mut sandbox =
        stage.spawn(purpose, Command::Script(SCRIPT.into()), Some(bundle), Vec::new())?;
    let mut log = Excerpt::new(LOG_BYTES);
    let exit = follow(stage, &mut sandbox, &mut log)?;
    let log = log.into_text();
    let failure = match exit {
        Some(Exit::Status(0)) => {
            let built = output.reopen().and_then(Hash::of_reader).map_err(&unstored)?;
            stage.cache.blobs.keep(output, built).map_err(&unstored)?;
            return Ok(Compiled { build: Build::Ready(built), log });
        }
        _ if sandbox.out_of_memory()? => {
            format!("used more than {} MiB of memory", stage.limits.build_memory_mib)
        }
        None => format!("did not finish in {} s", stage.limits.build_seconds),
        Some(exit @ Exit::Unkept(_)) => exit.to_string(),
        Some(exit) => match telling_line(&log) {
            Some(line) => format!("{exit}: {line}"),
            None => exit.to_string(),
        },
    };
    Ok(Compiled { build: Build::Failed(format!("{SCRIPT} {failure}")), log })
}

/// Runs the build to its end, or to the end of its time. What the host keeps from it is not counted.
fn follow(
    stage: &Stage,
    sandbox: &mut Sandbox,
    log: &mut Excerpt,
) -> Result<Option<Exit>, HostFault> {
    const LOOK: Duration = Duration::from_millis(50);
    let limit = Duration::from_secs(stage.limits.build_seconds.into());
    let mut buffer = vec![0; CHUNK_BYTES];
    sandbox.stdin = None;
    let (start, mut contention) = (Instant::now(), sandbox.watch_contention()?);
    sandbox.resume()?;
    let (cpu, mut looked, mut away) = (thread_cpu(), start, Duration::ZERO);
    let mut open = true;
    let exit = loop {
        stage.cancel.check()?;
        let fds = [sandbox.exit_signal(), sandbox.stdout.as_fd()];
        let mut fds = fds.map(|fd| PollFd::new(fd, PollFlags::POLLIN));
        pipes::wait(&mut fds[..1 + usize::from(open)], Some(LOOK))?;
        match pipes::read(&sandbox.stdout, &mut buffer)? {
            Some(bytes) => log.push(bytes),
            None => open = false,
        }
        if let Some(exit) = sandbox.exit(Duration::ZERO)? {
            break Some(exit);
        }
        // While this thread is held up, a build may be blocked on its log.
        let gap = std::mem::replace(&mut looked, Instant::now()).elapsed();
        away += gap.saturating_sub(4 * LOOK);
        let elapsed = looked - start - away;
        if elapsed > limit {
            let waited =
                contention.as_mut().map(|watch| watch.kept_waiting(sandbox)).transpose()?;
            // Reading a flood of output also keeps the build waiting, by its own doing.
            let waited = waited.unwrap_or_default().saturating_sub(thread_cpu() - cpu);
            if elapsed > limit + waited {
                break None;
            } else if elapsed > 5 * limit + Duration::from_secs(60) {
                let cause = format!("{SCRIPT} was kept waiting for {waited:.0?} of {elapsed:.0?}");
                return Err(HostFault::Unfair(cause));
            }
        }
    };
    sandbox.kill_and_wait()?;
    pipes::drain(&sandbox.stdout, &mut buffer, log)?;
    Ok(exit)
}

/// The line most likely to say what went wrong: the first complaint, or else the last line.
fn telling_line(log: &str) -> Option<String> {
    const COMPLAINTS: [&str; 5] = ["error:", "error[", "error ", "not found", "no such file"];
    let lines = || log.lines().map(str::trim).filter(|line| !line.is_empty());
    let complains = |line: &&str| {
        let line = line.to_lowercase();
        COMPLAINTS.iter().any(|word| line.contains(word))
    };
    let line = lines().find(complains).or_else(|| lines().next_back())?;
    Some(line.chars().take(QUOTE_CHARS).collect())
}

#[cfg(test)]
mod tests {
    use super::telling_line;

    #[test]
    fn the_first_complaint_is_quoted() {
        let make = "g++ -c a.cpp\na.cpp:3:1: error: no\nmake: *** [a.o] Error 1\n";
        assert_eq!(telling_line(make).unwrap(), "a.cpp:3:1: error: no");
        assert_eq!(
            telling_line("compile.sh: 1: dmd: not found\nbye\n").unwrap(),
            "compile.sh: 1: dmd: not found"
        );
        assert_eq!(telling_line("one\ntwo\n\n").unwrap(), "two");
        assert_eq!(telling_line(" \n"), None);
    }
}
