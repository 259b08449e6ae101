//! A build is guarded like a seat, and its folder is kept if it succeeds.

use std::fs::File;
use std::io::{Read, Seek};
use std::net::TcpListener;

use nix::errno::Errno::{ENETUNREACH, ENOENT, ENOSPC, EPERM};
use shiai_sandbox::{Exit, Purpose};

use crate::probe::Ask;
use crate::rig::{MIB, Rig, open_folder, read_line};

trials![
    a_build_has_the_guards_of_a_seat,
    a_build_leaves_its_folder_and_one_log,
    a_failed_build_leaves_nothing,
    a_build_ends_with_its_first_process,
    holes_cannot_swell_a_built_program,
];

fn a_build_has_the_guards_of_a_seat() {
    let folder = open_folder(&["token"]);
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (mut rig, mut unprotected) = (Rig::new(), Rig::control());
    (rig.limits.memory, rig.limits.processes, rig.limits.disk) = (32 * MIB, 8, MIB);
    let [mut build, mut control] = [&mut rig, &mut unprotected]
        .map(|rig| rig.probe_for(Purpose::Build(tempfile::tempfile().unwrap())));
    for (ask, error) in [
        (Ask::Read(folder.path().join("token")), ENOENT),
        (Ask::Connect(listener.local_addr().unwrap()), ENETUNREACH),
        (Ask::Roam, EPERM),
        (Ask::Write("big".into(), 2 * MIB), ENOSPC),
    ] {
        control.must(&ask);
        assert_eq!(build.ask(&ask), Err(error), "{ask:?}");
    }
    assert_eq!(build.must(&Ask::Fork(20)), "7");
    build.tell(&Ask::Touch(96 * MIB as usize));
    build.0.stdin = None;
    assert_eq!(build.exit(), Exit::Signal(libc::SIGKILL));
    assert!(build.0.out_of_memory().unwrap());
}

/// How the build ended, the lines of its log, and its output.
fn build(rig: &mut Rig, script: &str) -> (Exit, Vec<String>, File) {
    let mut output = tempfile::tempfile().unwrap();
    let mut build = rig.script(script, Purpose::Build(output.try_clone().unwrap()));
    let log = std::iter::from_fn(|| read_line(&mut build.0.stdout)).collect();
    let exit = build.exit();
    output.rewind().unwrap();
    (exit, log, output)
}

fn a_build_leaves_its_folder_and_one_log() {
    let script = "rm run.sh; mkdir bin; echo made >bin/player; ln -s /etc/passwd link; mkfifo pipe
        echo out; echo error >&2";
    for mut rig in [Rig::new(), Rig::control()] {
        let (exit, log, output) = build(&mut rig, script);
        assert_eq!((exit, log), (Exit::Status(0), vec!["out".into(), "error".into()]));
        let mut kept = Vec::new();
        for entry in tar::Archive::new(output).entries().unwrap() {
            let (mut entry, mut text) = (entry.unwrap(), String::new());
            entry.read_to_string(&mut text).unwrap();
            let kind = entry.header().entry_type();
            kept.push(format!("{} {kind:?} {text}", entry.path().unwrap().display()));
        }
        kept.sort();
        assert_eq!(kept, ["bin Directory ", "bin/player Regular made\n", "link Symlink "]);
    }
}

fn a_failed_build_leaves_nothing() {
    let (exit, _, output) = build(&mut Rig::new(), "echo half >player; exit 2");
    assert_eq!((exit, output.metadata().unwrap().len()), (Exit::Status(2), 0));
}

fn a_build_ends_with_its_first_process() {
    // The log ends only when the daemon does.
    let (exit, log, _) = build(&mut Rig::new(), "setsid sh -c 'sleep 20; echo survived' &");
    assert_eq!((exit, log), (Exit::Status(0), Vec::new()));
}

fn holes_cannot_swell_a_built_program() {
    let mut rig = Rig::new();
    rig.limits.disk = MIB;
    let (exit, ..) = build(&mut rig, "truncate -s 8M sparse");
    assert!(matches!(&exit, Exit::Unkept(why) if why.contains("disk limit")), "{exit}");
}
