//! Faulty players under the real referee.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use nix::sys::signal::Signal;
use shiai_bots::zoo::{self, MEMBERS};
use shiai_rules::Record;

use crate::rig::{GAME, Place, tournament, until};

/// What a process holds.
#[derive(Debug, PartialEq, Eq)]
struct Holdings {
    descendants: usize,
    cgroups: Vec<PathBuf>,
    mounts: usize,
    descriptors: usize,
}

fn holdings(process: u32) -> Holdings {
    let mounts = fs::read_to_string(format!("/proc/{process}/mounts")).unwrap();
    Holdings {
        descendants: descendants(process).len(),
        cgroups: cgroups(Path::new("/sys/fs/cgroup"), process),
        mounts: mounts.lines().filter(|mount| mount.starts_with("shiai ")).count(),
        descriptors: fs::read_dir(format!("/proc/{process}/fd")).unwrap().count(),
    }
}

fn descendants(parent: u32) -> Vec<u32> {
    let mark = format!("\nPPid:\t{parent}\n");
    let child = |entry: fs::DirEntry| {
        let status = fs::read_to_string(entry.path().join("status")).ok()?;
        entry.file_name().to_str()?.parse().ok().filter(|_| status.contains(&mark))
    };
    let children = fs::read_dir("/proc").unwrap().flatten().filter_map(child);
    children.flat_map(|child| descendants(child).into_iter().chain([child])).collect()
}

fn cgroups(folder: &Path, owner: u32) -> Vec<PathBuf> {
    // Other processes' cgroups come and go.
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let folders = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
    let own = |entry: fs::DirEntry| {
        let is_own = entry.file_name().to_string_lossy().starts_with(&format!("shiai-{owner}-"));
        if is_own { vec![entry.path()] } else { cgroups(&entry.path(), owner) }
    };
    folders.flat_map(own).collect()
}

#[test]
fn a_tournament_that_is_half_zoo_has_the_right_verdicts_and_leaves_nothing() {
    let (place, limit) = (Place::new(), Duration::from_millis(150));
    let mut file = format!(
        "name = 'zoo'\ngame = '{GAME}'\n[format]\nkind = 'sections'\nsections = 2\n\
         [rules]\nturns = 24\nturn_ms = 150\nack_ms = 3000\n[limits]\nmemory_mib = 64\n"
    );
    for member in MEMBERS {
        let (name, program) = (member.name, member.program(limit));
        file += &format!("[[entrant]]\nname = '{program}'\nprogram = 'house:{program}'\n");
        file += &format!("[[entrant]]\nname = 'greedy/{name}'\nprogram = 'house:greedy'\n");
    }
    place.write("zoo.toml", file);
    place.write("tame.toml", tournament("tame", 6, 1));
    let (_coordinator, url) = place.coordinator("--state state --failover 3600");
    let source = format!("--coordinator {url}");
    let worker = place.start(&format!("worker {source} --slots 1"));
    place.run(&format!("submit tame.toml {source} --wait")).succeeded();
    let id = worker.id();
    let idle = until("only the launcher", || Some(holdings(id)).filter(|h| h.descendants == 1));
    assert!(!idle.cgroups.is_empty() && idle.mounts == 0, "{idle:?}");

    place.run(&format!("submit zoo.toml {source} --wait")).succeeded();
    let games = place.games(&format!("{source} zoo --records"));
    assert_eq!(games.len(), 2 * 2 * MEMBERS.len() / 6);
    for mut game in games {
        let record: Record = serde_json::from_value(game["record"].take()).unwrap();
        let names = game["seats"].as_array().unwrap().iter().map(|s| s["name"].as_str().unwrap());
        let programs: Vec<&str> = names.map(|name| name.split('/').next().unwrap()).collect();
        let seeds: Vec<u32> = record.seats.iter().map(|seat| seat.seed).collect();
        let rules = shiai_rules::game(GAME).unwrap();
        let due = zoo::expected(rules, &record.setup, &programs, &seeds).unwrap();
        let verdicts: Vec<_> = record.seats.iter().map(|seat| seat.verdict).collect();
        assert_eq!((verdicts, record.scores), (due.verdicts, due.scores), "{game}");
    }

    until("the programs to be gone", || (descendants(id).len() == 1).then_some(()));
    assert_eq!(holdings(id), idle);
    let launcher = descendants(id)[0];
    worker.signal(Signal::SIGTERM);
    worker.wait().succeeded();
    assert_eq!(cgroups(Path::new("/sys/fs/cgroup"), id), [] as [PathBuf; 0]);
    assert!(!Path::new(&format!("/proc/{launcher}")).exists());
}

#[test]
fn stress_runs_the_zoo_and_the_sweep() {
    let sweep = "--limit-ms 100 --percent 20,150 --replies 1 --late-replies 6";
    let report = Place::new().run(&format!("stress {sweep} --json")).json();
    assert_eq!(report["passed"], true);
    assert_eq!(report["zoo"].as_array().unwrap().len(), MEMBERS.len());
    let lines = report["sweep"].as_array().unwrap();
    assert_eq!(lines.len(), 4);
    for line in lines {
        assert!(line["replies"].as_u64() >= Some(6), "{line}");
        assert!(line["false_timeouts"] == 0 && line["missed_timeouts"] == 0, "{line}");
        assert_eq!(line["delay_us"]["p99"].is_u64(), line["percent"] == 20, "{line}");
    }
}

#[test]
fn stress_runs_against_a_cluster_and_removes_its_trials() {
    let place = Place::new();
    let (_coordinator, url) = place.coordinator("--state state");
    let source = format!("--coordinator {url}");
    let _worker = place.start(&format!("worker {source} --slots 1"));
    let sweep = "--only sweep --limit-ms 100 --percent 150 --late-replies 6 --load 1";
    place.run(&format!("stress {source} {sweep}")).succeeded().printed("every verdict was right");
    place.run(&format!("status {source}")).printed("no tournaments");
}
