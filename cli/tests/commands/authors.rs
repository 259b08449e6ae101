//! What a bot author uses: `play`, `check` and the starter players.

use std::fs;

use serde_json::json;

use crate::rig::{GAME, GENEROUS, Place, passer, repository};

#[test]
fn the_example_tournament_plays_both_starters() {
    let place = Place::new();
    std::os::unix::fs::symlink(repository("examples/players"), place.path("players")).unwrap();
    let example = fs::read_to_string(repository("examples/tournament.toml")).unwrap();
    place.write("example.toml", example + "[rules]\nturn_ms = 60000\nack_ms = 60000\n");
    place.run("run example.toml --state state").succeeded();
    let standings = place.standings("--state state");
    let line = |name: &str| {
        standings["standings"].as_array().unwrap().iter().find(|line| line["name"] == name).unwrap()
    };
    for starter in ["cpp", "python"].map(line) {
        assert_eq!((&starter["games"], &starter["disqualifications"]), (&json!(10), &json!(0)));
        // More than its home.
        assert!(starter["occupation_points"].as_i64().unwrap() > 100, "{starter}");
    }
    // The starter compiles without a warning.
    assert_eq!(place.run("builds --state state --entrant cpp --json").json()["log"], "");
}

#[test]
fn a_game_follows_from_its_seed() {
    let place = Place::new();
    let game = place.game_of("house:random", GENEROUS);
    let play = |seed: u32| place.run(&format!("{game} --seed {seed} --json")).json();
    assert_eq!(play(1), play(1));
    assert_ne!(play(1)["scores"], play(2)["scores"]);
}

#[test]
fn a_seat_gets_its_seed_and_keeps_both_ends_of_its_standard_error() {
    let place = Place::new();
    let noise = "echo seed $SHIAI_SEED >&2; head -c 3000000 /dev/zero | tr '\\0' x >&2";
    place.write("bot/run.sh", passer(noise, "echo turn >&2"));
    let game = place.run(&format!("{} --json", place.game_of("bot", GENEROUS))).json();
    let (seat, stderr) = (&game["seats"][0], game["seats"][0]["stderr"].as_str().unwrap());
    assert_eq!((&seat["verdict"], &game["scores"][0]), (&json!("ok"), &json!(1)));
    assert!(stderr.starts_with(&format!("seed {}\n", seat["seed"])), "{stderr}");
    assert!(stderr.ends_with("xturn\nturn\nturn\nturn\n") && stderr.len() < 9000, "{stderr}");
}

#[test]
fn check_explains_each_fault() {
    let place = Place::new();
    place.write("generous.json", GENEROUS);
    place.write("strict.json", r#"{"turns": 12, "ack_ms": 60000}"#);
    let check = |name: &str, run: &str, setup: &str| {
        place.write(&format!("{name}/run.sh"), run);
        place.run(&format!("check {GAME} {name} --setup {setup}.json"))
    };
    check("good", &passer("", ""), "generous").succeeded().printed("played every seat to the end");
    check("slow", &passer("", "sleep 600"), "strict")
        .exited(1)
        .said("verdict timeout as side 0 spear: turn 0: no reply after")
        .said("flush");
    check("brief", "echo no libfoo >&2; exit 3", "generous")
        .exited(1)
        .said("greeting: exited with status 3")
        .printed("| no libfoo");
    check("orphan", &passer("", "sleep 60 & exit 7"), "strict")
        .exited(1)
        .said("its first process exited with status 7");
    check("talkative", "echo hello; exec cat >/dev/null", "generous")
        .exited(1)
        .said("verdict bad-reply")
        .said("standard output is for replies alone");

    place.write("broken/compile.sh", "c++ player.cpp");
    place.write("broken/player.cpp", "int main() { return missing; }");
    check("broken", "./a.out", "generous").exited(1).said("player.cpp:1:21: error").printed("|");
    place.write("nested/README", "");
    place.write("nested/src/run.sh", "");
    place.run(&format!("check {GAME} nested")).exited(1).said("has no run.sh").said("src/run.sh");
}

#[test]
fn a_reader_that_leaves_changes_no_exit_status() {
    let place = Place::new();
    place.write("faulty/run.sh", "exit 1");
    let check = format!("check {GAME} faulty");
    for (arguments, status) in [(&*check, 1), ("completions bash", 0)] {
        let (_, unread) = std::io::pipe().unwrap();
        let output = place.command(arguments).stdout(unread).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{output:?}");
    }
}

#[test]
fn many_small_writes_to_standard_error_rarely_interrupt_a_program() {
    let place = Place::new();
    let chatter = "i=0; while [ $i -lt 5000 ]; do i=$((i+1)); printf x >&2; done";
    place.write("bot/run.sh", passer("", &format!("{chatter}; grep nonvol /proc/$$/status >&2")));
    let game = place.run(&format!("{} --json", place.game_of("bot", GENEROUS))).json();
    let last = game["seats"][0]["stderr"].as_str().unwrap().split_whitespace().last().unwrap();
    assert!(last.parse::<u32>().unwrap() < 5000, "interrupted {last} times in 20,000 writes");
}

#[test]
fn wrong_usage_exits_with_2_and_names_the_cause() {
    let place = Place::new();
    let refused = |arguments: &str, cause: &str| drop(place.run(arguments).exited(2).said(cause));
    refused("play samurai3x3-2051 house:idle", "did you mean samurai3x3-2015?");
    refused(&format!("play {GAME} house:idle"), "takes 6 programs, not 1");
    refused(&place.game_of("house:gredy", "{}"), "house:greedy");
    refused(&place.game_of("nowhere", "{}"), "nowhere");
    refused(&place.game_of("house:idle", r#"{"turn": 12}"#), "turns");
    refused(&place.game_of("house:idle", "{"), "setup.json: this is not JSON");
    refused("standings --state nowhere", "nowhere does not exist");
    place.write("t.toml", format!("name = 't'\ngame = '{GAME}'\nsede = 1\n"));
    refused("run t.toml --state state", "t.toml:3: unknown key `sede`");
    assert!(!place.path("state").exists());
}
