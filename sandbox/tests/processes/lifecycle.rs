//! Starting and ending programs, with isolation and without.

use std::io::{Seek, Write};
use std::time::Duration;

use shiai_sandbox::{Command, Error, Exit, Purpose};

use crate::probe::Ask;
use crate::rig::{Program, Rig, archive, drain, eventually, read_line};

trials![
    a_program_waits_for_its_first_resume,
    the_first_process_tells_how_it_ended,
    a_seat_goes_on_in_a_process_that_it_forked,
    a_missing_interpreter_is_named,
    an_interpreters_path_finds_no_descriptor_of_inits,
    a_broken_archive_is_an_error_that_spares_the_launcher,
    a_kill_ends_the_whole_tree_even_when_suspended,
    cpu_time_covers_all_threads,
];

fn both() -> [Rig; 2] {
    [Rig::new(), Rig::control()]
}

fn a_program_waits_for_its_first_resume() {
    for mut rig in both() {
        let files = Some(archive(&[("run.sh", "echo started")]));
        let spec = rig.spec(Command::Script("run.sh".into()), files, Purpose::Seat);
        let mut seat = Program(rig.launcher.spawn(spec).unwrap());
        assert_eq!(rig.script("echo later", Purpose::Seat).hear(), "later");
        assert_eq!(drain(&mut seat.0.stdout), "");
        seat.0.suspend().unwrap();
        seat.0.resume().unwrap();
        assert_eq!(seat.hear(), "started");
    }
}

fn the_first_process_tells_how_it_ended() {
    for mut rig in both() {
        for (script, exit) in [
            ("exit 3", Exit::Status(3)),
            ("#!/bin/sh\nkill -TERM $$", Exit::Signal(libc::SIGTERM)),
            ("kill -PIPE $$", Exit::Signal(libc::SIGPIPE)),
            ("kill -40 $$", Exit::Signal(40)),
        ] {
            assert_eq!(rig.script(script, Purpose::Seat).exit(), exit, "{script}");
        }
    }
}

fn a_seat_goes_on_in_a_process_that_it_forked() {
    for mut rig in both() {
        let mut seat = rig.script("exec 3<&0; (read line <&3; echo $line) &", Purpose::Seat);
        assert_eq!(seat.exit(), Exit::Status(0));
        seat.say("still here");
        assert_eq!(seat.hear(), "still here");
        assert_eq!(read_line(&mut seat.0.stdout), None);
    }
}

fn a_missing_interpreter_is_named() {
    for mut rig in both() {
        let mut seat = rig.script("#!/usr/bin/no-such-language\n", Purpose::Seat);
        assert_eq!(seat.exit(), Exit::Status(127));
        let message = drain(&mut seat.0.stderr);
        assert!(message.contains("run.sh: /usr/bin/no-such-language: No such file"), "{message}");
    }
}

/// One of a host's folder would lead out of the sandbox's view.
fn an_interpreters_path_finds_no_descriptor_of_inits() {
    let mut rig = Rig::new();
    for descriptor in 2..32 {
        let mut seat = rig.script(&format!("#!/proc/self/fd/{descriptor}/.\n"), Purpose::Seat);
        assert_eq!(seat.exit(), Exit::Status(127));
        let message = drain(&mut seat.0.stderr);
        // Standard error is the control.
        let cause = if descriptor == 2 { "Not a directory" } else { "No such file" };
        assert!(message.contains(cause), "{message}");
    }
}

fn a_broken_archive_is_an_error_that_spares_the_launcher() {
    for mut rig in both() {
        let mut files = tempfile::tempfile().unwrap();
        files.write_all(&[b'x'; 1024]).and_then(|()| files.rewind()).unwrap();
        let spec = rig.spec(Command::Script("run.sh".into()), Some(files), Purpose::Seat);
        assert!(matches!(rig.launcher.spawn(spec), Err(Error::Files(_))));
        assert_eq!(rig.script("echo next", Purpose::Seat).hear(), "next");
    }
}

fn a_kill_ends_the_whole_tree_even_when_suspended() {
    for mut rig in both() {
        let mut seat = rig.probe();
        assert_eq!(seat.must(&Ask::Fork(5)), "5");
        seat.0.suspend().unwrap();
        seat.0.kill_and_wait().unwrap();
        // Each of the processes holds this pipe open.
        assert_eq!(read_line(&mut seat.0.stdout), None);
    }
}

fn cpu_time_covers_all_threads() {
    let mut rig = Rig::new();
    let mut program = rig.probe_for(Purpose::Load);
    program.must(&Ask::Spin(1));
    let cpu_time = || program.0.cpu_time().unwrap().unwrap();
    let before = cpu_time();
    eventually("CPU time is counted", || cpu_time() > before + Duration::from_millis(20));
}
