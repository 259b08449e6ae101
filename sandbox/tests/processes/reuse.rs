//! A slot's later sandboxes inherit cgroups and network namespaces, and nothing shows in them.

use std::time::Duration;

use nix::errno::Errno::ECONNREFUSED;
use shiai_sandbox::Exit;

use crate::kernel::assert_refused;
use crate::probe::Ask;
use crate::rig::{MIB, Program, Rig, eventually, take_core};

trials![
    seats_of_one_game_share_no_network,
    a_network_is_handed_on_without_its_abstract_names,
    a_network_that_had_an_ip_socket_is_not_handed_on,
    a_program_cannot_answer_for_its_own_sockets,
    a_later_seat_has_its_own_limits,
    a_later_seat_is_not_out_of_memory_for_an_earlier_one,
    a_later_seat_is_not_charged_an_earlier_ones_time,
];

fn seats_of_one_game_share_no_network() {
    let mut rig = Rig::new();
    for _game in 0..3 {
        let mut seats = [(); 3].map(|()| rig.probe());
        let [a, b, c] = seats.each_mut().map(|seat| seat.must(&Ask::Network));
        assert!(a != b && b != c && a != c, "{a} {b} {c}");
    }
}

fn a_network_is_handed_on_without_its_abstract_names() {
    let (mut rig, mut last) = (Rig::new(), String::new());
    eventually("a network is handed on", || {
        let mut seat = rig.probe();
        assert_eq!(seat.ask(&Ask::ConnectAbstract("note".into())), Err(ECONNREFUSED));
        seat.must(&Ask::ListenAbstract("note".into()));
        let network = seat.must(&Ask::Network);
        std::mem::replace(&mut last, network.clone()) == network
    });
}

fn a_network_that_had_an_ip_socket_is_not_handed_on() {
    let mut rig = Rig::new();
    // The kernel reads only the lower half of the family.
    for family in [libc::AF_INET.into(), 1 << 32 | i64::from(libc::AF_INET)] {
        let mut seat = rig.probe();
        let socket = seat.call(libc::SYS_socket, &[family, libc::SOCK_STREAM.into()]).unwrap();
        seat.call(libc::SYS_close, &[socket]).unwrap();
        let used = seat.must(&Ask::Network);
        drop(seat);
        (0..3).for_each(|_| assert_ne!(rig.probe().must(&Ask::Network), used));
    }
}

fn a_program_cannot_answer_for_its_own_sockets() {
    let listen =
        [libc::SECCOMP_SET_MODE_FILTER.into(), libc::SECCOMP_FILTER_FLAG_NEW_LISTENER as i64];
    assert_refused(&[(libc::SYS_seccomp, &listen)]);
}

fn is_killed_by(seat: &mut Program, mib: u64) -> bool {
    seat.tell(&Ask::Touch((mib * MIB) as usize));
    seat.0.stdin = None;
    let killed = seat.exit() == Exit::Signal(libc::SIGKILL);
    assert_eq!(seat.0.out_of_memory().unwrap(), killed);
    killed
}

fn a_later_seat_has_its_own_limits() {
    let mut rig = Rig::new();
    for processes in [8, 16, 4] {
        rig.limits.processes = processes;
        assert_eq!(rig.probe().must(&Ask::Fork(40)), (processes - 1).to_string());
    }
    for (limit, used, killed) in [(32, 16, false), (128, 96, false), (32, 96, true)] {
        rig.limits.memory = limit * MIB;
        assert_eq!(is_killed_by(&mut rig.probe(), used), killed, "{used} of {limit} MiB");
    }
}

fn a_later_seat_is_not_out_of_memory_for_an_earlier_one() {
    let mut rig = Rig::new();
    rig.limits.memory = 32 * MIB;
    assert!(is_killed_by(&mut rig.probe(), 96));
    assert!(!is_killed_by(&mut rig.probe(), 16));
}

fn a_later_seat_is_not_charged_an_earlier_ones_time() {
    let (_core, mut rig) = (take_core(), Rig::new());
    let cpu = |seat: &Program| seat.0.cpu_time().unwrap().unwrap();
    let mut spinner = rig.probe();
    spinner.must(&Ask::Spin(1));
    let much = 5 * cpu(&spinner) + Duration::from_millis(200);
    eventually("it has computed", || cpu(&spinner) > much);
    drop(spinner);
    assert!(cpu(&rig.probe()) < much);
}
