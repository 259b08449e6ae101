//! Two seats of one game have no way to talk.

use std::path::Path;

use nix::errno::Errno::{self, EAGAIN, ECONNREFUSED, ENOENT};

use crate::kernel::assert_refused;
use crate::probe::Ask;
use crate::rig::{Program, Rig, open_folder, view_of};

trials![
    not_through_files_or_shared_memory,
    not_through_system_v_ipc,
    not_through_abstract_sockets,
    not_through_keyrings,
    not_through_locks_on_a_shared_file,
    not_through_watches_on_a_shared_file,
    not_through_a_shared_files_write_hint,
];

/// What the second of two seats learns in `talk`.
fn between<T>(mut rig: Rig, talk: impl Fn(&mut Program, &mut Program) -> T) -> T {
    talk(&mut rig.probe(), &mut rig.probe())
}

fn not_through_files_or_shared_memory() {
    for folder in ["/tmp", "/dev/shm"] {
        let reserved = tempfile::NamedTempFile::new_in(folder).unwrap();
        let talk =
            |first: &mut Program, second: &mut Program| pass_note(first, second, reserved.path());
        assert_eq!(between(Rig::control(), talk), Ok("xxx".into()));
        assert_eq!(between(Rig::new(), talk), Err(ENOENT));
    }
    assert_eq!(between(Rig::new(), |a, b| pass_note(a, b, "/program/note".as_ref())), Err(ENOENT));
}

fn pass_note(first: &mut Program, second: &mut Program, path: &Path) -> Result<String, Errno> {
    first.must(&Ask::Write(path.into(), 3));
    second.read(path)
}

fn not_through_system_v_ipc() {
    let key = 0x5300_0000 | i64::from(std::process::id());
    let new = i64::from(libc::IPC_CREAT | libc::IPC_EXCL | 0o666);
    for (get, control, create) in [
        (libc::SYS_shmget, libc::SYS_shmctl, [key, 1, new]),
        (libc::SYS_semget, libc::SYS_semctl, [key, 1, new]),
        (libc::SYS_msgget, libc::SYS_msgctl, [key, new, 0]),
    ] {
        let talk = |first: &mut Program, second: &mut Program| {
            let id = first.call(get, &create).unwrap();
            let found = second.call(get, &[key]);
            // IPC_RMID is 0, wherever among the arguments a call expects it.
            first.call(control, &[id]).unwrap();
            found.map(drop)
        };
        assert_eq!(between(Rig::control(), talk), Ok(()));
        assert_eq!(between(Rig::new(), talk), Err(ENOENT));
    }
}

fn not_through_abstract_sockets() {
    let talk = |name: &str| {
        let name = format!("shiai-test-{}-{name}", std::process::id());
        move |first: &mut Program, second: &mut Program| {
            first.must(&Ask::ListenAbstract(name.clone()));
            second.ask(&Ask::ConnectAbstract(name.clone())).map(drop)
        }
    };
    assert_eq!(between(Rig::control(), talk("control")), Ok(()));
    assert_eq!(between(Rig::new(), talk("seats")), Err(ECONNREFUSED));
}

fn not_through_keyrings() {
    let own_keyring =
        [libc::KEYCTL_GET_KEYRING_ID.into(), libc::KEY_SPEC_PROCESS_KEYRING.into(), 1];
    assert_refused(&[
        (libc::SYS_add_key, &[]),
        (libc::SYS_request_key, &[]),
        (libc::SYS_keyctl, &own_keyring),
    ]);
}

fn not_through_locks_on_a_shared_file() {
    let commands = [libc::F_SETLK, libc::F_SETLKW, libc::F_OFD_SETLK, libc::F_OFD_SETLKW];
    let names = commands.map(|command| command.to_string());
    let folder = open_folder(&names.each_ref().map(String::as_str));
    let talk = |folder: &Path, first: &mut Program, second: &mut Program| {
        let flock = Ask::Flock(folder.into());
        first.must(&flock);
        let seen = commands.map(|command| {
            let file = folder.join(command.to_string());
            first.must(&Ask::Lock(file.clone(), command));
            second.must(&Ask::IsLocked(file)) == "true"
        });
        (second.ask(&flock).map(drop), seen)
    };
    let seats = Rig::showing(&view_of(folder.path()));
    assert_eq!(between(seats, |a, b| talk("/opt/shown".as_ref(), a, b)), (Ok(()), [false; 4]));
    assert_eq!(between(Rig::control(), |a, b| talk(folder.path(), a, b)), (Err(EAGAIN), [true; 4]));
}

fn not_through_watches_on_a_shared_file() {
    assert_refused(&[
        (libc::SYS_inotify_add_watch, &[-1]),
        (libc::SYS_fcntl, &[-1, libc::F_SETLEASE.into()]),
        (libc::SYS_fcntl, &[-1, libc::F_NOTIFY.into()]),
    ]);
}

fn not_through_a_shared_files_write_hint() {
    const F_SET_RW_HINT: i64 = 1036;
    assert_refused(&[(libc::SYS_fcntl, &[-1, F_SET_RW_HINT])]);
}
