//! Faulty players under the real referee.

use std::fs;
use std::iter::repeat;
use std::path::{Path, PathBuf};
use std::time::Duration;

use nix::sys::signal::Signal;
use shiai_bots::zoo::{self, MEMBERS};
use shiai_rules::{GAMES, Game, Record};

use crate::rig::{Place, tournament, until};

/// What a process holds.
#[derive(Debug)]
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

/// A short game with 3 s for the first reply and 150 ms for each other.
fn zoo_rules(game: &str) -> &'static str {
    match game {
        "samurai3x3-2015" | "samurai3x3-2016" => "turns = 24\nturn_ms = 150\nack_ms = 3000",
        "dighere-2019" => "steps = 5\nstep_ms = 150\nthink_ms = 3600",
        "samurai-dogs-2011" => "turns = 3\norder_ms = 150\novertime_ms = 0\nstart_ms = 3000",
        _ => panic!("the zoo has no rules for {game}"),
    }
}

/// Plays each member once, in a tournament that is half zoo, and checks every verdict and score.
fn try_the_zoo(place: &Place, source: &str, rules: &dyn Game) {
    let (id, players) = (rules.id(), rules.players());
    let mut file = format!(
        "name = '{id}'\ngame = '{id}'\n[format]\nkind = 'sections'\nsections = 1\n\
         [rules]\n{}\n[limits]\nmemory_mib = 64\n",
        zoo_rules(id)
    );
    let entrants = (2 * MEMBERS.len()).next_multiple_of(players);
    let members = MEMBERS.iter().map(|member| member.program(Duration::from_millis(150)));
    for (number, program) in (0..entrants).zip(members.chain(repeat("greedy".into()))) {
        file += &format!("[[entrant]]\nname = '{program}/{number}'\nprogram = 'house:{program}'\n");
    }
    place.write("zoo.toml", file);
    place.run(&format!("submit zoo.toml {source} --wait")).succeeded();
    let games = place.games(&format!("{source} {id} --records"));
    assert_eq!(games.len(), entrants / players);
    for mut game in games {
        let record: Record = serde_json::from_value(game["record"].take()).unwrap();
        let mut programs = vec![""; players];
        for (&player, seat) in rules.seats().iter().zip(game["seats"].as_array().unwrap()) {
            programs[player] = seat["name"].as_str().unwrap().split('/').next().unwrap();
        }
        let seeds: Vec<u32> = record.seats.iter().map(|seat| seat.seed).collect();
        let due = zoo::expected(rules, &record.setup, &programs, &seeds).unwrap();
        let verdicts: Vec<_> = record.seats.iter().map(|seat| seat.verdict).collect();
        assert_eq!((verdicts, record.scores), (due.verdicts, due.scores), "{id}: {game}");
    }
}

#[test]
fn the_zoo_gets_the_right_verdicts_in_every_game_and_leaves_nothing() {
    let place = Place::new();
    place.write("tame.toml", tournament("tame", 6, 1));
    let (_coordinator, url) = place.coordinator("--state state --failover 3600");
    let source = format!("--coordinator {url}");
    let worker = place.start(&format!("worker {source} --slots 1"));
    place.run(&format!("submit tame.toml {source} --wait")).succeeded();
    let id = worker.id();
    let idle = until("only the launcher", || Some(holdings(id)).filter(|h| h.descendants == 1));
    assert!(!idle.cgroups.is_empty() && idle.mounts == 0, "{idle:?}");

    GAMES.iter().for_each(|&game| try_the_zoo(&place, &source, game));

    until("the programs to be gone", || (descendants(id).len() == 1).then_some(()));
    // A slot keeps its seats' cgroups for the next game, but for those that it cannot use again.
    let held = holdings(id);
    let is_no_more =
        held.cgroups.len() <= idle.cgroups.len() && held.descriptors <= idle.descriptors;
    assert!(is_no_more && held.mounts == 0, "{held:?}, and before {idle:?}");
    let launcher = descendants(id)[0];
    worker.signal(Signal::SIGTERM);
    worker.wait().succeeded();
    assert_eq!(cgroups(Path::new("/sys/fs/cgroup"), id), [] as [PathBuf; 0]);
    assert!(!Path::new(&format!("/proc/{launcher}")).exists());
}

#[test]
fn stress_runs_the_zoo() {
    // The game in which a player has two seats.
    let arguments = "stress --game dighere-2019 --only zoo --limit-ms 100 --json";
    let report = Place::new().run(arguments).json();
    assert_eq!(report["passed"], true);
    assert_eq!(report["zoo"].as_array().unwrap().len(), MEMBERS.len());
}

#[test]
fn stress_sweeps_every_game() {
    let sweep = "--limit-ms 100 --percent 10,150 --replies 1 --late-replies 1 --load 0";
    let report = Place::new().run(&format!("stress --only sweep {sweep} --json")).json();
    assert_eq!(report["passed"], true);
    let lines = report["sweep"].as_array().unwrap();
    assert_eq!(lines.len(), 2 * GAMES.len());
    for line in lines {
        assert!(line["replies"].as_u64() >= Some(2), "{line}");
        assert!(line["false_timeouts"] == 0 && line["missed_timeouts"] == 0, "{line}");
        assert_eq!(line["delay_us"]["p99"].is_u64(), line["percent"] == 10, "{line}");
    }
}

#[test]
fn stress_runs_against_a_cluster_and_removes_its_trials() {
    let place = Place::new();
    let (_coordinator, url) = place.coordinator("--state state");
    let source = format!("--coordinator {url}");
    let _worker = place.start(&format!("worker {source} --slots 1"));
    let sweep = "--game samurai3x3-2015 --only sweep --limit-ms 100 --percent 20,150 --load 1 \
                 --replies 1 --late-replies 6";
    place.run(&format!("stress {source} {sweep}")).succeeded().printed("every verdict was right");
    place.run(&format!("status {source}")).printed("no tournaments");
}
