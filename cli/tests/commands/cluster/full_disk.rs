//! A coordinator whose disk fills up.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::PathBuf;

use super::props::{Cup, QUICK};
use crate::rig::{Redis, Running, SHIAI, until};

/// A small file system on the folder `disk`, in a mount namespace that one process keeps alive.
struct Disk {
    keeper: Running,
    /// As this process reaches it.
    root: PathBuf,
}

impl Disk {
    fn mount(cup: &Cup) -> Self {
        fs::create_dir(cup.place.path("disk")).unwrap();
        let script = "mount -t tmpfs -o size=8m disk disk && echo mounted >&2 && exec sleep 3600";
        let keeper =
            Running::start(cup.place.program("unshare").args(["-Urm", "sh", "-c", script]));
        keeper.await_log("mounted");
        Self { root: format!("/proc/{}/cwd/disk", keeper.id()).into(), keeper }
    }

    fn coordinator(&self, cup: &Cup, arguments: &str) -> Running {
        let mut command = cup.place.program("nsenter");
        command.args(["--target", &self.keeper.id().to_string()]);
        command.args(["--user", "--mount", "--wd", "--preserve-credentials", SHIAI, "coordinator"]);
        command.args(["--listen", &cup.addresses[0].to_string(), "--state", "disk/state"]);
        let coordinator = Running::start(command.args(shlex::split(arguments).unwrap()));
        coordinator.url();
        coordinator
    }

    fn fill(&self) {
        let mut ballast = File::options().create(true).append(true).open(self.ballast()).unwrap();
        let error = io::copy(&mut io::repeat(0).take(16 << 20), &mut ballast).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::StorageFull);
    }

    fn make_room(&self) {
        fs::remove_file(self.ballast()).unwrap();
    }

    fn ballast(&self) -> PathBuf {
        self.root.join("ballast")
    }
}

fn stops_with_the_cause_and_resumes(store: &str, cause: &str) {
    let (mut cup, flags) = (Cup::new(1), format!("{QUICK} {store}"));
    let disk = Disk::mount(&cup);
    let (leader, _workers) = (disk.coordinator(&cup, &flags), cup.workers());
    let holder = cup.play_to_the_middle();
    let played = cup.count("games_played");
    disk.fill();
    cup.release(&holder);
    // A file that was being replaced just then leaves a little room.
    until("the leader to give up", || {
        disk.fill();
        leader.stderr().contains("error: ").then_some(())
    });
    leader.wait().exited(1).said("disk/state").said(cause).said("make room");

    disk.make_room();
    let _leader = disk.coordinator(&cup, &flags);
    assert!(cup.count("games_played") >= played);
    cup.finish();
    assert_eq!(cup.count("lost_events"), 0);
}

#[test]
fn with_the_embedded_store_it_stops_and_resumes() {
    stops_with_the_cause_and_resumes("", "disk is full");
}

#[test]
fn with_redis_it_stops_and_resumes() {
    let redis = Redis::start();
    stops_with_the_cause_and_resumes(&format!("--redis {}", redis.url), "No space left");
}

#[test]
fn an_upload_fails_leaves_nothing_behind_and_can_be_repeated() {
    let mut cup = Cup::new(1);
    let disk = Disk::mount(&cup);
    let (_leader, _workers) = (disk.coordinator(&cup, ""), cup.workers());
    disk.fill();
    let refused = cup.run("submit cup.toml").exited(1);
    refused.said("cannot write to disk/state/blobs: No space left");
    assert_eq!(fs::read_dir(disk.root.join("state/blobs")).unwrap().count(), 0);
    disk.make_room();
    cup.submit();
    cup.finish();
}
