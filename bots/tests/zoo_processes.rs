//! Members of the zoo as real processes, heard through each game's real reader.
//!
//! Nothing here depends on the host's speed: waits are for conditions, and times are lower bounds.
//! `hog`, `fork` and `flood-stderr` take too much without a sandbox; `shiai stress` covers them.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{env, fs};

use libtest_mimic::{Arguments, Trial};
use nix::sys::signal::Signal;
use shiai_bots::player;
use shiai_rules::{Ask, BadReply, GAMES, Game, Reading, Step};

const SEED: u32 = 5;
const LIMIT: Duration = Duration::from_millis(10);

type Test = fn(&dyn Game);

macro_rules! named {
    ($($test:ident),* $(,)?) => { [$((stringify!($test), $test as Test)),*] };
}

fn main() {
    if let [_, flag, game, name] = &env::args().collect::<Vec<_>>()[..]
        && flag == "--house"
    {
        return shiai_bots::run(game, name, SEED).unwrap();
    }
    let tests = named![
        some_play_as_greedy_to_the_end,
        chatty_writes_megabytes,
        the_late_take_three_limits,
        a_thinker_takes_its_time,
        the_reader_refuses_bad_output,
        some_never_complete_a_reply,
        exit_and_crash_end_the_process,
        close_stdout_lives_on,
        some_leave_their_mark_on_the_process,
    ];
    let trials = GAMES.iter().flat_map(|&game| {
        tests.map(|(name, test)| {
            Trial::test(format!("{}::{name}", game.id()), move || {
                test(game);
                Ok(())
            })
        })
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit()
}

/// The first seat's asks in a game of `greedy` players, each with the reply that it gave.
fn script(game: &dyn Game) -> Vec<(Ask, String)> {
    let mut players: Vec<_> =
        game.seats().iter().map(|_| player(game.id(), "greedy", SEED).unwrap()).collect();
    let setup = game.setup(&game.drill_settings(LIMIT), &Default::default());
    // Hearing a reply spends an ask's reader, so a twin of the game supplies fresh ones.
    let [mut play, mut twin] = [(); 2].map(|()| game.start(&setup).unwrap());
    let mut script = Vec::new();
    while let Some(steps) = play.step().zip(twin.step()) {
        let (Step::Ask(mut ask), Step::Ask(fresh)) = steps else { continue };
        let text = players[ask.seat].answer(&mut &ask.message[..]).unwrap().unwrap();
        let Ok(Reading::Done { reply, .. }) = ask.reader.feed(text.as_bytes()) else {
            panic!("{text:?} is no reply");
        };
        play.reply(&reply, Duration::ZERO).unwrap();
        twin.reply(&reply, Duration::ZERO).unwrap();
        if ask.seat == 0 {
            script.push((fresh, reply));
        }
    }
    script
}

/// A house player's process in the first seat. It is killed when this is dropped.
struct Seat {
    child: Child,
    script: std::vec::IntoIter<(Ask, String)>,
    stderr: Option<JoinHandle<u64>>,
}

impl Seat {
    fn start(game: &dyn Game, name: &str) -> Self {
        let mut command = Command::new(env::current_exe().unwrap());
        command.args(["--house", game.id(), name]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stderr = child.stderr.take().unwrap();
        let drain = move || std::io::copy(&mut stderr, &mut std::io::sink()).unwrap();
        Self { child, script: script(game).into_iter(), stderr: Some(thread::spawn(drain)) }
    }

    /// A member that has answered twice as `greedy` does.
    fn at_third_ask(game: &dyn Game, member: &str) -> Self {
        let mut seat = Self::start(game, &format!("zoo-{member}-{}", LIMIT.as_millis()));
        seat.exchange();
        seat.exchange();
        seat
    }

    fn ask(&mut self) -> (Ask, String) {
        let (ask, reply) = self.script.next().unwrap();
        self.child.stdin.as_mut().unwrap().write_all(&ask.message).unwrap();
        (ask, reply)
    }

    /// The reply, or `None` if the output ends without one.
    fn hear(&mut self, mut ask: Ask) -> Result<Option<String>, BadReply> {
        let (stdout, mut byte) = (self.child.stdout.as_mut().unwrap(), [0]);
        while stdout.read(&mut byte).unwrap() == 1 {
            if let Reading::Done { reply, .. } = ask.reader.feed(&byte)? {
                return Ok(Some(reply));
            }
        }
        Ok(None)
    }

    /// Insists on `greedy`'s reply to the next ask, and returns how long it took.
    fn exchange(&mut self) -> Duration {
        let began = Instant::now();
        let (ask, reply) = self.ask();
        assert_eq!(self.hear(ask), Ok(Some(reply)));
        began.elapsed()
    }

    fn play_on(&mut self) -> Vec<Duration> {
        (0..self.script.len()).map(|_| self.exchange()).collect()
    }

    /// Closes its input and waits for its end.
    fn finish(&mut self) -> ExitStatus {
        self.child.wait().unwrap()
    }

    fn await_status(&self, line: &str) {
        let path = format!("/proc/{}/status", self.child.id());
        while !fs::read_to_string(&path).unwrap().contains(line) {
            assert!(!fs::read_to_string(&path).unwrap().contains("State:\tZ"), "never {line:?}");
            thread::sleep(Duration::from_millis(1));
        }
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

fn some_play_as_greedy_to_the_end(game: &dyn Game) {
    for name in ["greedy", "zoo-chatty", "zoo-ponder", "zoo-think-0"] {
        let mut seat = Seat::start(game, name);
        assert!(seat.play_on().len() >= 4);
        assert!(seat.finish().success(), "{name}");
    }
}

fn chatty_writes_megabytes(game: &dyn Game) {
    let mut seat = Seat::start(game, "zoo-chatty");
    seat.play_on();
    seat.finish();
    let written = seat.stderr.take().unwrap().join().unwrap();
    assert!((3 << 20) + (128 << 10) < written && written <= 15 << 20, "{written}");
}

fn the_late_take_three_limits(game: &dyn Game) {
    for (member, late_replies) in [("late", usize::MAX), ("drip", usize::MAX), ("late-once", 1)] {
        let times = Seat::at_third_ask(game, member).play_on();
        assert!(times.iter().take(late_replies).all(|&time| time >= 3 * LIMIT), "{member}");
    }
}

fn a_thinker_takes_its_time(game: &dyn Game) {
    let times = Seat::start(game, &shiai_bots::zoo::thinker(LIMIT)).play_on();
    assert!(times[1..].iter().all(|&time| time >= LIMIT), "{times:?}");
}

fn the_reader_refuses_bad_output(game: &dyn Game) {
    for member in ["garbage", "over-long", "flood-stdout"] {
        let mut seat = Seat::at_third_ask(game, member);
        let (ask, _) = seat.ask();
        seat.child.stdin = None;
        assert!(seat.hear(ask).is_err(), "{member}");
    }
}

fn some_never_complete_a_reply(game: &dyn Game) {
    for member in ["silent", "half"] {
        let mut seat = Seat::at_third_ask(game, member);
        let (ask, _) = seat.ask();
        assert!(seat.finish().success(), "{member}");
        assert_eq!(seat.hear(ask), Ok(None), "{member}");
    }
}

fn exit_and_crash_end_the_process(game: &dyn Game) {
    for (member, signal) in [("exit", None), ("crash", Some(Signal::SIGABRT as i32))] {
        let mut seat = Seat::at_third_ask(game, member);
        let (ask, _) = seat.ask();
        assert_eq!(seat.hear(ask), Ok(None), "{member}");
        assert_eq!(seat.finish().signal(), signal, "{member}");
    }
}

fn close_stdout_lives_on(game: &dyn Game) {
    let mut seat = Seat::at_third_ask(game, "close-stdout");
    let (ask, _) = seat.ask();
    assert_eq!(seat.hear(ask), Ok(None));
    seat.await_status("State:\tS");
    assert!(seat.finish().success());
}

fn some_leave_their_mark_on_the_process(game: &dyn Game) {
    let marks = [("stop", "State:\tT"), ("spin", "State:\tR"), ("spin-threads", "Threads:\t64\n")];
    for (member, mark) in marks {
        let mut seat = Seat::at_third_ask(game, member);
        let (ask, _) = seat.ask();
        seat.await_status(mark);
        seat.child.kill().unwrap();
        assert_eq!(seat.hear(ask), Ok(None), "{member}");
    }
}
