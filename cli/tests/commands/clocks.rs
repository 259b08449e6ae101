//! Whose fault a timeout is.

use nix::sys::signal::Signal;
use serde_json::Value;

use crate::rig::{GAME, Place, Running, passer, tournament, until};

/// One game of six of the same house player.
fn one_game(program: &str, turn_ms: u32, limits: &str) -> String {
    format!(
        "name = 't'\ngame = '{GAME}'\n[format]\nkind = 'sections'\nsections = 1\n\
         filler = 'house:{program}'\n[rules]\nturns = 12\nturn_ms = {turn_ms}\nack_ms = 60000\n\
         [limits]\n{limits}\n[[entrant]]\nname = 'a'\nprogram = 'house:{program}'\n"
    )
}

fn seats(game: &Value) -> impl Iterator<Item = &Value> {
    game["seats"].as_array().unwrap().iter()
}

#[test]
fn a_referee_that_is_held_up_blames_no_program() {
    let place = Place::new();
    // Each turn leaves 300 ms to spare, and each stop of the worker lasts longer than a turn may.
    place.write("t.toml", one_game("zoo-think-100000", 400, ""));
    let (_coordinator, url) = place.coordinator("--state state --failover 3600");
    let source = format!("--coordinator {url}");
    let mut worker = place.command(&format!("worker {source} --slots 1 --name w"));
    let worker = Running::start(worker.env("SHIAI_LOCK_DIR", place.path("tmp")));
    let status = || place.run(&format!("status {source} --json")).json()["tournaments"][0].take();
    place.run(&format!("submit t.toml {source}")).succeeded();
    until("a stop to fall in a turn", || {
        worker.signal(Signal::SIGSTOP);
        std::thread::sleep(std::time::Duration::from_millis(1200));
        worker.signal(Signal::SIGCONT);
        let status = status();
        (status["voided_attempts"] != 0 || status["state"] == "finished").then_some(())
    });
    place.await_games(&source, 1);
    let game = &place.games(&source)[0];
    assert!(seats(game).all(|seat| seat["verdict"] == "ok"), "{game}");
    let void = &game["voided"][0];
    assert!(void["cause"].as_str().is_some_and(|cause| cause.contains("kept waiting")), "{game}");
    assert_eq!((&void["attempt"], &void["worker"]), (&1.into(), &"w".into()));
}

#[test]
fn a_worker_that_is_held_up_fails_no_build() {
    let place = Place::new();
    // It waits for the test, and then writes more than a pipe holds.
    let compile = "until [ -e /opt/signs/go ]; do sleep 0.01; done; seq 100000";
    place
        .write("entries/bot/compile.sh", format!("sh -c '{compile}' {}", place.path("").display()));
    place.write("entries/bot/run.sh", passer("", ""));
    let file = tournament("t", 5, 1);
    place.write("t.toml", format!("entries = 'entries'\n{file}[limits]\nbuild_seconds = 5\n"));
    place.write("signs/wait", "");
    let mut run = place.command("run t.toml --state state --read-only signs:/opt/signs");
    let run = Running::start(run.env("SHIAI_LOCK_DIR", place.path("tmp")));
    let ours = format!("{compile}\0{}\0", place.path("").display());
    until("the build to start", || {
        let processes = std::fs::read_dir("/proc").unwrap().flatten();
        let mut lines = processes.flat_map(|entry| std::fs::read(entry.path().join("cmdline")));
        lines.find(|line| line.ends_with(ours.as_bytes()))
    });
    run.signal(Signal::SIGSTOP);
    place.write("signs/go", "");
    std::thread::sleep(std::time::Duration::from_secs(6));
    run.signal(Signal::SIGCONT);
    run.wait().succeeded();
    assert_eq!(place.run("builds --state state --entrant bot --json").json()["state"], "ready");
}

#[test]
fn no_replay_is_earned_by_sleeping_spinning_or_starting_threads() {
    for vice in ["sleep", "spin", "spin-threads", "stop", "flood-stderr"] {
        let place = Place::new();
        // Were the vice to void its attempt, every attempt would be void.
        place.write("t.toml", one_game(&format!("zoo-{vice}"), 100, "attempts = 5"));
        place.run("run t.toml --state state").succeeded();
        for seat in seats(&place.games("--state state")[0]) {
            let reason = seat["reason"].as_str().unwrap();
            assert_eq!(seat["verdict"], "timeout", "{vice}");
            assert!(
                reason.starts_with("turn ") && reason.contains(": no reply after "),
                "{reason}"
            );
            assert!(reason.contains(" ms (CPU ") && reason.contains(", kept waiting "), "{reason}");
        }
    }
}
