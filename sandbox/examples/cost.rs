//! Measures what the sandbox adds to a game of six seats and 200 turns, as a slot would play it.

use std::error::Error;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use shiai_sandbox::{Command, Cores, Host, Limits, Precedence, Purpose, Sandbox, Spec, View};

const GAMES: usize = 100;
const SEATS: usize = 6;
const TURNS: usize = 200;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> Outcome {
    shiai_sandbox::serve_if_launcher();
    if std::env::args().nth(1).is_some_and(|role| role == "echo") {
        return Ok(io::stdin().lines().try_for_each(|line| writeln!(io::stdout(), "{}", line?))?);
    }
    shiai_sandbox::enter_scope_if_needed();
    let mut launcher = Host::isolated(&View::default())?.launcher()?;
    let core = Cores::detect()?.take(0, || false)?.ok_or("no core")?;
    let _precedence = Precedence::take();
    let spec = || Spec {
        command: Command::Own(vec!["echo".into()]),
        files: None,
        env: Vec::new(),
        limits: Limits { memory: 1 << 30, processes: 128, disk: 256 << 20 },
        core: core.number(),
        purpose: Purpose::Seat,
    };
    let [mut spawns, mut starts, mut turns, mut ends, mut games] = [const { Vec::new() }; 5];
    for _ in 0..GAMES {
        timed(&mut games, || {
            let mut seats = Vec::new();
            for _ in 0..SEATS {
                let mut seat = timed(&mut spawns, || Ok(launcher.spawn(spec())?))?;
                timed(&mut starts, || turn(&mut seat))?;
                seats.push(seat);
            }
            (0..TURNS).try_for_each(|n| timed(&mut turns, || turn(&mut seats[n % SEATS])))?;
            seats
                .into_iter()
                .try_for_each(|mut seat| timed(&mut ends, move || Ok(seat.kill_and_wait()?)))
        })?;
    }
    for (name, mut times) in [
        ("spawn a seat", spawns),
        ("its first turn", starts),
        ("a later turn", turns),
        ("end a seat", ends),
        ("a whole game", games),
    ] {
        times.sort();
        let percentile = |percent: usize| times[times.len() * percent / 100];
        println!("{name:16} median {:>9.1?}   p99 {:>9.1?}", percentile(50), percentile(99));
    }
    Ok(())
}

fn timed<T>(times: &mut Vec<Duration>, work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    let start = Instant::now();
    let outcome = work();
    times.push(start.elapsed());
    outcome
}

fn turn(seat: &mut Sandbox) -> Outcome {
    seat.stdin.as_mut().ok_or("no standard input")?.write_all(b"\n")?;
    seat.resume()?;
    poll(&mut [PollFd::new(seat.stdout.as_fd(), PollFlags::POLLIN)], PollTimeout::NONE)?;
    seat.stdout.read_exact(&mut [0])?;
    Ok(seat.suspend()?)
}
