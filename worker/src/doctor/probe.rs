//! What the doctor tries from inside a sandbox. Each try is bounded, and aims only at the doctor.

use std::fs::{self, File};
use std::io::Write;
use std::net::TcpStream;
use std::time::Duration;

use nix::sched::{CloneFlags, sched_getaffinity, sched_setaffinity, unshare};
use nix::unistd::Pid;

/// The exit status of a probe that was stopped, as it should be.
pub(super) const REFUSED: i32 = 42;

/// Twice or more what the doctor's limits allow.
const MIB_WANTED: usize = 128;
const THREADS_WANTED: usize = 32;

/// Returns the exit status.
pub(crate) fn run(name: &str, target: &str) -> i32 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let has = |line: &str| status.lines().any(|found| found == line);
    let this = Pid::from_raw(0);
    let succeeded = match name {
        "files" => fs::metadata(target).is_ok(),
        "toolchains" => {
            let flags = nix::sys::statvfs::statvfs("/usr").map(|usr| usr.flags());
            flags.is_ok_and(|flags| !flags.contains(nix::sys::statvfs::FsFlags::ST_RDONLY))
        }
        "network" => TcpStream::connect(target).is_ok(),
        "processes" => {
            fs::read_link("/proc/self/ns/pid").is_ok_and(|own| own.as_os_str() == target)
        }
        "privileges" => !has("CapEff:\t0000000000000000") || !has("NoNewPrivs:\t1"),
        "system calls" => !has("Seccomp:\t2") || unshare(CloneFlags::CLONE_NEWUSER).is_ok(),
        "core" => sched_getaffinity(this).and_then(|own| sched_setaffinity(this, &own)).is_ok(),
        "memory" => !std::hint::black_box(vec![1u8; MIB_WANTED << 20]).is_empty(),
        "process count" => {
            let nap = || std::thread::sleep(Duration::from_secs(5));
            (0..THREADS_WANTED).all(|_| std::thread::Builder::new().spawn(nap).is_ok())
        }
        "disk" => {
            File::create("ballast").and_then(|mut file| file.write_all(&vec![1; 4 << 20])).is_ok()
        }
        _ => true,
    };
    if succeeded { 0 } else { REFUSED }
}
