//! The cross table and the bracket.

use std::collections::HashMap;

use super::{diggers, numbers, official, shown, view};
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
    assert_eq!(browser.texts(".match.empty"), ["Bye"; 3]);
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
