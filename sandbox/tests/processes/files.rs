//! What a program can read and write.

use std::fs::{self, File};
use std::os::fd::AsRawFd;
use std::path::Path;

use nix::errno::Errno::{ENOENT, EROFS};
use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use shiai_sandbox::{Command, Error, Host, Purpose, View};

use crate::probe::Ask;
use crate::rig::{Program, Rig, archive, open_folder, open_up, probe_command, view_of};

trials![
    other_entrants_state_and_tokens_cannot_be_read,
    the_workers_environment_cannot_be_read,
    the_workers_descriptors_are_not_inherited,
    hidden_paths_stay_hidden_inside_shown_ones,
    writes_do_not_outlive_the_game,
    only_private_folders_are_writable,
    added_paths_are_read_only_and_on_the_search_path,
    a_pinned_root_replaces_the_hosts_toolchains,
];

fn other_entrants_state_and_tokens_cannot_be_read() {
    let secrets = ["entries/rival/run.sh", "state/journal", "token"];
    let folder = open_folder(&secrets);
    let (mut rig, mut unprotected) = (Rig::new(), Rig::control());
    let (mut seat, mut control) = (rig.probe(), unprotected.probe());
    for secret in secrets {
        let path = folder.path().join(secret);
        assert_eq!(control.read(&path), Ok(secret.into()));
        assert_eq!(seat.read(&path), Err(ENOENT));
        assert_eq!(seat.read(format!("/proc/self/root/../..{}", path.display())), Err(ENOENT));
    }
}

fn the_workers_environment_cannot_be_read() {
    let (mut rig, mut unprotected) = (Rig::new(), Rig::control());
    let mut spec = rig.spec(probe_command(), None, Purpose::Seat);
    spec.env.push(("GIVEN".into(), "1".into()));
    let mut seat = Program(rig.launcher.spawn(spec).unwrap());
    seat.0.resume().unwrap();
    let names = |environment: String| -> Vec<String> {
        let names = environment.split_terminator('\0').map(|pair| pair.split('=').next().unwrap());
        names.map(String::from).collect()
    };
    assert_eq!(names(seat.read("/proc/self/environ").unwrap()), ["PATH", "HOME", "LANG", "GIVEN"]);
    // A script is started another way. Its shell adds to the environment, but not to this copy.
    let mut script = rig.script("tr '\\0' '\\n' </proc/$$/environ | wc -l", Purpose::Seat);
    assert_eq!(script.hear().trim(), "3");

    let workers = format!("/proc/{}/environ", std::process::id());
    assert!(unprotected.probe().read(&workers).is_ok());
    assert_eq!(seat.read(&workers).map(drop), Err(ENOENT));
    assert_eq!(seat.list("/proc").unwrap(), "2 self thread-self");
}

fn the_workers_descriptors_are_not_inherited() {
    let folder = open_folder(&["token"]);
    let token = File::open(folder.path().join("token")).unwrap();
    fcntl(&token, FcntlArg::F_SETFD(FdFlag::empty())).unwrap();
    let path = format!("/proc/self/fd/{}", token.as_raw_fd());
    assert_eq!(std::process::Command::new("cat").arg(path).output().unwrap().stdout, b"token");
    // The fourth is the listing's own.
    assert_eq!(Rig::new().probe().list("/proc/self/fd").unwrap(), "0 1 2 3");
}

fn hidden_paths_stay_hidden_inside_shown_ones() {
    let folder = open_folder(&["library", "state/journal", "token"]);
    let mut view = view_of(folder.path());
    assert_eq!(Rig::showing(&view).probe().read("/opt/shown/token"), Ok("token".into()));
    view.hidden = ["state", "state/journal", "token"].map(|name| folder.path().join(name)).into();
    let mut rig = Rig::showing(&view);
    let mut seat = rig.probe();
    assert_eq!(seat.read("/opt/shown/library"), Ok("library".into()));
    assert_eq!(seat.read("/opt/shown/token"), Ok(String::new()));
    assert_eq!(seat.list("/opt/shown/state"), Ok(String::new()));
    assert_eq!(seat.ask(&Ask::Write("/opt/shown/token".into(), 1)), Err(EROFS));
}

fn writes_do_not_outlive_the_game() {
    let mut rig = Rig::new();
    let files = archive(&[("book", "as sent")]);
    for _game in 0..2 {
        let mut files = files.try_clone().unwrap();
        std::io::Seek::rewind(&mut files).unwrap();
        let mut seat = rig.start(probe_command(), Some(files), Purpose::Seat);
        assert_eq!(seat.read("book"), Ok("as sent".into()));
        seat.must(&Ask::Write("book".into(), 3));
        for folder in ["/program", "/tmp", "/dev/shm"] {
            let note = Path::new(folder).join(format!("note-{}", std::process::id()));
            assert_eq!(seat.read(&note), Err(ENOENT));
            seat.must(&Ask::Write(note.clone(), 3));
            assert_eq!(seat.read(&note), Ok("xxx".into()));
            assert!(!note.exists());
        }
    }
}

fn only_private_folders_are_writable() {
    let mounts = Rig::new().probe().read("/proc/self/mountinfo").unwrap();
    let mut writable = Vec::new();
    for mount in mounts.lines() {
        let fields: Vec<&str> = mount.split(' ').collect();
        assert!(fields[5].contains("nosuid"), "{mount}");
        writable.extend(fields[5].starts_with("rw").then_some(fields[4]));
    }
    writable.sort();
    writable.dedup();
    assert_eq!(writable, ["/dev/shm", "/program", "/tmp"]);
}

fn added_paths_are_read_only_and_on_the_search_path() {
    let folder = open_folder(&["bin/tool", "data"]);
    fs::write(folder.path().join("bin/tool"), "#!/bin/sh\necho tool ran\n").unwrap();
    let mut rig = Rig::showing(&view_of(folder.path()));
    assert_eq!(rig.script("tool", Purpose::Seat).hear(), "tool ran");
    let mut seat = rig.probe();
    assert_eq!(seat.read("/opt/shown/data"), Ok("data".into()));
    for name in ["data", "new"] {
        assert_eq!(seat.ask(&Ask::Write(Path::new("/opt/shown").join(name), 1)), Err(EROFS));
        Rig::control().probe().must(&Ask::Write(folder.path().join(name), 1));
    }
}

fn a_pinned_root_replaces_the_hosts_toolchains() {
    let root = open_folder(&["etc/release", "root/token"]);
    let view = View { root_fs: Some(root.path().into()), ..View::default() };
    assert!(matches!(Host::isolated(&view), Err(Error::View { .. })), "it has no shell yet");

    // Where there is no ldd, the shell is static.
    let ldd = std::process::Command::new("ldd").arg("/bin/sh").output();
    let libraries = String::from_utf8(ldd.map(|ldd| ldd.stdout).unwrap_or_default()).unwrap();
    for file in libraries.split_whitespace().chain(["/bin/sh"]) {
        let Some(inside) = file.strip_prefix('/').map(|file| root.path().join(file)) else {
            continue;
        };
        fs::create_dir_all(inside.parent().unwrap()).unwrap();
        fs::copy(file, inside).unwrap();
    }
    open_up(root.path());
    let mut rig = Rig::showing(&view);
    let files = archive(&[("run.sh", "read text </etc/release; echo $text /bin/* /root/*")]);
    let mut seat = rig.start(Command::Script("run.sh".into()), Some(files), Purpose::Seat);
    assert_eq!(seat.hear(), "etc/release /bin/sh /root/*");
    // House players still find the host's libraries.
    assert_eq!(rig.probe().read("/etc/release"), Err(ENOENT));
}
