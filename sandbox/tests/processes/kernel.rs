//! The parts of the kernel that are closed to programs, with an error and never a kill.
//!
//! Most arguments are ones that the kernel rejects before it asks for privileges. So a call does no
//! harm if it gets through, and its error tells that it did.

use nix::errno::Errno::{EDOM, EINVAL, ENOSYS, EPERM};
use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};
use shiai_sandbox::Purpose;

use crate::rig::Rig;

trials![
    io_uring_is_refused,
    vsock_and_other_families_are_refused,
    bpf_is_refused,
    perf_is_refused,
    mounts_are_refused,
    new_namespaces_are_refused,
    x32_and_unreviewed_calls_are_refused,
    #[cfg(target_arch = "x86_64")]
    the_32_bit_abi_is_refused,
    core_dumps_stay_off,
];

#[track_caller]
pub fn assert_refused(calls: &[(i64, &[i64])]) {
    let (mut rig, mut unprotected) = (Rig::new(), Rig::control());
    let (mut seat, mut control) = (rig.probe(), unprotected.probe());
    for &(number, arguments) in calls {
        assert_ne!(control.call(number, arguments), Err(EPERM), "control: {number}{arguments:?}");
        assert_eq!(seat.call(number, arguments), Err(EPERM), "{number}{arguments:?}");
    }
}

fn io_uring_is_refused() {
    assert_refused(&[
        (libc::SYS_io_uring_setup, &[1]),
        (libc::SYS_io_uring_enter, &[-1]),
        (libc::SYS_io_uring_register, &[-1]),
        (libc::SYS_io_setup, &[1]),
    ]);
}

fn vsock_and_other_families_are_refused() {
    let (vsock, stream) = (i64::from(libc::AF_VSOCK), i64::from(libc::SOCK_STREAM));
    assert_refused(&[
        (libc::SYS_socket, &[vsock, stream]),
        // The kernel ignores the upper half, so the filter must too.
        (libc::SYS_socket, &[(1 << 32) | vsock, stream]),
        (libc::SYS_socket, &[libc::AF_NETLINK.into(), libc::SOCK_RAW.into()]),
    ]);
    assert!(Rig::new().probe().call(libc::SYS_socket, &[libc::AF_UNIX.into(), stream]).is_ok());
}

fn bpf_is_refused() {
    assert_refused(&[(libc::SYS_bpf, &[-1])]);
}

fn perf_is_refused() {
    assert_refused(&[(libc::SYS_perf_event_open, &[0, 0, 0, 0, -1])]);
}

fn mounts_are_refused() {
    assert_refused(&[
        (libc::SYS_mount, &[]),
        (libc::SYS_umount2, &[0, -1]),
        (libc::SYS_chroot, &[]),
        (libc::SYS_open_tree, &[-1]),
        (libc::SYS_fsconfig, &[-1]),
        (libc::SYS_mount_setattr, &[-1, 0, -1]),
    ]);
}

fn new_namespaces_are_refused() {
    let user = i64::from(libc::CLONE_NEWUSER);
    assert_refused(&[
        (libc::SYS_clone, &[user | i64::from(libc::CLONE_FS)]),
        (libc::SYS_setns, &[-1]),
        (libc::SYS_unshare, &[user]),
    ]);
    assert_eq!(Rig::control().probe().call(libc::SYS_clone3, &[]), Err(EINVAL));
    assert_eq!(Rig::new().probe().call(libc::SYS_clone3, &[]), Err(ENOSYS));
}

/// Few kernels have x32, and the rest answer ENOSYS just as the sandbox does. So an older filter
/// stands in for one that has: its answer shows only where the sandbox's filter lets a call pass.
fn x32_and_unreviewed_calls_are_refused() {
    const X32_GETPID: i64 = 0x4000_0000 | libc::SYS_getpid;
    const CACHESTAT: i64 = 451;
    let calls = [X32_GETPID, CACHESTAT];
    let stand_in = SeccompFilter::new(
        calls.map(|call| (call, Vec::new())).into(),
        SeccompAction::Allow,
        SeccompAction::Errno(EDOM as u32),
        std::env::consts::ARCH.try_into().unwrap(),
    );
    let stand_in: BpfProgram = stand_in.unwrap().try_into().unwrap();
    // A filter stays with its thread, and passes to all that the thread starts.
    let answers = std::thread::spawn(move || {
        seccompiler::apply_filter(&stand_in).unwrap();
        [Rig::control(), Rig::new()].map(|mut rig| calls.map(|call| rig.probe().call(call, &[])))
    });
    assert_eq!(answers.join().unwrap(), [[Err(EDOM); 2], [Err(ENOSYS); 2]]);
}

#[cfg(target_arch = "x86_64")]
fn the_32_bit_abi_is_refused() {
    use crate::probe::Ask::Int80;
    Rig::control().probe().must(&Int80);
    assert_eq!(Rig::new().probe().ask(&Int80), Err(ENOSYS));
}

/// A host's dump handler would store the program's memory beyond the game.
fn core_dumps_stay_off() {
    let script = "ulimit -c 0; grep core /proc/self/limits";
    let limits = |mut rig: Rig| rig.script(script, Purpose::Seat).hear();
    let soft = |line: String| line.split_whitespace().nth(4).unwrap().to_owned();
    assert_eq!(soft(limits(Rig::control())), "0");
    assert_eq!(soft(limits(Rig::new())), "1");
}
