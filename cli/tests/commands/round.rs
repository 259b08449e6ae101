//! A preliminary round of the real size.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use redis::Commands;
use serde_json::Value;
use tempfile::TempDir;

use crate::rig::{Ended, Place, Redis, Running, SHIAI, tournament};

#[test]
fn a_cluster_pairs_a_round_by_the_rules_and_anyone_can_verify_and_rerun_it() {
    let (place, mut redis) = (Place::new(), Redis::start());
    place.write("round.toml", tournament("spring", 92, 100));
    let (coordinator, url) = place.coordinator(&format!("--state state --redis {}", redis.url));
    let source = format!("--coordinator {url}");
    let processes = ["a", "b"]
        .map(|name| place.start(&format!("worker {source} --slots 1 --cache cache-{name}")));
    let submitted = place.run(&format!("submit round.toml {source} --wait")).succeeded();

    let standings = place.standings(&source);
    let digest = standings["digest"].as_str().unwrap();
    assert_eq!(standings["finished"], true);
    assert_eq!(place.standings("--state state"), standings);
    assert_eq!(submitted.printed(digest).stdout.matches("qualifies").count(), 6);
    let status = place.run(&format!("status {source} --json")).json();
    let workers = status["workers"].as_array().unwrap();
    assert!(workers.len() == 2 && workers.iter().all(|worker| worker["jobs_done"] != 0));

    let lines = standings["standings"].as_array().unwrap();
    assert_eq!(lines.iter().filter(|line| line["filler"] == true).count(), 4);
    let leaderboard: Vec<(String, i64)> =
        redis.connect().zrevrange_withscores("shiai:{spring}:leaderboard", 0, -1).unwrap();
    let line = |line: &Value| (line["name"].as_str().unwrap().into(), number(&line["total"]));
    let totals: Vec<(String, i64)> = lines.iter().map(line).collect();
    assert!(leaderboard.iter().map(|(_, total)| total).eq(totals.iter().map(|(_, total)| total)));
    assert_eq!(BTreeMap::from_iter(leaderboard), BTreeMap::from_iter(totals.clone()));

    let games = place.games(&source);
    assert_eq!(games.len(), 1600);
    assert_eq!(audit(&games), HashMap::from_iter(totals));

    place.run(&format!("export {source} --out spring.zip")).succeeded();
    drop((processes, coordinator));
    redis.kill();
    let verified = verify_as_outsider(&place.path("spring.zip"), digest).printed("1600 games");
    assert_eq!(verified.printed("as published").stdout.matches("qualifies").count(), 6);
    let rerun = place.run("rerun spring.zip --state alone --slots 1").succeeded();
    rerun.printed("identical: 1600 games").printed(digest);
    assert_eq!(place.standings("--state alone")["standings"], standings["standings"]);
}

/// With no rights and no environment, in a folder that has only the binary and the archive.
fn verify_as_outsider(archive: &Path, digest: &str) -> Ended {
    const NOBODY: u32 = 65534;
    let folder = TempDir::with_prefix("shiai-outsider-").unwrap();
    // A file that this process had open for writing could be held so by another test's fork.
    let copy = Running::start(Command::new("cp").arg(SHIAI).arg(archive).arg(folder.path()));
    copy.wait().succeeded();
    for name in ["", "shiai", "spring.zip"] {
        fs::set_permissions(folder.path().join(name), Permissions::from_mode(0o755)).unwrap();
    }
    let mut command = Command::new(folder.path().join("shiai"));
    command.args(["verify", "spring.zip", "--digest", digest]).env_clear().current_dir(&folder);
    if folder.path().metadata().unwrap().uid() == 0 {
        command.uid(NOBODY).gid(NOBODY);
    }
    Running::start(&mut command).wait().succeeded()
}

fn number(value: &Value) -> i64 {
    value.as_i64().unwrap()
}

/// Holds every table against all 720 seatings of its six, and returns the totals.
fn audit(games: &[Value]) -> HashMap<String, i64> {
    let (mut past, mut totals) = (Past::default(), HashMap::<String, i64>::new());
    for (section, tables) in games.chunks(16).enumerate() {
        let (opening, mut ceiling) = (totals.clone(), i64::MAX);
        let mut seated = Vec::new();
        for (table, game) in tables.iter().enumerate() {
            assert_eq!((&game["section"], &game["table"]), (&section.into(), &table.into()));
            let seats = game["seats"].as_array().unwrap();
            let six: Vec<&str> = seats.iter().map(|seat| seat["name"].as_str().unwrap()).collect();
            let before = || six.iter().map(|name| opening.get(*name).copied().unwrap_or(0));
            assert!(before().all(|total| total <= ceiling), "not in order of total: {game}");
            ceiling = before().min().unwrap();
            past.check(&six).unwrap_or_else(|rule| panic!("{rule}: {game}"));
            past.add(&six);
            for (name, seat) in six.iter().zip(seats) {
                *totals.entry((*name).into()).or_default() += number(&seat["score"]);
            }
            seated.extend(six);
        }
        seated.sort_unstable();
        seated.dedup();
        assert_eq!(seated.len(), 96, "section {section}");
    }
    totals
}

/// Every earlier seat of each entrant, as its team-mates and its seat number.
#[derive(Default)]
struct Past<'a>(HashMap<&'a str, Vec<(Vec<&'a str>, usize)>>);

impl<'a> Past<'a> {
    fn add(&mut self, six: &[&'a str]) {
        for (seat, name) in six.iter().enumerate() {
            self.0.entry(name).or_default().push((six[seat / 3 * 3..][..3].to_vec(), seat));
        }
    }

    fn count(&self, name: &str, fits: impl Fn(&[&str], usize) -> bool) -> usize {
        self.0.get(name).into_iter().flatten().filter(|(army, seat)| fits(army, *seat)).count()
    }

    fn check(&self, six: &[&str]) -> Result<(), &'static str> {
        let table = |cost: &dyn Fn(usize, usize) -> usize| -> Vec<Vec<usize>> {
            (0..6).map(|a| (0..6).map(|b| cost(a, b)).collect()).collect()
        };
        let met = table(&|a, b| self.count(six[a], |army, _| army.contains(&six[b])));
        let held = table(&|a, weapon| self.count(six[a], |_, seat| seat % 3 == weapon));
        let armies = |order: &[usize]| -> usize {
            order.chunks(3).map(|a| met[a[0]][a[1]] + met[a[0]][a[2]] + met[a[1]][a[2]]).sum()
        };
        let weapons = |army: &[usize]| -> usize { (0..3).map(|w| held[army[w]][w]).sum() };
        let first = |army: &[&str]| -> usize {
            army.iter().map(|name| self.count(name, |_, seat| seat < 3)).sum()
        };
        let given = [0, 1, 2, 3, 4, 5];
        let is_best_armed =
            |army: &[usize]| orders(army).iter().all(|other| weapons(army) <= weapons(other));
        if orders(&given).iter().any(|other| armies(other) < armies(&given)) {
            Err("another split has met less")
        } else if !given.chunks(3).all(is_best_armed) {
            Err("other weapons have been held less")
        } else if first(&six[..3]) > first(&six[3..]) {
            Err("the other army has moved first less")
        } else {
            Ok(())
        }
    }
}

fn orders(items: &[usize]) -> Vec<Vec<usize>> {
    items.iter().fold(vec![Vec::new()], |shorter, &item| {
        let longer = |order: Vec<usize>| {
            (0..=order.len()).map(move |at| [&order[..at], &[item], &order[at..]].concat())
        };
        shorter.into_iter().flat_map(longer).collect()
    })
}

#[test]
fn the_audit_sees_a_breach_of_each_rule() {
    let mut past = Past::default();
    past.add(&["a", "b", "c", "d", "e", "f"]);
    assert_eq!(past.check(&["f", "d", "b", "c", "a", "e"]), Ok(()));
    assert_eq!(past.check(&["e", "f", "d", "b", "c", "a"]), Err("another split has met less"));
    let rearmed = ["d", "f", "b", "c", "a", "e"];
    assert_eq!(past.check(&rearmed), Err("other weapons have been held less"));
    let swapped = ["c", "a", "e", "f", "d", "b"];
    assert_eq!(past.check(&swapped), Err("the other army has moved first less"));
}
