//! Entries that cannot be used, and failures that are not the entry's.

use std::os::unix::net::UnixListener;

use tar::EntryType;

use crate::fixture::*;

#[test]
fn a_missing_run_script_comes_with_what_was_found() {
    let top = "put run.sh at the top of the entry, or in its single top folder";
    let exact = "name the script exactly run.sh, and put it at the top of the entry";
    let one = "hand in one program: the folder that holds its run.sh";
    for (names, found, help) in [
        (&["piyo/src/run.sh"][..], "piyo/src/run.sh", top),
        (&["README", "a/b/run.sh", "piyo/run.sh"], "piyo/run.sh", top),
        (&["piyo/run.sh", "piyo.txt"], "piyo/run.sh", top),
        (&["all/d/run.sh", "all/java/run.sh"], "all/d/run.sh and all/java/run.sh", one),
        (&["piyo/Run.sh"], "piyo/Run.sh", exact),
        (&["run.sh.txt"], "run.sh.txt", exact),
        (&["run.sh/x"], "run.sh", "make run.sh a file, not a folder or a link to no file"),
        (&["piyo.zip"], "piyo.zip", "hand in that archive itself, not wrapped in another"),
        (&[".DS_Store"], "no files at all", "add a script named run.sh that starts the program"),
    ] {
        let desk = Desk::new();
        for form in desk.forms(&names.iter().map(|name| file(name, RUN)).collect::<Vec<_>>()) {
            assert_eq!(
                desk.fault(&form),
                format!("has no run.sh\n  found: {found}\n  help: {help}")
            );
        }
    }
}

#[test]
fn paths_that_escape_are_refused() {
    for name in ["../x", "a/../../x", "..\\x", "/x", "\\x", "C:\\x", "__MACOSX/../../x"] {
        let desk = Desk::new();
        let cause = format!("has a path that leads outside it: {}", name.replace('\\', "/"));
        for archive in desk.archives(&[run(), file(name, "1")]) {
            assert_eq!(desk.cause(&archive), cause);
        }
        assert_eq!(desk.path("state/bundles").read_dir().unwrap().count(), 0);
    }
}

#[test]
fn two_things_of_one_name_are_refused() {
    for members in [[file("a", ""), file("a/b", "")], [file("a/b", ""), file("a", "")]] {
        let desk = Desk::new();
        for archive in desk.archives(&members) {
            assert_eq!(desk.cause(&archive), "has two different things named a");
        }
    }
}

#[test]
fn special_files_are_refused_and_names_cannot_drive_the_terminal() {
    let desk = Desk::new();
    let folder = desk.folder("d", &[run()]);
    let _socket = UnixListener::bind(folder.join("\x1b[2J\n")).unwrap();
    let archives = desk.archives(&[run(), member(EntryType::Fifo, "\x1b[2J\n", "")]);
    for form in archives.iter().chain([&folder]) {
        assert_eq!(desk.cause(form), "has a device, FIFO or socket: \\u{1b}[2J\\n");
    }
    let _socket = UnixListener::bind(desk.path("s")).unwrap();
    assert_eq!(desk.cause(&desk.path("s")), "is not a folder, a zip or a tar archive");
}

#[test]
fn archives_that_cannot_be_read_say_why() {
    let (zip, tgz) = (zip(&[run()]), gzip(&tar(&[run()])));
    let mut wrong_sum = tgz.clone();
    wrong_sum[tgz.len() - 6] ^= 1;
    let damaged = "is a damaged archive";
    for (bytes, cause) in [
        (Vec::new(), "is an empty file"),
        (b"<html>404</html>".into(), "is not a folder, a zip or a tar archive"),
        (b"Rar!\x1a\x07\0".into(), "is in the RAR format, which shiai does not read"),
        (b"7z\xbc\xaf\x27\x1c".into(), "is in the 7z format, which shiai does not read"),
        (patch_zip(zip.clone(), 8, &[1]), "is encrypted"),
        (
            patch_zip(zip.clone(), 10, &[14]),
            "uses a compression method that shiai does not read, for run.sh",
        ),
        (patch_zip(zip.clone(), 16, b"crc!"), damaged),
        (zip[..zip.len() - 30].into(), damaged),
        (tgz[..tgz.len() / 2].into(), damaged),
        (wrong_sum, damaged),
        (tar(&[run()])[..515].into(), damaged),
        (gzip(RUN), damaged),
    ] {
        let desk = Desk::new();
        assert_eq!(desk.cause(&desk.write("e.zip", bytes)), cause);
    }
}

#[test]
fn a_missing_path_is_the_callers_mistake() {
    let desk = Desk::new();
    desk.write("entries/piyo.zip", "");
    let problem = desk.read(desk.path("entires/piyo")).unwrap_err();
    assert!(!problem.is_host_failure());
    assert_eq!(
        desk.show(problem),
        "entires/piyo does not exist\n  help: did you mean `entries/piyo.zip`?"
    );
}

#[test]
fn failing_to_store_a_bundle_is_the_hosts_failure() {
    let desk = Desk::new();
    desk.write("state", "a file where a folder should be");
    let problem = desk.read(desk.folder("e", &[run()])).unwrap_err();
    assert!(problem.is_host_failure());
    assert!(desk.show(problem).starts_with("cannot write to state/bundles: "));
}
