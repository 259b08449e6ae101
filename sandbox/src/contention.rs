//! The kernel's evidence that a program wanted its core while something else had it.
//!
//! There are two sources. Pressure accounting counts time in which the cgroup had a runnable thread
//! and none running. Threads that queue behind each other add nothing to it, but each waking from a
//! nap adds a few microseconds. And a *witness*, a thread that was runnable at the start and has not
//! slept since, proves that all the time which the program did not get was kept from it. Only the
//! witness sees a hypervisor's steal; only pressure follows work from thread to thread.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::time::{Duration, Instant};

use crate::cgroup::{Group, counter};
use crate::error::Failure;
use crate::{Error, Sandbox};

/// How many threads are looked at for a witness, which is done on the program's clock.
const CANDIDATES: usize = 8;

/// A running watch on one sandbox.
pub struct Contention {
    since: Instant,
    cpu: Duration,
    /// `cpu.pressure`, and its total at the start.
    pressure: Option<(File, u64)>,
    /// A thread's `status`, and how often it had slept at the start.
    witness: Option<(File, u64)>,
    proven: Duration,
}

impl Contention {
    pub(crate) fn begin(group: &Group) -> Result<Self, Failure> {
        let pressure = File::open(group.dir().join("cpu.pressure")).ok();
        let pressure = pressure.and_then(|file| counter(&file, "full ").ok().map(|us| (file, us)));
        let threads = group.threads();
        // The shell comes first; a runtime's main thread follows, and its workers come last.
        let threads: Vec<&str> = threads.lines().collect();
        let (early, late) = threads.split_at(threads.len().min(CANDIDATES / 2));
        let mut candidates = early.iter().rev().chain(late.iter().rev()).take(CANDIDATES);
        let witness = candidates.find_map(|thread| {
            let status = File::open(format!("/proc/{thread}/status")).ok()?;
            let sleeps = sleeps_if_runnable(&status)?;
            // Init is soon asleep again, so it serves only while it has yet to start the program.
            (threads.len() == 1 || !is_init(&status)).then_some((status, sleeps))
        });
        let cpu = group.cpu_time()?;
        Ok(Self { since: Instant::now(), cpu, pressure, witness, proven: Duration::ZERO })
    }

    /// A lower bound on the time kept from the program since the watch began. It includes what the
    /// calling thread has itself used of the core.
    pub fn kept_waiting(&mut self, sandbox: &Sandbox) -> Result<Duration, Error> {
        let elapsed = self.since.elapsed();
        let cpu = sandbox.cpu_time()?.unwrap_or_default().saturating_sub(self.cpu);
        let without_core = elapsed.saturating_sub(cpu);
        let stalled = self.pressure.as_ref().and_then(|(file, before)| {
            Some(Duration::from_micros(counter(file, "full ").ok()?.saturating_sub(*before)))
        });
        self.witness.take_if(|(status, sleeps)| sleeps_if_runnable(status) != Some(*sleeps));
        let proven =
            if self.witness.is_some() { without_core } else { stalled.unwrap_or_default() };
        self.proven = self.proven.max(proven.min(without_core));
        Ok(self.proven)
    }
}

fn sleeps_if_runnable(status: &File) -> Option<u64> {
    let text = text_of(status)?;
    field(&text, "State:").filter(|state| state.starts_with('R'))?;
    field(&text, "voluntary_ctxt_switches:")?.parse().ok()
}

fn is_init(status: &File) -> bool {
    text_of(status)
        .is_some_and(|text| field(&text, "NSpid:").is_some_and(|ids| ids.ends_with("\t1")))
}

/// The first line holds the thread's name, which the program chooses and need not be text.
fn text_of(status: &File) -> Option<String> {
    let mut buffer = [0; 4096];
    let length = status.read_at(&mut buffer, 0).ok()?;
    Some(String::from_utf8_lossy(&buffer[..length]).into())
}

fn field<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.split('\n').find_map(|line| line.strip_prefix(key)).map(str::trim)
}
