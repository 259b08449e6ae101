//! The referee's dealings with one running program.

use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags};
use shiai_rules::{Ask, BadReply, Reading, ReplyReader, Verdict};
use shiai_sandbox::Sandbox;

use super::alarm::Alarm;
use super::pipes;
use super::ruling::{Account, Ruling};
use super::stopwatch::Stopwatch;
use crate::excerpt::Excerpt;
use crate::slot::Stage;
use crate::{Cancel, HostFault};

const STDERR_BYTES: usize = 8 << 10;

/// Each read of standard error takes the core from the program. So after a read of less than a
/// buffer's worth, the pipe is left to fill for a moment.
const SMALL_READ: usize = 4 << 10;
const STDERR_REST: Duration = Duration::from_micros(500);

/// How long a program whose output has ended may take to end as well.
const EXIT_PATIENCE: Duration = Duration::from_millis(200);

/// What all the seats of a game share.
pub(super) struct Desk<'a> {
    buffer: Vec<u8>,
    alarm: Alarm,
    real_time: bool,
    memory_mib: u32,
    pub(super) cancel: &'a Cancel,
}

impl<'a> Desk<'a> {
    pub(super) fn new(stage: &Stage<'a>, real_time: bool) -> Result<Self, HostFault> {
        let (memory_mib, cancel) = (stage.limits.memory_mib, stage.cancel);
        let (buffer, alarm) = (vec![0; pipes::CHUNK_BYTES], Alarm::new()?);
        Ok(Self { buffer, alarm, real_time, memory_mib, cancel })
    }
}

/// What came of one ask.
pub(super) struct Answer {
    pub(super) reply: Result<String, (Verdict, String)>,
    pub(super) wall: Duration,
    /// Elapsed time that is not in `wall`, as it was the host's.
    pub(super) waived: Duration,
    pub(super) cpu: Duration,
}

impl Answer {
    fn after(wall: Duration, reply: Result<String, (Verdict, String)>) -> Self {
        Self { reply, wall, waived: Duration::ZERO, cpu: Duration::ZERO }
    }
}

/// How far a reply has come.
enum Heard {
    Nothing,
    Reply(String),
    Bad(BadReply),
    End,
}

pub(super) struct Seat {
    sandbox: Sandbox,
    /// Messages that did not fit into the pipe.
    unsent: Vec<u8>,
    /// Output that followed the last reply.
    ahead: Vec<u8>,
    /// The reply that is awaited has begun.
    begun: bool,
    stderr: Excerpt,
    /// From when standard error is to be read. `None` once it has ended.
    stderr_due: Option<Instant>,
    cpu: Duration,
}

impl Seat {
    pub(super) fn new(sandbox: Sandbox) -> Result<Self, HostFault> {
        Ok(Self {
            cpu: sandbox.cpu_time()?.unwrap_or_default(),
            sandbox,
            unsent: Vec::new(),
            ahead: Vec::new(),
            begun: false,
            stderr: Excerpt::new(STDERR_BYTES),
            stderr_due: Some(Instant::now()),
        })
    }

    /// Lets the program run until it has replied or failed to, and suspends it again.
    pub(super) fn ask(&mut self, desk: &mut Desk, mut ask: Ask) -> Result<Answer, HostFault> {
        self.send(&ask.message)?;
        self.begun = false;
        let ahead = std::mem::take(&mut self.ahead);
        let answer = match self.hear(&mut *ask.reader, Some(&ahead)) {
            Heard::Nothing => {
                let outcome = self.await_reply(desk, &mut ask)?;
                self.sandbox.suspend()?;
                outcome
            }
            heard => Answer::after(Duration::ZERO, self.interpret(heard)?),
        };
        // Counted from the last turn's end, so that any running in between would show.
        let total = self.sandbox.cpu_time()?.unwrap_or_default();
        let cpu = total.saturating_sub(std::mem::replace(&mut self.cpu, total));
        let reply = match answer.reply {
            Ok(reply) => Ok(reply),
            Err((verdict, why)) => Err(self.trace(desk, verdict, why)?),
        };
        Ok(Answer { reply, cpu, ..answer })
    }

    /// Adds what the kernel knows of a fault's cause.
    fn trace(
        &mut self,
        desk: &Desk,
        verdict: Verdict,
        why: String,
    ) -> Result<(Verdict, String), HostFault> {
        if self.sandbox.out_of_memory()? {
            let limit = desk.memory_mib;
            let why = format!("{why}; it had lost a process for using over {limit} MiB of memory");
            return Ok((Verdict::OutOfMemory, why));
        }
        // A child that holds the output open makes a crash look like silence.
        let exit =
            if verdict == Verdict::Timeout { self.sandbox.exit(Duration::ZERO)? } else { None };
        Ok((verdict, exit.map(|exit| format!("{why}; its first process {exit}")).unwrap_or(why)))
    }

    fn await_reply(&mut self, desk: &mut Desk, ask: &mut Ask) -> Result<Answer, HostFault> {
        let mut watch = Stopwatch::start(ask.limit, self.cpu, desk.real_time);
        self.sandbox.resume()?;
        loop {
            let for_output = self.wait(desk, watch.due())?;
            let now = Instant::now();
            let bytes = pipes::read(&self.sandbox.stdout, &mut desk.buffer)?;
            let heard = self.hear(&mut *ask.reader, bytes);
            let elapsed = watch.elapsed();
            let account = match heard {
                Heard::Nothing => {
                    desk.cancel.check()?;
                    watch.book(for_output);
                    if now < watch.due() {
                        continue;
                    }
                    let account = watch.look(&self.sandbox, now, false)?;
                    watch.book(false);
                    account
                }
                Heard::Reply(_) if elapsed > ask.limit => {
                    watch.look(&self.sandbox, Instant::now(), true)?
                }
                heard => return Ok(Answer::after(elapsed, self.interpret(heard)?)),
            };
            let (ruling, what) = match &heard {
                Heard::Reply(_) => (Some(account.rule_on_reply(ask.limit)), "replied only"),
                _ if self.begun => (account.rule_on_silence(ask.limit), "no complete reply"),
                _ => (account.rule_on_silence(ask.limit), "no reply"),
            };
            return match ruling {
                None => continue,
                Some(Ruling::InTime(charged)) => {
                    let answer = Answer::after(charged, self.interpret(heard)?);
                    Ok(Answer { waived: account.elapsed - charged, ..answer })
                }
                Some(Ruling::Late) => {
                    let failure = (Verdict::Timeout, format!("{what} {account}"));
                    Ok(Answer::after(account.elapsed, Err(failure)))
                }
                Some(Ruling::Wronged) => Err(wronged(what, &account)),
            };
        }
    }

    /// Sleeps until there is output, or `until` at the latest, and serves the other two pipes.
    /// Returns whether the program woke it.
    fn wait(&mut self, desk: &mut Desk, until: Instant) -> Result<bool, HostFault> {
        let stdout = self.sandbox.stdout.as_fd();
        let now = Instant::now();
        let rest = self.stderr_due.filter(|&due| now < due && due < until);
        let stderr = self.stderr_due.filter(|&due| due <= now).map(|_| self.sandbox.stderr.as_fd());
        let stdin = self.sandbox.stdin.as_ref().filter(|_| !self.unsent.is_empty());
        // A pipe that is of no interest stands in as one more look at the output.
        let mut fds = [
            PollFd::new(stdout, PollFlags::POLLIN),
            PollFd::new(stderr.unwrap_or(stdout), PollFlags::POLLIN),
            stdin.map_or(PollFd::new(stdout, PollFlags::POLLIN), |stdin| {
                PollFd::new(stdin.as_fd(), PollFlags::POLLOUT)
            }),
            PollFd::new(desk.alarm.ring_by(rest.unwrap_or(until))?, PollFlags::POLLIN),
        ];
        pipes::wait(&mut fds, None)?;
        let woken = fds[..3].iter().any(|pipe| pipe.any() == Some(true));
        if stderr.is_some() && fds[1].any() == Some(true) {
            self.stderr_due = pipes::read(&self.sandbox.stderr, &mut desk.buffer)?.map(|bytes| {
                self.stderr.push(bytes);
                if bytes.len() < SMALL_READ { Instant::now() + STDERR_REST } else { now }
            });
        }
        self.send(&[])?;
        Ok(woken || rest.is_some())
    }

    fn send(&mut self, message: &[u8]) -> Result<(), HostFault> {
        self.unsent.extend(message);
        match &self.sandbox.stdin {
            Some(stdin) if !self.unsent.is_empty() => pipes::write(stdin, &mut self.unsent),
            _ => Ok(()),
        }
    }

    /// Feeds the reader the next bytes of output, or with `None` its end.
    fn hear(&mut self, reader: &mut dyn ReplyReader, bytes: Option<&[u8]>) -> Heard {
        let Some(bytes) = bytes else {
            return reader
                .end()
                .map_or_else(Heard::Bad, |reply| reply.map_or(Heard::End, Heard::Reply));
        };
        self.begun |= !bytes.trim_ascii().is_empty();
        match reader.feed(bytes) {
            Ok(Reading::More) => Heard::Nothing,
            Ok(Reading::Done { used, reply }) => {
                self.ahead = bytes[used..].to_vec();
                Heard::Reply(reply)
            }
            Err(bad) => Heard::Bad(bad),
        }
    }

    fn interpret(&mut self, heard: Heard) -> Result<Result<String, (Verdict, String)>, HostFault> {
        Ok(match heard {
            Heard::Reply(reply) => Ok(reply),
            Heard::Bad(BadReply(why)) => Err((Verdict::BadReply, why)),
            Heard::End | Heard::Nothing => {
                let how = self.sandbox.exit(EXIT_PATIENCE)?.map(|exit| exit.to_string());
                let how = how.unwrap_or_else(|| "closed its standard output".into());
                Err((Verdict::Exited, format!("{how} before its reply was complete")))
            }
        })
    }

    /// Sends a last message, and lets the program run.
    pub(super) fn tell(&mut self, message: &[u8]) -> Result<(), HostFault> {
        self.send(message)?;
        Ok(self.sandbox.resume()?)
    }

    /// Leaves the program until `until` to finish what it is writing to standard error.
    pub(super) fn linger(&mut self, desk: &mut Desk, until: Instant) -> Result<(), HostFault> {
        while Instant::now() < until {
            self.wait(desk, until)?;
            if pipes::read(&self.sandbox.stdout, &mut desk.buffer)?.is_none() {
                break;
            }
        }
        Ok(self.sandbox.kill()?)
    }

    /// Ends the program, and returns the excerpt of its standard error.
    pub(super) fn close(mut self, desk: &mut Desk) -> Result<String, HostFault> {
        self.sandbox.kill_and_wait()?;
        pipes::drain(&self.sandbox.stderr, &mut desk.buffer, &mut self.stderr)?;
        Ok(self.stderr.into_text())
    }
}

fn wronged(what: &str, account: &Account) -> HostFault {
    let cause = if account.blind { "the referee was held up" } else { "the host took its time" };
    HostFault::Unfair(format!("{what} {account}: {cause}"))
}
