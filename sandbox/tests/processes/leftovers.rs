//! No program outlives its game, and nothing its worker, however that ends.

use std::fs::{self, File};
use std::path::PathBuf;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use shiai_sandbox::Exit;

use crate::rig::{Rig, eventually};
use crate::worker::{Cgroup, Worker, children_of};

trials![
    games_pile_nothing_up_and_a_worker_leaves_nothing,
    programs_die_with_their_worker,
    programs_die_with_their_launcher,
    a_new_worker_sweeps_up_after_the_dead_only,
];

fn games_pile_nothing_up_and_a_worker_leaves_nothing() {
    let cgroup = Cgroup::new();
    let mut worker = cgroup.start_worker();
    let held = |w: &Worker| (w.children(), w.cgroups(), w.mounts(), w.descriptors());
    let at_first = held(&worker);
    worker.order("start");
    let before_games = worker.cgroups().len();
    let after_games = [(); 4].map(|()| {
        worker.order("play");
        assert_eq!(worker.mounts(), 0);
        worker.order("end the game");
        eventually("no zombie is left", || children_of(worker.launcher()).is_empty());
        (worker.children(), worker.cgroups().len(), worker.descriptors())
    });
    // Each of the two seats leaves an empty cgroup, for the next game.
    assert_eq!(after_games[0].1, 3 * before_games);
    assert!(after_games.iter().all(|held| *held == after_games[0]), "{after_games:?}");
    worker.order("stop");
    assert_eq!(held(&worker), at_first);
    drop(worker);
    assert!(!cgroup.is_populated());
}

/// A worker that was in the middle of a game.
fn killed_worker(cgroup: &Cgroup, with_its_launcher: bool) -> Worker {
    let mut worker = cgroup.start_worker();
    worker.order("start");
    worker.order("play");
    if with_its_launcher {
        kill(Pid::from_raw(worker.launcher().cast_signed()), Signal::SIGKILL).unwrap();
    }
    worker.0.kill().and_then(|()| worker.0.wait()).unwrap();
    eventually("all its processes are dead", || !cgroup.is_populated());
    worker
}

fn assert_programs_die(with_the_launcher: bool) {
    let cgroup = Cgroup::new();
    let dead = killed_worker(&cgroup, with_the_launcher);
    cgroup.start_worker().order("start");
    assert_eq!(dead.cgroups(), [] as [PathBuf; 0]);
}

fn programs_die_with_their_worker() {
    assert_programs_die(false);
}

fn programs_die_with_their_launcher() {
    assert_programs_die(true);
}

fn a_new_worker_sweeps_up_after_the_dead_only() {
    let cgroup = Cgroup::new();
    let dead = killed_worker(&cgroup, false);
    let leftover = cgroup.children().pop().expect("a killed worker leaves cgroups");
    let mut unprotected = Rig::control();
    let mut straggler = unprotected.probe();
    let pid = straggler.call(libc::SYS_getpid, &[]).unwrap();
    fs::write(leftover.join("cgroup.procs"), pid.to_string()).unwrap();

    let spared =
        ["shiai-1-a", "shiai-1-a.0", "shiai-worker.service"].map(|n| cgroup.path().join(n));
    spared.iter().for_each(|folder| fs::create_dir(folder).unwrap());
    let living_owner = File::open(&spared[0]).unwrap();
    living_owner.lock().unwrap();

    cgroup.start_worker().order("start");
    assert_eq!(cgroup.children(), spared);
    assert_eq!(dead.cgroups(), [] as [PathBuf; 0]);
    assert_eq!(straggler.exit(), Exit::Signal(libc::SIGKILL));
}
