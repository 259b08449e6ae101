//! `rerun`.

use serde_json::{Value, json};

use super::{DICE, SEEDED, digest, play_cup, write_cup};
use crate::rig::Place;

/// The report of a rerun that differs.
fn differences(place: &Place, arguments: &str) -> Value {
    let ended = place.run(&format!("rerun {arguments} --json")).exited(1).said("differs");
    serde_json::from_str(&ended.stdout).unwrap()
}

#[test]
fn deterministic_programs_give_the_same_games_whole_or_in_part() {
    let place = Place::new();
    place.write("entry-0/compile.sh", "echo built > mark");
    let standings = play_cup(&place, 12, 3, &[("piyo", SEEDED)]);
    place.run("export --state state --out cup.zip --programs").succeeded();
    let rerun = |arguments: &str| place.run(&format!("rerun {arguments}"));
    let whole = || rerun("cup.zip --state whole").succeeded().printed("identical: 6 games");
    whole().printed(digest(&standings));
    whole().said("resuming cup");
    rerun("state --state part --section 0,2 --rebuild").succeeded().printed("identical: 4 games");
    rerun("state --state one --section 2 --table 1").succeeded().printed("identical: 1 game\n");
    assert_eq!(place.games("--state one")[0]["seats"], place.games("--state state")[5]["seats"]);

    rerun("state --state new --section 1,9").exited(2).said("there is no section 9");
    rerun("state --state new --section 1 --table 2").exited(2).said("the tables 0 to 1");
    rerun("state --state new --section 2-1").exited(2).said("a range such as 5-9");
    rerun("state --state one --section 1").exited(2).said("--as, or a new state folder");
    rerun("state --state state").exited(2).said("the original's own folder");
    rerun("state").exited(2).said("--state DIR or --coordinator URL");
    assert_eq!(place.standings("--state state"), standings);
}

#[test]
fn with_the_same_tables_the_one_random_entrant_is_named_alone() {
    let place = Place::new();
    play_cup(&place, 12, 3, &[("dice", DICE), ("piyo", SEEDED)]);
    let report = differences(&place, "state --state same --same-tables");
    let culprit = json!({"name": "dice", "games": 3, "diverged_first": 3, "causes": {"answer": 3}});
    assert_eq!((&report["entrants"], &report["games"]), (&json!([culprit]), &json!(6)));

    let first = &report["divergences"][0];
    let original = &place.games("--state state")[first["table"].as_u64().unwrap() as usize];
    assert_eq!(original["seats"][first["seat"].as_u64().unwrap() as usize]["name"], "dice");
    let whole = place.run("rerun state --state whole").exited(1).said("--same-tables");
    let (table, turn) = (&first["table"], &first["turn"]);
    whole
        .printed(&format!("first divergence: section 0 table {table}, turn {turn}: dice as"))
        .printed("a different answer to the same input")
        .printed(&format!("original: {}", first["original"]["reply"]));
}

#[test]
fn a_reply_that_came_only_once_is_put_down_to_timing() {
    let place = Place::new();
    let file = write_cup(&place, 6, 1, &[("moody", "[ -e /opt/mood/sleepy ] && sleep 600")]);
    // The others need well under a millisecond, and what the host takes is not counted.
    place.write("cup.toml", file.replace("turn_ms = 60000", "turn_ms = 3000"));
    place.write("mood/awake", "");
    let flags = format!("--read-only {}:/opt/mood", place.path("mood").display());
    place.run(&format!("run cup.toml --state state {flags}")).succeeded();
    place.write("mood/sleepy", "");

    let report = differences(&place, &format!("state --state again {flags}"));
    let first = &report["divergences"][0];
    assert_eq!((&first["entrant"], &first["cause"]), (&json!("moody"), &json!("timing")));
    assert_eq!(first["original"]["reply"], "0");
    assert_eq!(first["rerun"]["verdict"], "timeout");
}

#[test]
fn other_seeds_give_each_entrants_range_of_ranks() {
    let place = Place::new();
    let standings = play_cup(&place, 12, 1, &[]);
    let report = place.run("rerun state --state luck --seeds 3 --json").json();
    let others = [1, 2, 3].map(|seed| place.standings(&format!("--state luck cup-seed-{seed}")));
    let mut digests: Vec<_> = others.iter().chain([&standings]).map(digest).collect();
    digests.sort_unstable();
    digests.dedup();
    assert_eq!(digests.len(), 4);

    let entrants = report["entrants"].as_array().unwrap();
    assert_eq!(entrants.len(), 12);
    for (entrant, original) in entrants.iter().zip(standings["standings"].as_array().unwrap()) {
        let lines = others.each_ref().map(|other| {
            let mut lines = other["standings"].as_array().unwrap().iter();
            lines.find(|line| line["name"] == original["name"]).unwrap()
        });
        let mut ranks = lines.map(|line| line["rank"].as_u64().unwrap());
        ranks.sort_unstable();
        assert_eq!(json!([entrant["best"], entrant["median"], entrant["worst"]]), json!(ranks));
        assert_eq!(entrant["qualified"], lines.iter().filter(|it| it["qualifies"] == true).count());
        assert_eq!(entrant["rank"], original["rank"]);
    }
    place.run("rerun state --state luck --seeds 3").succeeded().printed(" of 3  qualifies");
}

#[test]
fn a_cluster_reruns_and_rewinds_beside_the_original() {
    let place = Place::new();
    write_cup(&place, 6, 2, &[("piyo", SEEDED)]);
    let (_coordinator, url) = place.coordinator("--state served");
    let served = format!("--coordinator {url}");
    let _worker = place.start(&format!("worker {served} --slots 1"));
    place.run(&format!("submit cup.toml {served} --wait")).succeeded();
    let standings = place.standings(&served);

    place.run(&format!("rerun {url} {served}")).succeeded().printed("identical: 2 games");
    assert_eq!(digest(&place.standings(&format!("{served} cup-rerun"))), digest(&standings));
    let rewind = format!("rewind {url} cup {served} --section 1 --withdraw piyo --reason upheld");
    place.run(&rewind).succeeded().printed("withdrawn");
    place.run(&format!("verify {url} cup-rewound")).succeeded().printed("piyo is withdrawn");
    assert_eq!(place.standings(&format!("{served} cup")), standings);
}
