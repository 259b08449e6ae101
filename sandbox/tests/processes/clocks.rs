//! A program gets its core, only its core, and only on its turn; and waits for it are seen.

use std::cell::Cell;
use std::thread;
use std::time::{Duration, Instant};

use nix::errno::Errno::{EINVAL, EPERM};
use shiai_sandbox::{Cores, Precedence, Purpose};

use crate::kernel::assert_refused;
use crate::probe::Ask;
use crate::rig::{Program, Rig, drain, eventually, take_core};

trials![
    nothing_runs_while_suspended,
    a_program_cannot_leave_its_core,
    a_program_cannot_change_its_rank,
    a_core_has_one_user_at_a_time,
    a_competitor_is_seen,
    a_competitor_is_seen_by_a_thread_that_starts_later,
    sleeping_is_not_being_kept_waiting,
    napping_is_not_being_kept_waiting,
    spinning_is_not_being_kept_waiting,
    queueing_behind_own_threads_is_not_being_kept_waiting,
];

/// Waits for ten new ticks of each kind in `letters`.
fn await_ticks(program: &mut Program, letters: &str) {
    drain(&mut program.0.stderr);
    let mut ticks = String::new();
    eventually("it ticks", || {
        ticks += &drain(&mut program.0.stderr);
        letters.chars().all(|letter| ticks.matches(letter).count() >= 10)
    });
}

fn nothing_runs_while_suspended() {
    let (mut rig, mut unprotected) = (Rig::new(), Rig::control());
    let (mut seat, mut control) = (rig.probe(), unprotected.probe());
    seat.must(&Ask::Tick);
    control.must(&Ask::Tick);
    await_ticks(&mut control, "tda");
    control.0.suspend().unwrap();
    for _turn in 0..5 {
        await_ticks(&mut seat, "tda");
        seat.0.suspend().unwrap();
        drain(&mut seat.0.stderr);
        // The control's daemon escapes mere signals, and so marks the passing of time.
        await_ticks(&mut control, "d");
        assert_eq!(drain(&mut seat.0.stderr), "");
        seat.0.resume().unwrap();
    }
}

fn a_program_cannot_leave_its_core() {
    Rig::control().probe().must(&Ask::Roam);
    let mut rig = Rig::new();
    for &core in Cores::detect().unwrap().all().iter().take(2) {
        rig.core = core;
        let mut seat = rig.probe();
        assert_eq!(seat.ask(&Ask::Roam), Err(EPERM));
        assert_eq!(seat.status("Cpus_allowed_list"), core.to_string());
    }
}

fn a_program_cannot_change_its_rank() {
    assert_refused(&[
        (libc::SYS_setpriority, &[libc::PRIO_PROCESS as i64, 0, 19]),
        (libc::SYS_sched_setattr, &[]),
    ]);
    // This one pretends to work. Had it reached the kernel, its arguments would have been rejected.
    assert_eq!(Rig::control().probe().call(libc::SYS_sched_setscheduler, &[]), Err(EINVAL));
    assert_eq!(Rig::new().probe().call(libc::SYS_sched_setscheduler, &[]), Ok(0));
}

fn a_core_has_one_user_at_a_time() {
    let first = take_core();
    let number = first.number();
    // This thread is now pinned, so the second user knows of that core alone.
    let cores = Cores::detect().unwrap();
    assert_eq!(cores.all(), [number]);
    let second_user = |most_tries: u64| {
        let tries = Cell::new(0);
        let core = cores.take(0, || tries.replace(tries.get() + 1) == most_tries).unwrap();
        core.map(|core| core.number())
    };
    assert_eq!(thread::scope(|scope| scope.spawn(|| second_user(5)).join().unwrap()), None);
    drop(first);
    assert_eq!(second_user(u64::MAX), Some(number));
}

fn assert_competitor_is_seen(spins_before_the_watch: bool) {
    let _core = take_core();
    let mut rig = Rig::new();
    let (mut program, mut competitor) =
        (rig.probe_for(Purpose::Load), rig.probe_for(Purpose::Load));
    program.must(&Ask::Spin(spins_before_the_watch.into()));
    competitor.must(&Ask::Spin(1));
    let start = Instant::now();
    let mut watch = program.0.watch_contention().unwrap().unwrap();
    program.must(&Ask::Spin((!spins_before_the_watch).into()));
    eventually("the wait is seen (the kernel must keep pressure data: psi=1)", || {
        let waited = watch.kept_waiting(&program.0).unwrap();
        assert!(waited <= start.elapsed());
        waited > Duration::from_millis(100)
    });
}

fn a_competitor_is_seen() {
    assert_competitor_is_seen(true);
}

fn a_competitor_is_seen_by_a_thread_that_starts_later() {
    assert_competitor_is_seen(false);
}

/// A busy host does keep a program waiting now and then. But a wait that the program itself could
/// bring about would show in every turn, so it is enough that some turns show next to none.
fn assert_not_kept_waiting(behaviour: &Ask) {
    const TURN: Duration = Duration::from_millis(40);
    let _core = take_core();
    let mut rig = Rig::new();
    let _precedence = Precedence::take();
    let mut seat = rig.probe();
    seat.must(behaviour);
    let mut quiet_turns_in_a_row = 0;
    eventually("turns pass without a wait", || {
        let mut watch = seat.0.watch_contention().unwrap().unwrap();
        thread::sleep(TURN);
        let quiet = watch.kept_waiting(&seat.0).unwrap() < TURN / 4;
        quiet_turns_in_a_row = if quiet { quiet_turns_in_a_row + 1 } else { 0 };
        quiet_turns_in_a_row == 5
    });
}

fn sleeping_is_not_being_kept_waiting() {
    assert_not_kept_waiting(&Ask::Threads(1));
}

fn napping_is_not_being_kept_waiting() {
    assert_not_kept_waiting(&Ask::Nap);
}

fn spinning_is_not_being_kept_waiting() {
    assert_not_kept_waiting(&Ask::Spin(1));
}

fn queueing_behind_own_threads_is_not_being_kept_waiting() {
    assert_not_kept_waiting(&Ask::Spin(24));
}
