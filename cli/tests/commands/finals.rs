//! Each format from its file to `verify`, and finals that follow an earlier round.

use serde_json::Value;

use crate::rig::{Place, alter};

/// Each game with rules that make it short, and its clocks generous.
const OF_2011: [&str; 2] = ["samurai-dogs-2011", "turns = 12\norder_ms = 60000"];
const OF_2015: [&str; 2] = ["samurai3x3-2015", "turns = 12\nturn_ms = 60000\nack_ms = 60000"];
const OF_2016: [&str; 2] = ["samurai3x3-2016", "turns = 12\nturn_ms = 60000\nack_ms = 60000"];
const OF_2019: [&str; 2] = ["dighere-2019", "steps = 6\nthink_ms = 600000"];

fn file([game, rules]: [&str; 2], format: &str, entrants: usize) -> String {
    let entrants = (0..entrants).zip(["greedy", "random"].iter().cycle());
    let entrants: String = entrants
        .map(|(number, kind)| {
            format!("[[entrant]]\nname = 'e{number}'\nprogram = 'house:{kind}'\n")
        })
        .collect();
    format!(
        "name = 'cup'\ngame = '{game}'\nseed = 7\n[rules]\n{rules}\n[format]\n{format}\n{entrants}"
    )
}

/// Plays and verifies a tournament file in the state folder `state`, and returns its standings.
fn play(place: &Place, state: &str, file: &str) -> Value {
    place.write(&format!("{state}.toml"), file);
    place.run(&format!("run {state}.toml --state {state}")).succeeded();
    let standings = place.standings(&format!("--state {state}"));
    assert_eq!(standings["finished"], true);
    let digest = standings["digest"].as_str().unwrap();
    place.run(&format!("verify {state} --digest {digest}")).succeeded();
    assert!(lines(&standings).iter().all(|line| line["disqualifications"] == 0), "{standings}");
    standings
}

fn lines(standings: &Value) -> &[Value] {
    standings["standings"].as_array().unwrap()
}

fn names(lines: &[Value]) -> Vec<&str> {
    lines.iter().map(|line| line["name"].as_str().unwrap()).collect()
}

#[test]
fn a_final_takes_the_best_and_the_picks_from_a_state_folder_or_an_archive() {
    let place = Place::new();
    // One real program, so that a bundle must be carried over. It passes in every turn.
    place.write("passer/run.sh", "yes 0\n");
    let passer = "[[entrant]]\nname = 'passer'\nprogram = 'passer'\n";
    let format = "kind = 'round-robin'\nqualifiers = 2\ntie_breaks = ['difference', 'lot']";
    let prelim = play(&place, "prelim", &(file(OF_2016, format, 3) + passer));
    let ranked = names(lines(&prelim));
    assert_eq!(ranked[3], "passer");
    std::fs::remove_dir_all(place.path("passer")).unwrap();

    let final_from = |from: &str| {
        let format =
            format!("kind = 'knockout'\n[[qualified]]\nfrom = '{from}'\npicks = ['passer']");
        file(OF_2016, &format, 0)
    };
    let from_folder = play(&place, "final", &final_from("prelim"));
    let seated = |game: &Value| names(game["seats"].as_array().unwrap()).join(" ");
    let games = place.games("--state final");
    // The best has a bye.
    assert_eq!(seated(&games[0]), format!("passer {}", ranked[1]));
    assert_eq!(seated(&games[2]), format!("{} {}", ranked[0], ranked[1]));
    assert_eq!((games.len(), lines(&from_folder).len()), (4, 3));

    place.run("export --state prelim --programs --out whole.shiai").succeeded();
    assert_eq!(play(&place, "again", &final_from("whole.shiai"))["digest"], from_folder["digest"]);

    place.run("export --state prelim --out public.shiai").succeeded();
    place.write("public.toml", final_from("public.shiai"));
    place.run("run public.toml --state public").exited(2).said("or give passer a program");

    place.run("rerun prelim --state part --section 0").succeeded();
    place.write("part.toml", final_from("part"));
    place
        .run("run part.toml --state new")
        .exited(2)
        .said("a rerun of cup, with standings of its own");
    alter(&place, "whole.shiai", "forged.shiai", |game| {
        game["result"]["scores"][0]["occupation"] = 225.into()
    });
    place.write("forged.toml", final_from("forged.shiai"));
    place.run("run forged.toml --state new").exited(2).said("section 0 table");
}

/// `first` is how many games the first section has.
fn check(game: [&str; 2], format: &str, entrants: usize, listed: usize, first: usize) {
    let place = Place::new();
    assert_eq!(lines(&play(&place, "cup", &file(game, format, entrants))).len(), listed);
    let games = place.games("--state cup");
    assert_eq!(games.iter().filter(|game| game["section"] == 0).count(), first);
}

#[test]
fn sections_of_four_run_and_verify() {
    check(OF_2011, "kind = 'sections'\nsections = 2", 5, 8, 2);
}

#[test]
fn a_round_robin_in_two_tiers_runs_and_verifies() {
    check(OF_2019, "kind = 'round-robin'\ngroups = 2\nadvance = 1", 5, 6, 6);
}

#[test]
fn a_knockout_runs_and_verifies() {
    check(OF_2019, "kind = 'knockout'", 4, 4, 4);
}

#[test]
fn a_league_runs_and_verifies() {
    check(OF_2015, "kind = 'leagues'\ngroups = 1", 6, 6, 120);
}

#[test]
fn a_qualifier_runs_and_verifies() {
    check(OF_2011, "kind = 'qualifier'\ngames = 2", 3, 3, 3);
}

#[test]
fn tables_of_four_run_and_verify() {
    check(OF_2011, "kind = 'tables'\ntables = 2\nfinal_games = 2", 7, 7, 2);
}
