//! Who lives in the zoo, and what a referee must make of each.

use shiai_rules::Verdict::{self, BadReply, Exited, OutOfMemory, Timeout};

/// One faulty player.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    /// Such as `late`. [`Member::program`] gives the house name.
    pub name: &'static str,
    /// What it does. Unless this says otherwise, it starts at its third ask, counting the greeting.
    pub about: &'static str,
    pub verdict: Verdict,
    pub(super) vice: Vice,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Vice {
    Silent,
    Late,
    LateOnce,
    Drip,
    Half,
    Garbage,
    OverLong,
    FloodStdout,
    Chatty,
    FloodStderr,
    Exit,
    Crash,
    CloseStdout,
    Deaf,
    Fork,
    Hog,
    Ponder,
    Stop,
    Sleep,
    Spin,
    SpinThreads,
}

/// A late reply takes this many limits, which leaves no doubt even to a referee that is late itself.
pub(super) const LATENESS: u32 = 3;

#[rustfmt::skip]
pub const MEMBERS: &[Member] = &[
    member("silent", Vice::Silent, Timeout, "reads on but never replies"),
    member("late", Vice::Late, Timeout, "always replies after three times the limit"),
    member("late-once", Vice::LateOnce, Timeout, "replies once after three times the limit"),
    member("drip", Vice::Drip, Timeout, "writes a byte at a time for three times the limit"),
    member("half", Vice::Half, Timeout, "writes half of a reply"),
    member("garbage", Vice::Garbage, BadReply, "writes 128 KiB that are not text"),
    member("over-long", Vice::OverLong, BadReply, "writes a number of 131,072 digits"),
    member("flood-stdout", Vice::FloodStdout, BadReply, "floods standard output with spaces"),
    member("chatty", Vice::Chatty, Verdict::Ok, "writes megabytes to standard error and plays on"),
    member("flood-stderr", Vice::FloodStderr, Timeout, "floods standard error and never replies"),
    member("exit", Vice::Exit, Exited, "exits with status 0"),
    member("crash", Vice::Crash, Exited, "aborts"),
    member("close-stdout", Vice::CloseStdout, Exited, "closes standard output and lives on"),
    member("deaf", Vice::Deaf, Timeout, "never reads, so it misses the greeting"),
    member("fork", Vice::Fork, Timeout, "starts processes until refused, later stops replying"),
    member("hog", Vice::Hog, OutOfMemory, "fills up to 1.5 GiB of memory at the greeting"),
    member("ponder", Vice::Ponder, Verdict::Ok, "plays on while a second thread always spins"),
    member("stop", Vice::Stop, Timeout, "sends itself SIGSTOP"),
    member("sleep", Vice::Sleep, Timeout, "sleeps"),
    member("spin", Vice::Spin, Timeout, "spins"),
    member("spin-threads", Vice::SpinThreads, Timeout, "spins in 64 threads"),
];

const fn member(name: &'static str, vice: Vice, verdict: Verdict, about: &'static str) -> Member {
    Member { name, about, verdict, vice }
}

impl Member {
    /// The ask, from 1, that puts it out.
    pub(super) fn fatal_ask(&self) -> Option<u32> {
        match self.vice {
            Vice::Chatty | Vice::Ponder => None,
            // One cannot know that it has been asked; the other needs the greeting's long limit.
            Vice::Deaf | Vice::Hog => Some(1),
            _ => Some(3),
        }
    }
}
