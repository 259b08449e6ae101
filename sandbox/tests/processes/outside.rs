//! A program cannot reach the network or other processes.

use std::fs::{self, Permissions};
use std::net::{TcpListener, UdpSocket};
use std::os::unix::fs::PermissionsExt;

use nix::errno::Errno::{EACCES, ENETUNREACH, EPERM, ESRCH};
use shiai_sandbox::{Exit, Purpose};

use crate::kernel::assert_refused;
use crate::probe::Ask;
use crate::rig::{Rig, eventually, open_folder, view_of};
use crate::worker::{Cgroup, children_of};

trials![
    there_is_no_network,
    other_processes_cannot_be_signalled,
    no_process_can_be_traced,
    init_cannot_be_made_to_fail,
    init_handles_no_signal,
    programs_have_no_privileges,
];

fn there_is_no_network() {
    let tcp = TcpListener::bind("127.0.0.1:0").unwrap();
    let udp = UdpSocket::bind("127.0.0.1:0").unwrap();
    let (mut rig, mut unprotected) = (Rig::new(), Rig::control());
    let (mut seat, mut control) = (rig.probe(), unprotected.probe());
    for ask in
        [Ask::Connect(tcp.local_addr().unwrap()), Ask::SendDatagram(udp.local_addr().unwrap())]
    {
        control.must(&ask);
        assert_eq!(seat.ask(&ask), Err(ENETUNREACH), "{ask:?}");
    }
}

fn other_processes_cannot_be_signalled() {
    let (mut rig, mut unprotected) = (Rig::new(), Rig::control());
    let mut victim = unprotected.probe();
    let pid = victim.call(libc::SYS_getpid, &[]).unwrap();
    let kill = [pid, libc::SIGKILL.into()];
    assert_eq!(rig.probe().call(libc::SYS_kill, &kill), Err(ESRCH));
    assert_eq!(victim.call(libc::SYS_getpid, &[]), Ok(pid));
    assert_eq!(unprotected.probe().call(libc::SYS_kill, &kill), Ok(0));
    assert_eq!(victim.exit(), Exit::Signal(libc::SIGKILL));
}

fn no_process_can_be_traced() {
    assert_refused(&[
        (libc::SYS_ptrace, &[libc::PTRACE_SEIZE as i64, 0]),
        (libc::SYS_process_vm_readv, &[]),
        (libc::SYS_process_vm_writev, &[]),
        (libc::SYS_pidfd_getfd, &[-1]),
    ]);
}

/// A sandbox that vanished would be the host's fault, and would earn a replay.
fn init_cannot_be_made_to_fail() {
    let mut rig = Rig::new();
    let mut seat = rig.probe();
    let init = seat.call(libc::SYS_getppid, &[]).unwrap();
    for signal in [libc::SIGKILL, libc::SIGSTOP, libc::SIGSEGV, libc::SIGSEGV, libc::SIGPIPE] {
        assert_eq!(seat.call(libc::SYS_kill, &[init, signal.into()]), Ok(0));
    }
    assert_eq!(seat.call(libc::SYS_prlimit64, &[init, libc::RLIMIT_AS as i64, 1]), Err(EPERM));
    seat.tell(&Ask::Call(libc::SYS_exit_group, vec![7]));
    assert_eq!(seat.exit(), Exit::Status(7));
}

/// A program can send its init any signal that has a handler, with forged details.
fn init_handles_no_signal() {
    let cgroup = Cgroup::new();
    let mut worker = cgroup.start_worker();
    worker.order("start");
    worker.order("play");
    eventually("only the seats are left", || children_of(worker.launcher()).len() == 2);
    let init = children_of(worker.launcher())[0];
    let status = fs::read_to_string(format!("/proc/{init}/status")).unwrap();
    assert!(status.contains("\nSigCgt:\t0000000000000000\n"), "{status}");
}

fn programs_have_no_privileges() {
    let mut rig = Rig::new();
    let mut seat = rig.probe();
    for capabilities in ["CapPrm", "CapEff", "CapAmb"] {
        assert_eq!(u64::from_str_radix(&seat.status(capabilities), 16), Ok(0));
    }
    assert_eq!(seat.status("NoNewPrivs"), "1");

    // Even when shiai is root, programs are not root to the host's files.
    let folder = open_folder(&["private"]);
    let closed = Permissions::from_mode(0o000);
    fs::set_permissions(folder.path().join("private"), closed).unwrap();
    let mut rig = Rig::showing(&view_of(folder.path()));
    assert_eq!(rig.probe().read("/opt/shown/private"), Err(EACCES));
    let owner = rig.script("stat -c %u /opt/shown/private", Purpose::Seat).hear();
    assert_eq!(owner == "1000", !nix::unistd::geteuid().is_root(), "owned by {owner}");
}
