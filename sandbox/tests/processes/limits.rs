//! A runaway program costs only its own seat. Its neighbour, with the same limits, is the control.

use nix::errno::Errno::ENOSPC;
use shiai_sandbox::{Exit, Purpose};

use crate::probe::Ask;
use crate::rig::{MIB, Rig, archive, probe_command};

trials![
    forking_and_threads_stop_at_the_limit,
    passing_the_memory_limit_is_out_of_memory,
    unnamed_files_count_as_memory,
    another_kill_is_not_out_of_memory,
    address_space_is_not_limited,
    the_disk_limit_spans_all_folders,
    the_number_of_files_is_limited,
    the_programs_own_files_count_against_no_limit,
];

fn forking_and_threads_stop_at_the_limit() {
    let mut rig = Rig::new();
    rig.limits.processes = 16;
    let (mut forker, mut threader, mut neighbour) = (rig.probe(), rig.probe(), rig.probe());
    assert_eq!(forker.must(&Ask::Fork(40)), "15");
    assert_eq!(threader.must(&Ask::Threads(40)), "15");
    assert_eq!(neighbour.must(&Ask::Fork(10)), "10");
}

fn assert_out_of_memory(ask: impl Fn(u64) -> Ask) {
    let mut rig = Rig::new();
    rig.limits.memory = 32 * MIB;
    let (mut hog, mut neighbour) = (rig.probe(), rig.probe());
    hog.tell(&ask(96 * MIB));
    hog.0.stdin = None;
    assert_eq!(hog.exit(), Exit::Signal(libc::SIGKILL));
    assert!(hog.0.out_of_memory().unwrap());
    neighbour.must(&ask(16 * MIB));
    assert!(!neighbour.0.out_of_memory().unwrap());
}

fn passing_the_memory_limit_is_out_of_memory() {
    assert_out_of_memory(|bytes| Ask::Touch(bytes as usize));
}

fn unnamed_files_count_as_memory() {
    assert_out_of_memory(Ask::Hoard);
}

fn another_kill_is_not_out_of_memory() {
    let mut rig = Rig::new();
    let mut seat = rig.script("kill -9 $$", Purpose::Seat);
    assert_eq!(seat.exit(), Exit::Signal(libc::SIGKILL));
    assert!(!seat.0.out_of_memory().unwrap());
}

fn address_space_is_not_limited() {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    let mapping = [0, 64 << 30, (libc::PROT_READ | libc::PROT_WRITE).into(), flags.into(), -1];
    assert_eq!(Rig::new().probe().call(libc::SYS_mmap, &mapping).map(drop), Ok(()));
}

fn the_disk_limit_spans_all_folders() {
    let mut rig = Rig::new();
    rig.limits.disk = 5 * MIB;
    let (mut hog, mut neighbour) = (rig.probe(), rig.probe());
    let write = |path: &str| Ask::Write(path.into(), 2 * MIB);
    hog.must(&write("/program/a"));
    hog.must(&write("/tmp/b"));
    assert_eq!(hog.ask(&write("/dev/shm/c")), Err(ENOSPC));
    neighbour.must(&write("/dev/shm/c"));

    rig.limits.disk = 0;
    assert_eq!(rig.probe().ask(&write("/tmp/b")), Err(ENOSPC));
}

fn the_number_of_files_is_limited() {
    let mut rig = Rig::new();
    let mut hog = rig.probe_for(Purpose::Load);
    assert_eq!(hog.must(&Ask::CreateFiles(21_000)), "20000");
    assert_eq!(rig.probe().must(&Ask::CreateFiles(10)), "10");
}

fn the_programs_own_files_count_against_no_limit() {
    let mut rig = Rig::new();
    (rig.limits.memory, rig.limits.disk) = (16 * MIB, 2 * MIB);
    let files = archive(&[("book", &"x".repeat(24 * MIB as usize))]);
    let mut seat = rig.start(probe_command(), Some(files), Purpose::Seat);
    seat.must(&Ask::Write("note".into(), MIB));
    seat.must(&Ask::Touch(8 * MIB as usize));
    assert_eq!(seat.list("."), Ok("book note".into()));

    let names: Vec<String> = (0..19_000).map(|number| number.to_string()).collect();
    let files = archive(&names.iter().map(|name| (&**name, "")).collect::<Vec<_>>());
    rig.start(probe_command(), Some(files), Purpose::Load).must(&Ask::Touch(8 * MIB as usize));
}
