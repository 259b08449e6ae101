//! `rewind`.

use std::fs;

use serde_json::{Value, json};

use super::{DICE, SEEDED, digest, play_cup};
use crate::rig::{Place, passer};

/// With every reply's times, which tell a game that was kept from one that was played again.
fn records(place: &Place, state: &str) -> Vec<Value> {
    let games = place.games(&format!("--state {state} --records"));
    games.into_iter().map(|mut game| game["record"].take()).collect()
}

fn line<'a>(lines: &'a Value, name: &str) -> &'a Value {
    lines.as_array().unwrap().iter().find(|line| line["name"] == name).unwrap()
}

#[test]
fn an_entrant_is_withdrawn_and_another_replaced_and_the_original_stays() {
    let place = Place::new();
    let standings = play_cup(&place, 6, 3, &[("piyo", SEEDED), ("idler", ":")]);
    let (before, stored) =
        (records(&place, "state"), || fs::read(place.path("state/journal.sqlite")));
    let bytes = stored().unwrap();

    let withdrawal = "rewind state --state out --section 1 --withdraw piyo --reason 盗作 --json";
    let report = place.run(withdrawal).json();
    assert_eq!(report["parent"], json!({"name": "cup", "digest": digest(&standings)}));
    assert_eq!(report["reused_games"], 1);
    let (piyo, now) = (line(&report["changes"], "piyo"), place.standings("--state out"));
    assert_eq!(piyo["before"]["total"], line(&standings["standings"], "piyo")["total"]);
    assert_eq!((&piyo["after"]["rank"], &piyo["after"]["withdrawn"]), (&json!(6), &json!(true)));
    assert_eq!(line(&now["standings"], "piyo")["games"], 1);
    let after = records(&place, "out");
    assert!(after[0] == before[0] && after[1] != before[1]);

    place.write("mended/compile.sh", "echo 1 > order");
    place.write("mended/run.sh", passer("read -r order < order", "printf '%s ' $order"));
    let replacement = "rewind out --state mended-state --section 2 --replace idler mended";
    let replaced = place.run(&format!("{replacement} --reason 'wrong file' --as final"));
    replaced.succeeded().printed("2 games reused").printed("idler runs sha256:");
    let (last, game) =
        (records(&place, "mended-state"), place.games("--state mended-state").remove(2));
    assert_eq!(last[..2], after[..2]);
    let seat = game["seats"].as_array().unwrap().iter().position(|seat| seat["name"] == "idler");
    let mut turns = last[2]["turns"].as_array().unwrap().iter();
    assert_eq!(turns.rfind(|turn| turn[0] == seat.unwrap()).unwrap()[1], "1 0");

    place.run("export --state mended-state --out final.zip --programs").succeeded();
    place.run("verify final.zip").succeeded().printed("reason: 盗作").printed("reason: wrong file");
    place.run("rerun final.zip --state again").succeeded().printed("identical: 3 games");
    assert_eq!(stored().unwrap(), bytes);

    place.write("mended/compile.sh", "exit 1");
    let again =
        |flags: &str| place.run(&format!("rewind out --replace piyo mended --reason why {flags}"));
    again("--section 0 --state new").exited(2).said("piyo is withdrawn from a later section");
    again("--section 1 --state out/new").exited(2).said("or one inside it");
    again("--section 1 --state new")
        .succeeded()
        .printed("reinstated")
        .said("piyo plays as build-failed");
}

#[test]
fn one_game_is_played_again_and_its_neighbour_is_kept() {
    let place = Place::new();
    let standings = play_cup(&place, 12, 2, &[("dice", DICE)]);
    let has_dice = |game: &Value| game["seats"].to_string().contains("dice");
    let table = place.games("--state state --section 1").iter().position(has_dice).unwrap();
    let rewind = format!("rewind state --state out --section 1 --replay {table} --reason outage");
    place.run(&rewind).succeeded().printed("3 games reused");
    let (before, after) = (records(&place, "state"), records(&place, "out"));
    let changed: Vec<_> = (0..4).filter(|&game| before[game] != after[game]).collect();
    assert_eq!(changed, [2 + table]);
    let verified = place.run("verify out --json").json();
    assert_eq!(verified["amendments"][0]["parent"]["digest"], standings["digest"]);
    assert_ne!(verified["digest"], standings["digest"]);

    for (arguments, words) in [
        ("--section 2 --replay 0 --reason why", "there is no section 2"),
        ("--section 1 --replay 2 --reason why", "there is no section 1 table 2"),
        ("--section 1 --withdraw dise --reason why", "did you mean \"dice\"?"),
        ("--section 1 --withdraw dice --reason ' '", "needs a reason"),
        ("--section 1 --replace dice entry-0 --reason why", "runs this very program already"),
        ("--section 1 --replace dice nowhere --reason why", "nowhere"),
        ("--section 1 --withdraw dice --replace dice house:idle --reason why", "changed twice"),
        ("--section 1 --replay 0 --replay 0 --reason why", "named twice"),
        ("--section 1 --reason why", "--withdraw"),
    ] {
        place.run(&format!("rewind state --state new {arguments}")).exited(2).said(words);
    }
    assert!(!place.path("new").exists());
}
