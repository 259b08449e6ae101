//! What an organiser does to a running cluster.

use redis::Commands;
use serde_json::json;

use super::props::{Cup, GAMES, PATIENT, SECTIONS};
use crate::rig::{Redis, tournament, until};

#[test]
fn a_paused_tournament_counts_its_game_in_progress_and_stays_paused_across_a_restart() {
    let mut cup = Cup::new(1);
    let leader = cup.coordinator(0, PATIENT);
    cup.run("status").succeeded().printed("no tournaments").printed("no workers");
    let _worker = cup.worker("only", "");
    cup.play_to_the_middle();
    let played = cup.count("games_played");
    let status = cup.run("status").succeeded().stdout;
    let status = status.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(status.contains(&format!("cup running 2/{SECTIONS} {played}/{GAMES} 1 0")), "{status}");
    assert!(status.contains(&format!("only ready 1/1 {} 0", played + 1)), "{status}");

    cup.run("pause").succeeded().printed("cup is paused");
    cup.release("only");
    until("the game to count", || (cup.count("games_played") > played).then_some(()));
    drop(leader);
    let _leader = cup.coordinator(0, PATIENT);
    until("the worker", || (cup.status()["workers"][0]["state"] == "ready").then_some(()));
    let progress = cup.progress();
    assert_eq!((&progress["state"], &progress["jobs_running"]), (&json!("paused"), &json!(0)));
    assert_eq!(progress["games_played"], played + 1);

    cup.run("resume cup").succeeded().printed("cup is running");
    cup.finish();
    cup.run("pause").exited(1).said("the tournament \"cup\" has finished");
    cup.run("delete cup").succeeded().printed("cup is deleted");
    assert_eq!(cup.status()["tournaments"], json!([]));
}

#[test]
fn cancelling_frees_the_slot_and_deleting_frees_redis_and_the_name() {
    let (mut cup, redis) = (Cup::new(1), Redis::start());
    let flags = format!("{PATIENT} --redis {}", redis.url);
    let (leader, _worker) = (cup.coordinator(0, &flags), cup.worker("only", ""));
    cup.play_to_the_middle();
    let played = cup.count("games_played");
    cup.run("delete cup").exited(1).said("cancel it first");
    cup.run("cancel").exited(2).said("must be named");
    cup.run("cancel cap").exited(2).said("there is no tournament \"cap\"").said("found: cup");
    cup.run("cancel cup").succeeded().printed("cup is cancelled");
    cup.run("resume cup").exited(1).said("was cancelled");
    assert_eq!(cup.run("games --json").json_lines().len() as u64, played);

    // The gate stays shut, so this ends only if the held game was called off.
    cup.place.write("short.toml", tournament("short", 6, 1));
    cup.run("submit short.toml --wait").succeeded().printed("short: finished");

    let keys = || redis.connect().keys::<_, Vec<String>>("*cup*").unwrap();
    assert!(!keys().is_empty());
    cup.run("delete cup").succeeded();
    assert_eq!(keys(), [""; 0]);
    drop(leader);
    let _leader = cup.coordinator(0, &flags);
    cup.run("status cup").exited(2).said("there is no tournament \"cup\"");
    cup.submit();
    cup.finish_in(&redis);
    assert_eq!(cup.count("lost_events"), 0);
}

#[test]
fn two_tournaments_take_turns_on_one_slot() {
    let mut cup = Cup::new(1);
    let _leader = cup.coordinator(0, PATIENT);
    cup.place.write("big.toml", tournament("big", 60, 100));
    cup.run("submit big.toml").succeeded();
    cup.submit();
    let _worker = cup.worker("only", "");
    cup.hold_after(3);
    let status = cup.status();
    let [big, small] = [0, 1].map(|at| status["tournaments"][at]["games_played"].as_u64().unwrap());
    // The cup has also had its build, and has the slot now.
    assert!(big.abs_diff(small + 2) <= 1, "{status}");
    cup.run("standings").exited(2).said("there are several tournaments");
    cup.finish();
}

#[test]
fn a_tournament_fills_the_slots_that_another_leaves_idle() {
    let mut cup = Cup::new(1);
    let (_leader, _workers) = (cup.coordinator(0, PATIENT), cup.workers());
    cup.play_to_the_middle();
    cup.place.write("short.toml", tournament("short", 12, 3));
    let short = cup.run("submit short.toml --wait").succeeded();
    assert_eq!(cup.count("sections_played"), 2);
    short.printed(cup.place.fault_free_digest("short.toml").as_str().unwrap());
    cup.finish();
}

#[test]
fn a_damaged_program_is_mended_by_submitting_again() {
    let mut cup = Cup::new(1);
    let file = std::fs::read_to_string(cup.place.path("cup.toml")).unwrap();
    cup.place.write("cup.toml", file + "[limits]\nattempts = 1\n");
    let leader = cup.coordinator(0, PATIENT);
    cup.submit();
    for blob in std::fs::read_dir(cup.place.path("state-0/blobs")).unwrap() {
        std::fs::write(blob.unwrap().path(), "damaged").unwrap();
    }
    let _worker = cup.worker("a", "");
    leader.process.await_log("which was damaged");
    let paused = until("a pause", || Some(cup.progress()).filter(|now| now["state"] == "paused"));
    assert!(paused["reason"].as_str().unwrap().contains("submit the tournament again"), "{paused}");
    cup.submit();
    cup.finish();
}
