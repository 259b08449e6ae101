//! An organiser's own game, with the example's referee and with faulty ones.

use std::fs;

use serde_json::{Value, json};

use crate::rig::{Place, alter, repository, until};

const FINISH: &str = r#"echo '{"do": "finish", "scores": [1, 2]}'"#;

/// A copy of the example, with a clock that no busy machine runs out.
fn example() -> Place {
    let place = Place::new();
    let mut copy = place.program("cp");
    assert!(
        copy.arg("-r").arg(repository("examples/own-game/.")).arg(".").status().unwrap().success()
    );
    let file = fs::read_to_string(place.path("tournament.toml")).unwrap();
    place.write("tournament.toml", file + "bid_ms = 60000\n");
    place.write("setup.json", r#"{"bid_ms": 60000}"#);
    place
}

#[test]
fn the_example_runs_on_two_workers_verifies_and_reruns() {
    let place = example();
    let (_coordinator, url) = place.coordinator("--state state");
    let source = format!("--coordinator {url}");
    let worker = |cache| place.start(&format!("worker {source} --slots 1 --cache {cache}"));
    let _workers = ["one", "two"].map(worker);
    until("both workers", || {
        let status = place.run(&format!("status {source} --json")).json();
        (status["workers"].as_array().unwrap().len() == 2).then_some(())
    });
    place.run(&format!("submit tournament.toml {source} --wait")).succeeded();
    let standings = place.standings(&source);
    let (winner, digest) = (&standings["standings"][0], standings["digest"].as_str().unwrap());
    assert_eq!((&winner["name"], &winner["games"]), (&json!("one-up"), &json!(4)));

    place.run(&format!("export {source} --out public.zip")).succeeded();
    place.run(&format!("export {source} --programs --out whole.zip")).succeeded();
    for folder in ["referee", "players"] {
        fs::remove_dir_all(place.path(folder)).unwrap();
    }
    let verified = place.run(&format!("verify public.zip --digest {digest}")).succeeded();
    verified.printed("is verified: 6 games");
    place.run("rerun whole.zip --state again").succeeded().printed("identical").printed(digest);
    let show = "show public.zip --section 0 --table 0";
    place.run(show).succeeded().printed("seat  score  hand");
    place.run(&format!("{show} --input 1")).succeeded().printed("start 13 1\nprize ");
}

#[test]
fn the_archived_referee_catches_an_altered_record() {
    let place = example();
    place.run("run tournament.toml --state state").succeeded();
    place.run("export --state state --out true.zip").succeeded();
    let verify = |change: fn(&mut Value)| {
        alter(&place, "true.zip", "false.zip", |game| change(&mut game["record"]));
        place.run("verify false.zip")
    };
    verify(|_| {}).succeeded();
    // Only the referee knows that a card cannot be played twice.
    verify(|record| record["turns"][2][1] = record["turns"][0][1].clone())
        .exited(1)
        .said("exchange 4 is missing or belongs to another seat");
    verify(|record| record["scores"][0]["occupation"] = json!(92)).exited(1).said("other scores");
    verify(|record| record["frames"][0][1] = json!("")).exited(1).said("other frames");
}

#[test]
fn a_referee_runs_in_the_sandbox_also_to_verify() {
    let place = example();
    let secret = place.write("secret", "");
    let guard = format!("[ -e {} ] && exit 1\n[ $(id -u) = 1000 ] && ", secret.display());
    place.write("referee/run.sh", guard + FINISH);
    place.run("run tournament.toml --state state").succeeded();
    place.run("verify state").succeeded();
    place.run("verify state --no-sandbox").exited(1).said("the referee failed");
}

#[test]
fn a_faulty_referee_is_the_tournaments_error_and_no_verdict() {
    let ask = r#"echo '{"do": "await", "seat": 0, "limit_ms": 60000}'"#;
    let begin = format!("read -r start; {ask}; read -r reply");
    for (file, script, cause) in [
        ("run.sh", format!("{begin}; echo out of cheese >&2; exit 3"), "were: out of cheese"),
        ("run.sh", format!("{begin}; exec sleep 600"), "it hung"),
        ("run.sh", format!("{begin}; echo nonsense; {FINISH}"), "it wrote `nonsense`"),
        ("compile.sh", "exit 4".into(), "the referee cannot be built"),
    ] {
        let place = example();
        place.write(&format!("referee/{file}"), script);
        for name in ["dice", "mirror", "one-up"] {
            place.write(&format!("players/{name}/run.sh"), "echo 1");
        }
        let patience = if cause == "it hung" { 100 } else { 60_000 };
        let rules = fs::read_to_string(place.path("tournament.toml")).unwrap();
        place.write("tournament.toml", format!("{rules}referee_ms = {patience}\n"));
        place.run("run tournament.toml --state state --slots 1").exited(1).said(cause);
        let standings = place.standings("--state state");
        assert_eq!(standings["finished"], false);
        let lines = standings["standings"].as_array().unwrap();
        assert_eq!(lines.len(), 3);
        assert!(lines.iter().all(|line| line["games"] == 0 && line["disqualifications"] == 0));
    }
}

#[test]
fn an_entrants_faults_are_verdicts() {
    let place = example();
    place.write("sleeper/run.sh", "exec sleep 600");
    place.write("crasher/run.sh", "echo 1; kill -SEGV $$");
    place.write("cheat/run.sh", "exec yes 13");
    place.write("unbuilt/run.sh", "");
    place.write("unbuilt/compile.sh", "exit 1");
    place.write("short.json", r#"{"start_ms": 1, "bid_ms": 1000}"#);
    let programs = "sleeper crasher cheat unbuilt players/mirror";
    let game =
        place.run(&format!("play referee:referee {programs} --setup short.json --json")).json();
    let seats = game["seats"].as_array().unwrap();
    let verdicts: Vec<_> = seats.iter().map(|seat| seat["verdict"].as_str().unwrap()).collect();
    assert_eq!(verdicts, ["timeout", "exited", "bad-reply", "build-failed", "ok"]);
    assert!(seats[2]["reason"].as_str().unwrap().ends_with("'13' is not a card in its hand"));
    assert!(game["scores"][4].as_i64() >= Some(91 - 13), "{game}");
}

#[test]
fn play_check_and_compare_take_a_referee() {
    let place = example();
    let run = |arguments: &str| place.run(&format!("{arguments} --setup setup.json"));
    run("check referee:referee players/dice").succeeded().printed("played every seat");
    let compare = "compare referee:referee players/mirror players/one-up --margin 200";
    run(compare).succeeded().printed("players/one-up is stronger");
    run("play referee:referee players/dice house:greedy").exited(2).said("has no house players");
    run(&format!("play referee:referee{}", " players/dice".repeat(9))).exited(2).said("at most 8");

    place.write("hasty/run.sh", FINISH);
    run("check referee:hasty players/dice")
        .exited(1)
        .said("before players/dice was asked anything");
    place.write("buggy/run.sh", "exec python3 -c '{}[1]'");
    run("check referee:buggy players/dice")
        .exited(1)
        .said("| Traceback")
        .said("the referee failed");
    place.write("setup.json", r#"{"players": 3}"#);
    run("play referee:referee players/dice").exited(2).said("this game takes 3 programs, not 1");
    place.write("setup.json", r#"{"crads": 3}"#);
    run("play referee:referee players/dice").exited(1).said("bad setting crads");
}

#[test]
fn a_rerun_blames_no_entrant_for_what_its_referee_sent() {
    let elapsed = "$(echo \"$reply\" | tr -dc 0-9)";
    let chance = "$(od -An -N8 -tu8 /dev/urandom | tr -d ' ')";
    for (number, cause, entrant) in
        [(chance, "referee", Value::Null), (elapsed, "clock", "echo".into())]
    {
        let place = Place::new();
        // The first reply, of a sleep's length, decides the second message and frame.
        let ask = r#"echo '{"do": "await", "seat": 0, "limit_ms": 60000}'; read -r reply"#;
        let tell = r#"printf '{"do": "send", "seat": 0, "text": "%s\\n"}\n' $n"#;
        let frame = r#"printf '{"do": "frame", "text": "%s"}\n' $n"#;
        let finish = r#"echo '{"do": "finish", "scores": [1]}'"#;
        let script = format!("read -r start; {ask}; n={number}; {tell}; {frame}; {ask}; {finish}");
        place.write("referee/run.sh", script);
        place.write(
            "players/echo/run.sh",
            "sleep 0.0$(od -An -N1 -tu1 /dev/urandom | tr -d ' '); echo; cat",
        );
        let file = "name = 'cup'\ngame = 'referee:referee'\nentries = 'players'\n[format]\n\
            kind = 'sections'\nsections = 2\n[rules]\nplayers = 1\nreferee_ms = 60000";
        place.write("cup.toml", file);
        place.run("run cup.toml --state state").succeeded();
        let rerun = place.run("rerun state --state again --same-tables --json").exited(1);
        let first = serde_json::from_str::<Value>(&rerun.stdout).unwrap()["divergences"][0].take();
        assert_eq!((&first["cause"], &first["entrant"]), (&json!(cause), &entrant));
    }
}

#[test]
fn stress_tries_a_referee_against_faulty_programs() {
    let place = example();
    place.write("short.json", r#"{"start_ms": 2000, "referee_ms": 60000}"#);
    let stress = |referee: &str| {
        place.run(&format!("stress --game referee:{referee} --setup short.json --json"))
    };
    let report = stress("referee").json();
    let verdicts: Vec<_> =
        report["zoo"].as_array().unwrap().iter().map(|it| &it["verdict"]).collect();
    assert_eq!(verdicts[..3], ["exited", "timeout", "bad-reply"]);
    assert_eq!(verdicts[3..], ["bad-reply"; 4]);

    let ask = r#"echo '{"do": "await", "seat": 0, "limit_ms": 2000}'; read -r reply"#;
    place.write(
        "naive/run.sh",
        format!("read -r start; {ask}; case $reply in *-99999*) exit 1;; esac; {FINISH}"),
    );
    stress("naive").exited(1).said("huge-0").said("shiai rewind");
    place.run("stress --game dighere-2019,referee:referee").exited(2).said("tried alone");
}
