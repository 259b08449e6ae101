//! Ways to use too much of a resource, and the bound on each.

use std::hint::{black_box, spin_loop};
use std::io::{self, ErrorKind, PipeReader, PipeWriter, Write};
use std::process::{Child, Command, Stdio};
use std::sync::RwLock;
use std::thread;
use std::time::{Duration, Instant};

use nix::time::ClockId;

pub const KIB: usize = 1024;
pub const MIB: usize = 1024 * KIB;

/// Both are above a seat's default limits, so reaching one shows that the limit is missing.
const MAX_MEMORY: usize = 1536 * MIB;
const MAX_CHILDREN: usize = 256;

/// Keeps a slow host from spending the whole greeting on new processes.
const MAX_GROWING: Duration = Duration::from_secs(1);

const MAX_PONDERING: Duration = Duration::from_secs(60);

pub fn thread_cpu() -> io::Result<Duration> {
    Ok(ClockId::CLOCK_THREAD_CPUTIME_ID.now()?.into())
}

/// Writes `line` over and over, `bytes` in all.
pub fn flood(mut stream: impl Write, line: &[u8], bytes: usize) -> io::Result<()> {
    let block = line.repeat(64 * KIB / line.len());
    (0..bytes / block.len()).try_for_each(|_| stream.write_all(&block))?;
    stream.flush()
}

/// Returns only if nothing stopped it.
pub fn hog() -> io::Error {
    // Not zeros, which the kernel hands out without using any memory.
    let held: Vec<_> = (0..MAX_MEMORY / MIB).map(|_| black_box(vec![1u8; MIB])).collect();
    io::Error::other(format!("filled {} MiB of memory and met no limit", held.len()))
}

/// Spins in this many threads, or in as many as the process may have.
pub fn spin(threads: usize) -> ! {
    // Threads that spun at once would starve the one that starts the rest.
    static GATE: RwLock<()> = RwLock::new(());
    fn forever() -> ! {
        drop(GATE.read());
        loop {
            spin_loop();
        }
    }
    let closed = GATE.write();
    for _ in 1..threads {
        if thread::Builder::new().stack_size(64 * KIB).spawn(|| forever()).is_err() {
            break;
        }
    }
    drop(closed);
    forever()
}

/// Starts a thread that takes all the CPU time that the rest of the process leaves.
///
/// It cannot tell whether it runs when it should be suspended: from inside, a referee that never
/// suspends it looks the same as one that is slow to. Only the referee's CPU accounts can.
pub fn ponder() -> io::Result<()> {
    thread::Builder::new().spawn(|| {
        while thread_cpu().is_ok_and(|used| used < MAX_PONDERING) {
            thread::yield_now();
        }
    })?;
    Ok(())
}

/// Idle child processes. Each waits for the end of a pipe, so none outlives this process.
pub struct Brood {
    children: Vec<Child>,
    lifeline: (PipeReader, PipeWriter),
}

impl Brood {
    pub fn new() -> io::Result<Self> {
        Ok(Self { children: Vec::new(), lifeline: io::pipe()? })
    }

    /// Starts children until one is refused. Never being refused is an error.
    pub fn grow(&mut self) -> io::Result<()> {
        let began = Instant::now();
        // A shell is small enough for the process limit to be met before the memory limit.
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "read line"]).stdin(self.lifeline.0.try_clone()?).stdout(Stdio::null());
        while began.elapsed() < MAX_GROWING {
            if self.children.len() == MAX_CHILDREN {
                let message = format!("started {MAX_CHILDREN} processes and met no limit");
                return Err(io::Error::other(message));
            }
            match shell.spawn() {
                Ok(child) => self.children.push(child),
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
