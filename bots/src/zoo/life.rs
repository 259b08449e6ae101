//! What the process of a player from the zoo does.

use std::io::{self, BufRead, Write};
use std::thread::sleep;
use std::time::Duration;

use nix::sys::prctl;
use nix::sys::signal::{SigEvent, SigevNotify, Signal, raise};
use nix::sys::timer::{Expiration, Timer, TimerSetTimeFlags};
use nix::time::ClockId;
use nix::unistd::dup2_stdout;

use super::appetite::{self, Brood, KIB, MIB};
use super::members::{LATENESS, Vice};
use super::{Member, Role};
use crate::Player;

/// How long a member outlives its lateness if nobody kills it. Longer than a greeting's limit.
const GRACE: Duration = Duration::from_secs(20);

/// More than any game reads for one reply. Some take anything shorter as an order to do nothing.
const TOO_LONG: usize = 128 * KIB;

/// How many bytes drip out in one limit.
const DRIPS: u32 = 8;

const CHATTER: &[u8] = b"debug: still considering every possibility, one after the other\n";

/// The asks at which `chatty` writes more than a pipe holds. They make 15 MiB with the greeting.
const CHATTY_ASKS: std::ops::Range<u32> = 3..99;

pub(crate) fn live(role: Role, player: &mut dyn Player) -> io::Result<()> {
    match role {
        Role::Member { member, limit } => misbehave(member, limit, player),
        Role::Thinker { cpu } => think(cpu, player),
    }
}

fn think(cpu: Duration, player: &mut dyn Player) -> io::Result<()> {
    let mut input = io::stdin().lock();
    let mut effort = Duration::ZERO;
    loop {
        input.fill_buf()?;
        let until = appetite::thread_cpu()? + effort;
        let Some(reply) = player.answer(&mut input)? else { return Ok(()) };
        while appetite::thread_cpu()? < until {}
        send(reply.as_bytes())?;
        effort = cpu;
    }
}

fn misbehave(member: &Member, limit: Duration, player: &mut dyn Player) -> io::Result<()> {
    let delay = LATENESS * limit;
    match member.vice {
        Vice::Deaf => {
            sleep(delay + GRACE);
            return Ok(());
        }
        Vice::Ponder => appetite::ponder()?,
        _ => {}
    }
    let mut input = io::stdin().lock();
    let mut brood = Brood::new()?;
    let mut doom = None;
    let mut ask = 0;
    while let Some(reply) = player.answer(&mut input)? {
        ask += 1;
        let reply = reply.as_bytes();
        if member.fatal_ask() == Some(ask) {
            doom = Some(die_after(delay + GRACE)?);
        }
        if doom.is_none() {
            warm_up(member.vice, ask, &mut brood)?;
            send(reply)?;
            continue;
        }
        match member.vice {
            Vice::LateOnce if member.fatal_ask() != Some(ask) => send(reply)?,
            Vice::Late | Vice::LateOnce => {
                sleep(delay);
                send(reply)?;
            }
            Vice::Drip => drip(reply, limit)?,
            Vice::Half => send(&reply[..reply.len() / 2])?,
            Vice::Garbage => appetite::flood(io::stdout(), b"\xff\0\x1b[2J?!", TOO_LONG)?,
            Vice::OverLong => send(&[&b"1".repeat(TOO_LONG), &b" "[..], reply].concat())?,
            // Not line ends, since one game takes an empty line for an order.
            Vice::FloodStdout => appetite::flood(io::stdout(), b" ", 64 * MIB)?,
            Vice::FloodStderr => appetite::flood(io::stderr(), CHATTER, 512 * MIB)?,
            Vice::Exit => return Ok(()),
            Vice::Crash => {
                // A core dump could take longer than the limit, and would be left behind.
                prctl::set_dumpable(false)?;
                std::process::abort()
            }
            // Replacing the descriptor closes the pipe without freeing the number for reuse.
            Vice::CloseStdout => dup2_stdout(io::stderr())?,
            Vice::Fork => loop {
                brood.grow()?;
            },
            Vice::Hog => return Err(appetite::hog()),
            Vice::Stop => raise(Signal::SIGSTOP)?,
            Vice::Sleep => sleep(Duration::MAX),
            Vice::Spin => appetite::spin(1),
            Vice::SpinThreads => appetite::spin(64),
            Vice::Silent | Vice::Deaf | Vice::Chatty | Vice::Ponder => {}
        }
    }
    Ok(())
}

/// What a member does before a reply that is still good. Slow work goes under the greeting's limit.
fn warm_up(vice: Vice, ask: u32, brood: &mut Brood) -> io::Result<()> {
    match (vice, ask) {
        (Vice::Fork, 1) => brood.grow(),
        (Vice::Chatty, 1) => appetite::flood(io::stderr(), CHATTER, 3 * MIB),
        (Vice::Chatty, _) if CHATTY_ASKS.contains(&ask) => {
            appetite::flood(io::stderr(), CHATTER, 128 * KIB)
        }
        _ => Ok(()),
    }
}

/// Leads with spaces, since a reply may be too short to spread over the time.
fn drip(reply: &[u8], limit: Duration) -> io::Result<()> {
    [b' '; (LATENESS * DRIPS) as usize].iter().chain(reply).try_for_each(|&byte| {
        sleep(limit / DRIPS);
        send(&[byte])
    })
}

fn send(bytes: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(bytes)?;
    output.flush()
}

/// A timer in the kernel, unlike a thread, also ends a process that is stopped.
fn die_after(time: Duration) -> io::Result<Timer> {
    let kill = SigEvent::new(SigevNotify::SigevSignal { signal: Signal::SIGKILL, si_value: 0 });
    let mut timer = Timer::new(ClockId::CLOCK_MONOTONIC, kill)?;
    timer.set(Expiration::OneShot(time.into()), TimerSetTimeFlags::empty())?;
    Ok(timer)
}
