//! A worker in a process and a cgroup of its own, so that all it leaves can be counted.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{self, Child, Stdio};
use std::sync::LazyLock;

use shiai_sandbox::{Exit, Purpose};
use tempfile::TempDir;

use crate::probe::Ask;
use crate::rig::{Rig, eventually, read_line};

pub const ROLE: &str = "as-worker";

/// The v2 cgroup of the tests, before a host moves them out of it.
pub static STARTED_IN: LazyLock<PathBuf> = LazyLock::new(|| {
    let [mounts, cgroups] = ["/proc/self/mounts", "/proc/self/cgroup"].map(read);
    let mount = mounts.lines().map(|line| line.split(' ').collect::<Vec<_>>());
    let point = mount.into_iter().find(|fields| fields[2] == "cgroup2").unwrap()[1];
    Path::new(point).join(cgroups.lines().find_map(|line| line.strip_prefix("0::/")).unwrap())
});

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap()
}

/// Follows orders, and answers each with a line.
pub fn serve(cgroup: &Path) {
    fs::write(cgroup.join("cgroup.procs"), "0").unwrap();
    let (mut rig, mut seats) = (None, Vec::new());
    for order in io::stdin().lines() {
        match &*order.unwrap() {
            "start" => rig = Some(Rig::new()),
            "play" => {
                let rig = rig.as_mut().unwrap();
                let output = Purpose::Build(tempfile::tempfile().unwrap());
                assert_eq!(rig.script("true", output).exit(), Exit::Status(0));
                // Their children do not end when standard input does.
                seats = vec![rig.probe(), rig.probe()];
                seats.iter_mut().for_each(|seat| assert_eq!(seat.must(&Ask::Fork(3)), "3"));
                seats[0].0.suspend().unwrap();
            }
            "end the game" => seats.clear(),
            "stop" => rig = None,
            order => assert_eq!(order, "wait"),
        }
        println!("done");
    }
}

/// What a service manager would give a worker. Dropping it kills and removes all that is in it.
pub struct Cgroup(TempDir);

impl Cgroup {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("sandbox-test-").tempdir_in(&*STARTED_IN).unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn children(&self) -> Vec<PathBuf> {
        let mut children = folders_in(self.path());
        children.sort();
        children
    }

    pub fn is_populated(&self) -> bool {
        read(self.path().join("cgroup.events")).contains("populated 1")
    }

    pub fn start_worker(&self) -> Worker {
        // No process may join while the controllers that a dead worker handed down are on.
        let control = self.path().join("cgroup.subtree_control");
        for controller in read(&control).split_whitespace() {
            fs::write(&control, format!("-{controller}")).unwrap();
        }
        let mut command = process::Command::new("/proc/self/exe");
        command.arg(ROLE).arg(self.path()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut worker = Worker(command.spawn().unwrap());
        worker.order("wait");
        worker
    }
}

impl Drop for Cgroup {
    fn drop(&mut self) {
        fs::write(self.path().join("cgroup.kill"), "1").unwrap();
        remove_tree(self.path());
    }
}

fn remove_tree(cgroup: &Path) {
    folders_in(cgroup).iter().for_each(|child| remove_tree(child));
    eventually("a cgroup is removed", || fs::remove_dir(cgroup).is_ok());
}

fn folders_in(folder: &Path) -> Vec<PathBuf> {
    // Other processes' cgroups come and go.
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter(|entry| entry.file_type().unwrap().is_dir()).map(|entry| entry.path()).collect()
}

/// The ids of a process's children, dead or alive.
pub fn children_of(parent: u32) -> Vec<u32> {
    let parent = format!("\nPPid:\t{parent}\n");
    let child = |process: PathBuf| {
        let status = fs::read_to_string(process.join("status")).ok()?;
        process.file_name()?.to_str()?.parse().ok().filter(|_| status.contains(&parent))
    };
    fs::read_dir("/proc").unwrap().flatten().filter_map(|entry| child(entry.path())).collect()
}

pub struct Worker(pub Child);

impl Worker {
    pub fn order(&mut self, order: &str) {
        writeln!(self.0.stdin.as_mut().unwrap(), "{order}").unwrap();
        assert_eq!(read_line(self.0.stdout.as_mut().unwrap()).as_deref(), Some("done"), "{order}");
    }

    /// Its cgroups, in every hierarchy.
    pub fn cgroups(&self) -> Vec<PathBuf> {
        let prefix = format!("shiai-{}-", self.0.id());
        let (mut found, mut folders) = (Vec::new(), vec![PathBuf::from("/sys/fs/cgroup")]);
        while let Some(folder) = folders.pop() {
            folders.extend(folders_in(&folder));
            if folder.file_name().unwrap().to_string_lossy().starts_with(&prefix) {
                found.push(folder);
            }
        }
        found.sort();
        found
    }

    pub fn children(&self) -> Vec<u32> {
        children_of(self.0.id())
    }

    pub fn launcher(&self) -> u32 {
        let [launcher] = self.children()[..] else { panic!("a worker has one launcher") };
        launcher
    }

    pub fn descriptors(&self) -> usize {
        fs::read_dir(format!("/proc/{}/fd", self.0.id())).unwrap().count()
    }

    /// The mounts of a sandbox's making that it sees.
    pub fn mounts(&self) -> usize {
        let mounts = read(format!("/proc/{}/mounts", self.0.id()));
        mounts.lines().filter(|mount| mount.starts_with("shiai ")).count()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.0.stdin = None;
        self.0.wait().unwrap();
    }
}
