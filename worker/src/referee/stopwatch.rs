//! Times one turn, and gathers the evidence of what the host kept from the program.
//!
//! There are two kinds. The kernel shows when other work had the core. And the referee, which
//! shares that core, looks up at set moments: if it wakes late and the program did not have the
//! core either, the whole core was stalled, by a hypervisor or a quota.

use std::time::{Duration, Instant};

use nix::time::{ClockId, clock_gettime};
use shiai_sandbox::{Contention, Sandbox};

use super::ruling::Account;
use crate::HostFault;

const SHORTEST_WAIT: Duration = Duration::from_micros(250);
const LONGEST_WAIT: Duration = Duration::from_millis(50);
/// How late an idle core may wake without anything being wrong.
const JITTER: Duration = Duration::from_micros(300);

pub(super) struct Stopwatch {
    limit: Duration,
    /// A longer absence of the referee cannot be the program's doing.
    blind_after: Duration,
    start: Instant,
    due: Instant,
    /// How long the referee was held up in its last look, which put `due` off by as much.
    overrun: Duration,
    /// The program's CPU time at the start, and at the last look.
    cpu: (Duration, Duration),
    /// The referee's own, at the start and when it last went to sleep.
    own_cpu: (Duration, Duration),
    /// What the referee has spent on the program's output, which is the program's doing.
    reading: Duration,
    /// Begun at the first look, which most turns are too short for.
    contention: Option<Option<Contention>>,
    before_contention: Duration,
    stalled: Duration,
    /// A stall that counts only if the program turns out to have wanted the core.
    doubtful: Duration,
}

impl Stopwatch {
    /// `cpu` is what the program has used so far.
    pub(super) fn start(limit: Duration, cpu: Duration, real_time: bool) -> Self {
        let (own_cpu, start) = (thread_cpu(), Instant::now());
        Self {
            limit,
            blind_after: Duration::from_millis(if real_time { 20 } else { 500 }),
            start,
            due: start + (limit / 100).clamp(SHORTEST_WAIT, LONGEST_WAIT),
            overrun: Duration::ZERO,
            cpu: (cpu, cpu),
            own_cpu: (own_cpu, own_cpu),
            reading: Duration::ZERO,
            contention: None,
            before_contention: Duration::ZERO,
            stalled: Duration::ZERO,
            doubtful: Duration::ZERO,
        }
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// When to look next.
    pub(super) fn due(&self) -> Instant {
        self.due
    }

    /// Books the referee's work since it last slept. `for_output` is why it woke.
    pub(super) fn book(&mut self, for_output: bool) {
        let now = thread_cpu();
        if for_output {
            self.reading += now - self.own_cpu.1;
        }
        self.own_cpu.1 = now;
    }

    /// The account as of `now`, a moment ago.
    pub(super) fn look(
        &mut self,
        sandbox: &Sandbox,
        now: Instant,
        replied: bool,
    ) -> Result<Account, HostFault> {
        let elapsed = now - self.start;
        let measured = sandbox.cpu_time()?;
        let (seen, cpu_when_seen) = (Instant::now(), thread_cpu());
        let cpu = measured.unwrap_or_default();
        let ran = cpu.saturating_sub(std::mem::replace(&mut self.cpu.1, cpu));
        let late = seen.saturating_duration_since(self.due - self.overrun);
        let stall = if late > JITTER { late.saturating_sub(ran) } else { Duration::ZERO };
        if replied || measured.is_none() || !ran.is_zero() {
            self.stalled += std::mem::take(&mut self.doubtful) + stall;
        } else {
            self.doubtful = stall;
        }

        let mut contended = Duration::ZERO;
        match &mut self.contention {
            None => {
                let before = thread_cpu();
                self.contention = Some(sandbox.watch_contention()?);
                self.before_contention =
                    std::mem::take(&mut self.stalled) + (thread_cpu() - before);
            }
            Some(Some(contention)) if elapsed >= self.limit => {
                contended = contention.kept_waiting(sandbox)?.saturating_sub(self.reading);
            }
            Some(_) => {}
        }
        // The two kinds of evidence may be about the same moments.
        let kept_waiting = self.before_contention + contended.max(self.stalled + self.doubtful);
        let own_cpu = thread_cpu();
        let account = Account {
            elapsed,
            cpu: cpu.saturating_sub(self.cpu.0),
            kept_waiting,
            watching: own_cpu - self.own_cpu.0,
            reading: self.reading,
            blind: late > self.blind_after,
        };
        let done = Instant::now();
        self.overrun = (done - seen).saturating_sub(own_cpu - cpu_when_seen);
        self.due = done + self.time_to_next_look(&account);
        Ok(account)
    }

    /// A stall shows only from the look that it delays, so looks get closer as time runs out.
    fn time_to_next_look(&self, account: &Account) -> Duration {
        let left = self.limit.saturating_sub(account.own());
        let wait = match self.doubtful.is_zero() {
            true => (left / 3).min(self.limit / 8).clamp(SHORTEST_WAIT, LONGEST_WAIT),
            false => SHORTEST_WAIT,
        };
        // The last one falls on the deadline, but leaves the program time to run.
        wait.min(left).max(SHORTEST_WAIT / 4)
    }
}

pub(crate) fn thread_cpu() -> Duration {
    clock_gettime(ClockId::CLOCK_THREAD_CPUTIME_ID).map_or(Duration::ZERO, Duration::from)
}
