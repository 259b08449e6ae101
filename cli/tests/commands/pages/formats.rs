//! The cross table and the bracket.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::{api, diggers, id, numbers, official, shown, view};
use crate::rig::{Browser, Place};

/// What each entrant scored against each other one.
fn sums(place: &Place) -> HashMap<(String, String), i64> {
    let mut sums = HashMap::new();
    for game in place.games("--state state") {
        let name = |seat: usize| game["seats"][seat]["name"].as_str().unwrap().to_owned();
        for (own, other) in [(0, 1), (1, 0)] {
            let score = game["seats"][own]["score"].as_i64().unwrap();
            *sums.entry((name(own), name(other))).or_default() += score;
        }
    }
    sums
}

#[test]
fn a_round_robins_archive_has_a_cross_table_and_ratings() {
    let (place, browser) = (Place::new(), Browser::start());
    place.write("dig.toml", diggers("round-robin", 4));
    place.run("run dig.toml --state state").succeeded();
    place.run("export --state state --out dig.zip").succeeded();
    let (_server, url) = view(&place, "dig.zip");
    browser.open(&url);
    browser.see("th", "Elo");
    let (standings, sums) = (official(&place, "--state state"), sums(&place));
    assert_eq!(shown(&browser), standings);
    browser.see(".digest", place.standings("--state state")["digest"].as_str().unwrap());

    browser.click(".tabs a", "Cross table");
    browser.see(".cross", "");
    let names = || standings.iter().map(|(name, _)| name.clone());
    let pairs =
        names().flat_map(|a| names().map(move |b| ((a.clone(), b.clone()), (b, a.clone()))));
    let cell = |(own, other)| Some(format!("{}–{}", sums.get(&own)?, sums.get(&other)?));
    assert_eq!(browser.texts(".cross small"), pairs.filter_map(cell).collect::<Vec<_>>());
    browser.click(".cross td a", "");
    browser.see(".scores", &standings[0].0);
}

#[test]
fn a_knockout_has_a_bracket_with_byes_and_a_third_place() {
    let (place, browser) = (Place::new(), Browser::start());
    place.write("dig.toml", diggers("knockout", 5).replace("[rules]", "replays = 0\n[rules]"));
    place.run("run dig.toml --state state").succeeded();
    let (_server, url) = view(&place, "state");
    browser.open(&url);
    browser.click(".tabs a", "Bracket");
    browser.see(".bracket", "");
    assert_eq!(browser.texts(".round > h2"), ["Quarter-finals", "Semi-finals", "Final"]);
    assert_eq!(browser.texts(".match.empty"), ["Bye: greedy-0", "Bye: greedy-2", "Bye: random-1"]);
    let (standings, sums) = (official(&place, "--state state"), sums(&place));
    let placed = |places: [usize; 2]| places.map(|place| standings[place].0.clone());
    assert_eq!(browser.texts(".round:last-child .won .name"), placed([0, 2]));
    assert_eq!(browser.texts(".round:last-child .lost .name"), placed([1, 3]));
    let names = browser.texts(".match .name");
    let both =
        |pair: &[String]| [0, 1].map(|own| sums[&(pair[own].clone(), pair[1 - own].clone())]);
    let expected: Vec<i64> = names.chunks(2).flat_map(both).collect();
    assert_eq!(numbers(&browser, ".match .number"), expected);
}

#[test]
fn a_withdrawal_leaves_the_earlier_winners_and_ranks_as_they_were() {
    let place = Place::new();
    place.write("dig.toml", diggers("knockout", 8).replace("[rules]", "replays = 0\n[rules]"));
    place.run("run dig.toml --state state").succeeded();
    let pages = |state: &str| {
        let (_server, url) = view(&place, state);
        ["bracket", "entrants/0"].map(|page| api(&url, &format!("{}/{page}.json", id(&url))))
    };
    let [bracket, entrant] = pages("state");
    assert_eq!(bracket["rounds"][0][0]["winner"], 0);
    place.run("rewind state --state out --section 2 --withdraw greedy-0 --reason why").succeeded();
    let [rewound, withdrawn] = pages("out");
    assert_eq!(rewound["rounds"][0], bracket["rounds"][0]);
    // It is withdrawn from the final, so its opponent in the semi-final goes on.
    assert_eq!(rewound["rounds"][1][0]["winner"], rewound["rounds"][1][0]["entrants"][1]["id"]);
    assert_eq!(rewound["rounds"][2][1]["entrants"][0]["name"], "stand-in for greedy-0");
    assert_eq!(withdrawn["history"]["ranks"][0], entrant["history"]["ranks"][0]);
    assert_eq!(withdrawn["history"]["ranks"][2], 8);
}

#[test]
fn forfeits_show_in_the_cross_table_and_a_line_drawn_by_lot_has_the_qualifiers_above_it() {
    let (place, browser) = (Place::new(), Browser::start());
    let entrant =
        |(name, program)| format!("[[entrant]]\nname = '{name}'\nprogram = '{program}'\n");
    let idlers = ["a", "b", "c", "d", "e"].map(|name| (name, "house:idle"));
    let entrants: String = idlers.into_iter().chain([("out", "out")]).map(entrant).collect();
    place.write("out/run.sh", "exit");
    let head = "name = 'cup'\ngame = 'samurai3x3-2016'\n[format]\nkind = 'round-robin'\n\
        qualifiers = 2\n[rules]\nturns = 12\nturn_ms = 60000\nack_ms = 60000\n";
    place.write("cup.toml", format!("{head}{entrants}"));
    place.run("run cup.toml --state state").succeeded();
    let mut lines = place.standings("--state state")["standings"].take();
    let lines = lines.as_array_mut().unwrap();
    assert!(!lines[..2].iter().all(|line| line["qualifies"] == true), "the lot must show");
    lines.retain(|line| line["qualifies"] == true);

    let (_server, url) = view(&place, "state");
    browser.open(&url);
    browser.see(".cut", "drawn by lot");
    let above = json!(browser.texts("tr:has(~ .cut) .name"));
    assert_eq!(above, lines.iter().map(|line| line["name"].clone()).collect::<Value>());
    browser.click(".tabs a", "Cross table");
    browser.see(".cross", "");
    // All scores are level, so only the forfeit makes these losses.
    assert_eq!(browser.texts(".cross tr:last-child .loss").len(), 5);
    assert_eq!(numbers(&browser, ".cross .points"), [5, 5, 5, 5, 5, 0]);

    browser.click(".tabs a", "Games");
    browser.see(".table", "Table 0");
    browser.type_into("input", &fantoccini::key::Key::Down);
    browser.see(".toolbar", "Stage 4");
    assert_eq!(browser.run("return document.activeElement.value"), "3");
}
