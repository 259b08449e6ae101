//! The program under test. It tries what each line of its input asks, and answers with a line.
//!
//! Whatever it starts ends by itself, so a guard that fails leaves nothing running for long.
#![allow(unsafe_code)]

use std::fs::{self, File};
use std::io::{self, Write};
use std::net::{SocketAddr, TcpStream, UdpSocket};
use std::os::fd::AsRawFd;
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{self, UnixListener, UnixStream};
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, fcntl};
use nix::sched::{CpuSet, sched_setaffinity};
use nix::sys::signal::{SigHandler, Signal, signal};
use nix::unistd::{ForkResult, Pid, fork, setsid};
use serde::{Deserialize, Serialize};

pub const ROLE: &str = "as-probe";

/// Longer than any test waits.
const LIFETIME: Duration = Duration::from_secs(90);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Ask {
    Read(PathBuf),
    /// The names in a folder, sorted.
    List(PathBuf),
    /// Writes a file of this many bytes.
    Write(PathBuf, u64),
    /// Creates up to this many empty files, and says how many it could.
    CreateFiles(u32),
    /// Writes this many bytes to a file that is in no folder, and keeps it.
    Hoard(u64),
    /// Uses this many bytes of memory.
    Touch(usize),
    /// Starts up to this many sleeping processes, and says how many it could.
    Fork(u32),
    /// Starts up to this many sleeping threads, and says how many it could.
    Threads(u32),
    /// Starts this many threads that compute.
    Spin(u32),
    /// Starts a thread that computes and sleeps by turns.
    Nap,
    /// Keeps writing to standard error: `t` from a thread, `d` from a daemon, `a` from an alarm.
    Tick,
    Connect(SocketAddr),
    SendDatagram(SocketAddr),
    /// The number of its network namespace, which no other ever gets.
    Network,
    ListenAbstract(String),
    ConnectAbstract(String),
    /// Takes and keeps an exclusive `flock`.
    Flock(PathBuf),
    /// Takes and keeps a read lock, with this command of `fcntl`.
    Lock(PathBuf, i32),
    IsLocked(PathBuf),
    /// Asks to run on every core.
    Roam,
    /// A system call whose arguments hold no valid pointer.
    Call(i64, Vec<i64>),
    /// `getpid` through the 32-bit entry.
    #[cfg(target_arch = "x86_64")]
    Int80,
}

pub fn serve() {
    for line in io::stdin().lines() {
        let answer = attempt(serde_json::from_str(&line.unwrap()).unwrap());
        let answer = answer.map_err(|error| error.raw_os_error().unwrap_or(0));
        println!("{}", serde_json::to_string(&answer).unwrap());
    }
}

fn attempt(ask: Ask) -> io::Result<String> {
    let done = |outcome: io::Result<()>| outcome.map(|()| String::new());
    let abstract_name = net::SocketAddr::from_abstract_name::<String>;
    match ask {
        Ask::Read(path) => Ok(String::from_utf8_lossy(&fs::read(path)?).into()),
        Ask::List(path) => {
            let names =
                fs::read_dir(path)?.map(|entry| Ok(entry?.file_name().display().to_string()));
            let mut names = names.collect::<io::Result<Vec<_>>>()?;
            names.sort();
            Ok(names.join(" "))
        }
        Ask::Write(path, bytes) => done(fill(&File::create(path)?, bytes)),
        Ask::CreateFiles(most) => count(most, |n| File::create(n.to_string()).map(drop)),
        Ask::Hoard(bytes) => {
            let file = nix::sys::memfd::memfd_create(c"hoard", nix::sys::memfd::MFdFlags::empty())?;
            done(fill(keep(File::from(file)), bytes))
        }
        Ask::Touch(bytes) => Ok(std::hint::black_box(vec![1u8; bytes]).len().to_string()),
        Ask::Fork(most) => count(most, |_| in_child(|| thread::sleep(LIFETIME))),
        Ask::Threads(most) => count(most, |_| in_thread(|| thread::sleep(LIFETIME))),
        Ask::Spin(threads) => count(threads, |_| in_thread(|| spin(LIFETIME))),
        Ask::Nap => done(in_thread(|| every_millisecond(|| spin(Duration::from_micros(500))))),
        Ask::Tick => done(tick()),
        Ask::Connect(address) => done(TcpStream::connect(address).map(drop)),
        Ask::SendDatagram(to) => done(UdpSocket::bind("0.0.0.0:0")?.send_to(b"x", to).map(drop)),
        Ask::Network => {
            let (socket, mut cookie, mut size) = (net::UnixDatagram::unbound()?, 0u64, 8);
            let (fd, to) = (socket.as_raw_fd(), (&raw mut cookie).cast());
            const SO_NETNS_COOKIE: i32 = 71;
            // SAFETY: the kernel writes at most `size` bytes, and both outlive the call.
            Errno::result(unsafe {
                libc::getsockopt(fd, libc::SOL_SOCKET, SO_NETNS_COOKIE, to, &raw mut size)
            })?;
            Ok(cookie.to_string())
        }
        Ask::ListenAbstract(name) => {
            keep(UnixListener::bind_addr(&abstract_name(name)?)?);
            Ok(String::new())
        }
        Ask::ConnectAbstract(name) => {
            done(UnixStream::connect_addr(&abstract_name(name)?).map(drop))
        }
        Ask::Flock(path) => {
            let fd = keep(File::open(path)?).as_raw_fd();
            call(libc::SYS_flock, &[fd, libc::LOCK_EX | libc::LOCK_NB].map(i64::from))
        }
        Ask::Lock(path, command) => {
            let (fd, lock) = (keep(File::open(path)?).as_raw_fd(), whole_file(libc::F_RDLCK));
            // SAFETY: the locking commands read one `flock`, which outlives the call.
            Ok(Errno::result(unsafe { libc::fcntl(fd, command, &raw const lock) })?.to_string())
        }
        Ask::IsLocked(path) => {
            let mut lock = whole_file(libc::F_WRLCK);
            fcntl(File::open(path)?, FcntlArg::F_GETLK(&mut lock))?;
            Ok((i32::from(lock.l_type) != libc::F_UNLCK).to_string())
        }
        Ask::Roam => {
            let mut all = CpuSet::new();
            (0..CpuSet::count()).try_for_each(|core| all.set(core))?;
            done(Ok(sched_setaffinity(Pid::from_raw(0), &all)?))
        }
        Ask::Call(number, arguments) => call(number, &arguments),
        #[cfg(target_arch = "x86_64")]
        Ask::Int80 => {
            let mut result: i32 = 20;
            // SAFETY: call 20 of the 32-bit ABI is getpid, which touches no memory.
            unsafe {
                std::arch::asm!("int 0x80", inout("eax") result,
                    out("r8") _, out("r9") _, out("r10") _, out("r11") _);
            }
            if result < 0 {
                Err(io::Error::from_raw_os_error(-result))
            } else {
                Ok(result.to_string())
            }
        }
    }
}

fn call(number: i64, arguments: &[i64]) -> io::Result<String> {
    let [a, b, c, d, e, f] = std::array::from_fn(|n| arguments.get(n).copied().unwrap_or(0));
    // SAFETY: the tests pass no valid pointer, so the kernel writes to none of this process's memory.
    Ok(Errno::result(unsafe { libc::syscall(number, a, b, c, d, e, f) })?.to_string())
}

fn keep<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

fn count(most: u32, step: impl Fn(u32) -> io::Result<()>) -> io::Result<String> {
    Ok((0..most).take_while(|&n| step(n).is_ok()).count().to_string())
}

fn fill(mut file: &File, bytes: u64) -> io::Result<()> {
    io::copy(&mut io::Read::take(io::repeat(b'x'), bytes), &mut file).and_then(|_| file.flush())
}

fn whole_file(kind: i32) -> libc::flock {
    libc::flock { l_type: kind as i16, l_whence: 0, l_start: 0, l_len: 0, l_pid: 0 }
}

fn in_thread(work: fn()) -> io::Result<()> {
    thread::Builder::new().spawn(work).map(drop)
}

fn in_child(work: fn()) -> io::Result<()> {
    // SAFETY: no `work` here allocates or takes a lock.
    if let ForkResult::Child = unsafe { fork() }? {
        work();
        // SAFETY: _exit runs no code of this process.
        unsafe { libc::_exit(0) }
    }
    Ok(())
}

fn spin(time: Duration) {
    let start = Instant::now();
    while start.elapsed() < time {}
}

fn every_millisecond(work: fn()) {
    let start = Instant::now();
    while start.elapsed() < LIFETIME {
        work();
        thread::sleep(Duration::from_millis(1));
    }
}

/// Ends the process once nobody listens, as a daemon may have escaped being killed.
fn mark(letter: u8) {
    if nix::unistd::write(io::stderr(), &[letter]).is_err() {
        // SAFETY: _exit runs no code of this process.
        unsafe { libc::_exit(0) }
    }
}

fn tick() -> io::Result<()> {
    extern "C" fn on_alarm(_: i32) {
        mark(b'a');
    }
    in_child(|| {
        setsid().unwrap();
        every_millisecond(|| mark(b'd'));
    })?;
    in_thread(|| every_millisecond(|| mark(b't')))?;
    let period = libc::timeval { tv_sec: 0, tv_usec: 5000 };
    let timer = libc::itimerval { it_interval: period, it_value: period };
    // SAFETY: the handler makes only system calls, and the kernel only reads `timer`.
    unsafe {
        signal(Signal::SIGALRM, SigHandler::Handler(on_alarm))?;
        Errno::result(libc::syscall(libc::SYS_setitimer, libc::ITIMER_REAL, &raw const timer, 0))?;
    }
    Ok(())
}
