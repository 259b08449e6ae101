//! The sandbox as the commands set it up. Each guard has its own test in the sandbox's crate.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use nix::sys::signal::Signal;
use redis::Commands;

use crate::rig::{GENEROUS, Place, Redis, Running, SHIAI, passer, tournament};

/// Starts shiai where it finds no cgroups.
fn without_isolation(place: &Place, arguments: &str) -> Running {
    let mut command = place.program("unshare");
    command.args((!nix::unistd::geteuid().is_root()).then_some("--map-root-user"));
    let hide = "mount -t tmpfs none /sys/fs/cgroup && exec \"$@\"";
    command.args(["--mount", "sh", "-c", hide, "sh", SHIAI]).env("SHIAI_IN_SCOPE", "1");
    Running::start(command.args(shlex::split(arguments).unwrap()))
}

#[test]
fn entrants_are_refused_without_isolation_unless_the_user_insists() {
    let place = Place::new();
    let mark = place.path("it-ran");
    place.write("entries/bot/run.sh", passer(&format!("touch {}", mark.display()), ""));
    place.write("t.toml", format!("entries = 'entries'\n{}", tournament("t", 5, 1)));
    let game = place.game_of("entries/bot", GENEROUS);
    for arguments in [&game, "run t.toml --state state", "worker --coordinator 127.0.0.1:0"] {
        let refused = without_isolation(&place, arguments).wait().exited(1);
        refused.said("programs cannot be isolated here").said("cgroup").said("--no-sandbox");
    }
    without_isolation(&place, "doctor").wait().exited(1).said("help: ");
    assert!(!mark.exists());
    let insisting = without_isolation(&place, "run t.toml --state state --no-sandbox");
    insisting.wait().succeeded().said("programs run without a sandbox");
    assert!(mark.exists());
}

#[test]
fn the_demo_goes_on_without_isolation() {
    let place = Place::new();
    let demo = without_isolation(&place, "demo --state state");
    demo.await_log("going on without a sandbox");
    place.await_games("--state state", 17);
    demo.signal(Signal::SIGINT);
    demo.wait().said("resume with");
    assert_eq!(place.standings("--state state")["standings"].as_array().unwrap().len(), 96);
}

#[test]
fn entries_and_state_are_hidden_even_in_a_path_that_is_shown() {
    let place = Place::new();
    let spy = "cd /opt/all; cat shown entries/*/run.sh t.toml >&2; ls state >&2; env >&2; exit 1";
    place.write("entries/spy/run.sh", spy);
    place.write("entries/rival/run.sh", passer("# secret plan", ""));
    place.write("shown", "a library\n");
    place.write("t.toml", format!("entries = 'entries'\n{}", tournament("secret", 4, 1)));
    fs::create_dir(place.path("state")).unwrap();
    fs::set_permissions(place.path(""), Permissions::from_mode(0o755)).unwrap();
    let mut run = place.command("run t.toml --state state --read-only .:/opt/all");
    Running::start(run.env("SHIAI_WORKER_TOKEN", "secret-token")).wait().succeeded();

    let games = place.games("--state state");
    let spy = games[0]["seats"].as_array().unwrap().iter().find(|seat| seat["name"] == "spy");
    let seen = spy.unwrap()["stderr"].as_str().unwrap();
    assert!(seen.contains("a library") && seen.contains("SHIAI_SEED="), "{seen}");
    assert!(!seen.contains("secret") && !seen.contains("journal"), "{seen}");
}

#[test]
fn a_pinned_root_is_in_the_journal_and_cannot_change_half_way() {
    let (place, redis) = (Place::new(), Redis::start());
    let libraries = Running::start(place.program("ldd").arg("/bin/sh")).wait().stdout;
    for file in libraries.split_whitespace().chain(["/bin/sh"]).filter(|w| w.starts_with('/')) {
        let copy = place.write(&format!("root{file}"), fs::read(file).unwrap());
        fs::set_permissions(copy, Permissions::from_mode(0o755)).unwrap();
    }
    place.write("entries/bot/run.sh", passer("test -e /usr/bin/env && exit", ""));
    place.write("t.toml", format!("entries = 'entries'\n{}", tournament("t", 5, 100_000)));
    let command = format!("run t.toml --state state --redis {} --root-fs root", redis.url);
    let run = place.start(&command);
    place.await_games("--state state", 1);
    run.signal(Signal::SIGINT);
    run.wait().said("interrupted");
    let game = &place.games("--state state")[0];
    assert!(game["seats"].as_array().unwrap().iter().all(|seat| seat["verdict"] == "ok"), "{game}");

    let journal: redis::streams::StreamRangeReply =
        redis.connect().xrange_count("shiai:{t}:journal", "0-2", "+", 1).unwrap();
    let joined: String = journal.ids[0].get("event").unwrap();
    let joined: serde_json::Value = serde_json::from_str(&joined).unwrap();
    assert_eq!(joined["toolchains"]["root_fs"].as_str().map(str::len), Some(64), "{joined}");
    place.write("root/bin/newer-compiler", "");
    place.run(&command).exited(1).said("it began with --root-fs sha256:");
}

#[test]
fn the_doctor_finds_every_protection_and_can_miss_each() {
    let place = Place::new();
    let checkup = place.run("doctor --json").json();
    let protections = checkup["protections"].as_array().unwrap();
    assert!(protections.len() == 11 && protections.iter().all(|one| one["holds"] == true));
    let noise = checkup["noise"].as_array().unwrap();
    for topic in ["CPU quota", "shared cores", "swap"] {
        assert!(noise.iter().any(|one| one["topic"] == topic), "{topic}");
    }
    let unguarded = place.run("doctor --no-sandbox").exited(1);
    assert_eq!(unguarded.stdout.matches("FAIL").count(), 11, "{}", unguarded.stdout);
}
