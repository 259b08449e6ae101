//! The games after 2015 with real processes, and the commands `board` and `compare`.

use std::fs;

use serde_json::{Value, json};
use shiai_rules::{Log, Record, Verdict};

use crate::rig::{Place, repository};

/// Each game, with clocks that no busy machine runs out.
const GAMES: [(&str, &str); 3] = [
    ("samurai3x3-2016", "turn_ms"),
    ("dighere-2019", "think_ms"),
    ("samurai-dogs-2011", "order_ms"),
];

const SHORT_2016: &str = r#"{"turns": 24, "turn_ms": 60000, "ack_ms": 60000}"#;

/// Plays, and returns the saved record.
fn play(place: &Place, arguments: &str, setup: Value) -> Record {
    place.write("setup.json", setup.to_string());
    place.run(&format!("play {arguments} --setup setup.json --out game.json")).succeeded();
    Log::read(&fs::read_to_string(place.path("game.json")).unwrap()).unwrap().unwrap().record
}

fn verdicts(record: &Record) -> Vec<Verdict> {
    record.seats.iter().map(|seat| seat.verdict).collect()
}

fn times_us(record: &Record, seat: usize) -> Vec<u64> {
    record.turns.iter().filter(|turn| turn.seat == seat).map(|turn| turn.wall_us).collect()
}

#[test]
fn each_starter_passes_check_and_follows_its_seed() {
    for (game, clock) in GAMES {
        let place = Place::new();
        let starter = repository(&format!("examples/{game}/starter")).display().to_string();
        place.write("setup.json", json!({clock: 60_000}).to_string());
        let check = format!("check {game} {starter} --setup setup.json");
        place.run(&check).succeeded().printed("played every seat to the end");

        // The board is fixed, so that only SHIAI_SEED differs.
        let mut setup = json!({clock: 60_000, "turns": 24});
        if game == "dighere-2019" {
            let board = place.run("board dighere-2019").json();
            setup = json!({clock: 60_000, "steps": 12, "field": board});
        }
        let others = " house:idle".repeat(shiai_rules::game(game).unwrap().players() - 1);
        let replies = |seed: u32| {
            let record =
                play(&place, &format!("{game} {starter}{others} --seed {seed}"), setup.clone());
            record.turns.into_iter().map(|turn| turn.reply).collect::<Vec<_>>()
        };
        let first = replies(1);
        assert!(replies(1) == first && (2..6).any(|seed| replies(seed) != first), "{game}");
    }
}

#[test]
fn each_example_tournament_runs_and_verifies() {
    for (game, clock) in GAMES {
        let (place, folder) = (Place::new(), repository(&format!("examples/{game}")));
        std::os::unix::fs::symlink(folder.join("starter"), place.path("starter")).unwrap();
        let example = fs::read_to_string(folder.join("tournament.toml")).unwrap();
        place.write("example.toml", format!("{example}[rules]\n{clock} = 60000\n"));
        place.run("run example.toml --state state").succeeded();
        place.run("verify state").succeeded().printed("is verified");

        let rated = place.run("standings --state state --ratings");
        let standings = place.standings("--state state")["standings"].take();
        let place_of = |name: &str| {
            standings.as_array().unwrap().iter().position(|line| line["name"] == name).unwrap()
        };
        assert!(place_of("starter") < place_of("random"), "{standings}");
        assert_eq!(standings[place_of("starter")]["disqualifications"], 0);
        if game == "samurai-dogs-2011" {
            assert!(rated.status != Some(0) && rated.stderr.contains("a game of two sides"));
            continue;
        }
        rated.succeeded().printed("95% interval");
        let rated = place.standings("--state state --ratings")["standings"].take();
        let rating = |name, key: &str| rated[place_of(name)]["rating"][key].as_f64().unwrap();
        assert!(rating("random", "elo") < rating("starter", "elo"), "{rated}");
        let [low, elo, high] = ["low", "elo", "high"].map(|key| rating("starter", key));
        assert!(low < elo && elo < high, "{rated}");
    }
}

/// Runs `each_step` with `$seat` and the think time `$left`, and stays.
fn digger(each_step: &str) -> String {
    format!(
        "while read -r seat; do\n  for _ in $(seq 12); do read -r left; done\n  \
         {each_step}\n  echo -1\ndone\n"
    )
}

#[test]
fn the_two_processes_of_a_dig_here_team_share_no_files() {
    let place = Place::new();
    let marks = "for at in . /tmp /dev/shm; do echo $seat >>$at/mark; cat $at/mark; done >&2";
    place.write("bot/run.sh", digger(marks));
    let record =
        play(&place, "dighere-2019 bot house:idle", json!({"steps": 2, "think_ms": 60_000}));
    for seat in [0, 2] {
        // One mark in each place in the first step, and two in the second.
        assert_eq!(record.seats[seat].stderr, format!("{seat}\n").repeat(3 + 6));
    }
    assert_ne!(record.seats[0].seed, record.seats[2].seed);
}

#[test]
fn each_process_of_a_dig_here_team_has_its_own_think_time() {
    let place = Place::new();
    place.write("bot/run.sh", digger("echo $left >&2; [ $seat = 0 ] || sleep 0.8"));
    let record = play(&place, "dighere-2019 bot house:idle", json!({"steps": 5, "think_ms": 2000}));
    assert_eq!(verdicts(&record), [Verdict::Ok, Verdict::Ok, Verdict::Timeout, Verdict::Ok]);
    let [samurai, dog] = [0, 2].map(|seat| times_us(&record, seat));
    assert!(
        samurai.len() == 5 && dog.len() <= 3 && dog.iter().sum::<u64>() >= 2_000_000,
        "{dog:?}"
    );
    for (seat, times) in [(0, samurai), (2, dog)] {
        let left = |step| (2_000_000 - times[..step].iter().sum::<u64>()) / 1000;
        let due: String = (0..times.len()).map(|step| format!("{}\n", left(step))).collect();
        assert_eq!(record.seats[seat].stderr, due);
    }
}

#[test]
fn slow_orders_of_2011_count_until_the_overtime_is_used_up() {
    let place = Place::new();
    place.write("bot/run.sh", "while sleep 0.5; do echo UP; done");
    let setup = json!({"turns": 4, "order_ms": 100, "overtime_ms": 1500});
    let record = play(&place, &format!("samurai-dogs-2011 bot{}", " house:idle".repeat(3)), setup);
    assert_eq!(verdicts(&record), [Verdict::Timeout, Verdict::Ok, Verdict::Ok, Verdict::Ok]);
    assert!(record.turns[0].reply.is_some() && record.turns[0].wall_us > 100_000);
    let overtime: u64 = times_us(&record, 0).iter().map(|us| us.saturating_sub(100_000)).sum();
    assert!(overtime >= 1_499_999, "{overtime}");
}

#[test]
fn board_prints_the_field_that_play_has_with_that_seed() {
    let place = Place::new();
    let board = |arguments: &str| place.run(&format!("board dighere-2019 {arguments}")).json();
    let (file, record) =
        (board("--seed 5"), play(&place, "dighere-2019 house:idle house:idle --seed 5", json!({})));
    assert_eq!(file["field"], record.setup["field"]);
    assert_ne!(file, board("--seed 6"));

    place.write("five.dighere", file.to_string());
    let mut redrawn = board("--from five.dighere --seed 6");
    assert_ne!(redrawn["field"]["hidden"], file["field"]["hidden"]);
    redrawn["field"]["hidden"] = file["field"]["hidden"].clone();
    assert_eq!(redrawn, file);
}

#[test]
fn a_printed_map_can_be_played_and_bad_input_is_named() {
    let place = Place::new();
    let map = place.run("board samurai-dogs-2011").succeeded().stdout;
    place.write("default.map", &map);
    place.write("cut.map", &map[..100]);
    let game = format!("play samurai-dogs-2011{} --setup", " house:idle".repeat(4));
    place.run(&format!("{game} default.map")).succeeded().printed("player 3");
    place.run(&format!("{game} cut.map")).exited(2).said("cut.map: line");
    place.run("board samurai-dogs-2011 --from cut.map").exited(2).said("cut.map: line");
    place.run("board samurai3x3-2016").exited(2).said("has no field or map files");
    place.write("maps.json", r#"{"maps": 3}"#);
    place.run(&format!("{game} maps.json")).exited(2).said("maps.json: maps must be");
}

#[test]
fn compare_names_the_stronger_on_any_number_of_slots() {
    let place = Place::new();
    place.write("setup.json", SHORT_2016);
    let compare = |rest: &str| {
        place.run(&format!("compare samurai3x3-2016 {rest} --margin 100 --setup setup.json"))
    };
    let result = compare("house:random house:greedy --json --slots 2").json();
    assert_eq!((&result["stronger"], &result["games"]), (&json!("b"), &json!(12)));
    assert_eq!(compare("house:random house:greedy --json --slots 1").json(), result);
    compare("house:greedy house:random").succeeded().printed("house:greedy is stronger than");
    compare("house:greedy house:random --max-games 4").succeeded().printed("undecided after 4");
    // With the sides swapped and the same seeds, a program meets itself in the same game twice.
    compare("house:greedy house:greedy").succeeded().printed("every set was a draw");
}

#[test]
fn compare_takes_no_evidence_from_repeats_of_one_set() {
    let place = Place::new();
    place.write("setup.json", SHORT_2016);
    place.write("painter/run.sh", "echo 0; yes '0 1 0'");
    place.write("sitter/run.sh", "echo 0; yes '0 0'");
    let compare = "compare samurai3x3-2016 painter sitter --margin 200 --setup setup.json";
    let ended = place.run(compare).succeeded().printed("undecided: every set was the same");
    ended.printed("painter won 8, drew 0 and lost 0 of 8 sets");
}

#[test]
fn compare_tells_how_to_see_a_disqualification_again() {
    let place = Place::new();
    place.write("setup.json", SHORT_2016);
    place.write("flaky/run.sh", "[ $((SHIAI_SEED % 7)) = 3 ] && echo x$SHIAI_SEED; exec yes 0");
    let compare = "compare samurai3x3-2016 flaky house:greedy --margin 50 --setup setup.json";
    let report = place.run(compare).succeeded().printed("first with bad-reply as side").stdout;
    let arguments = report.split_once("`shiai play` these: ").unwrap().1;
    let game = place.run(&format!("play samurai3x3-2016 {arguments} --setup setup.json"));
    game.succeeded().printed("bad-reply");

    place.write("flaky/compile.sh", "exit 1");
    place.run(compare).exited(1).said("flaky cannot be built");
}
