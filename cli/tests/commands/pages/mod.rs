//! The web pages, in a real browser, and the API behind them.

mod formats;
mod live;
mod replays;
mod secrets;

use std::net::SocketAddr;

use serde_json::Value;

use crate::rig::{Browser, Place, Running, get, passer, tournament};

/// Writes `cup.toml`, with house players and one entrant that runs `prelude` and `each_turn`.
fn write_cup(place: &Place, sections: u32, name: &str, prelude: &str, each_turn: &str) {
    place.write("entry/run.sh", passer(prelude, each_turn));
    let entrant = format!("[[entrant]]\nname = {}\nprogram = \"entry\"\n", Value::from(name));
    let file = tournament("cup", 11, sections).replace("60000", "600000");
    place.write("cup.toml", file.replace("[rules]", "qualifiers = 2\n[rules]") + &entrant);
}

/// A short tournament of house players at Dig Here.
fn diggers(format: &str, entrants: usize) -> String {
    let entrant = |number| {
        let kind = ["greedy", "random"][number % 2];
        format!("[[entrant]]\nname = \"{kind}-{number}\"\nprogram = \"house:{kind}\"\n")
    };
    format!(
        "name = \"dig\"\ngame = \"dighere-2019\"\nseed = 2019\n[format]\nkind = \"{format}\"\n\
         [rules]\nsteps = 20\nthink_ms = 600000\n{}",
        (0..entrants).map(entrant).collect::<String>()
    )
}

/// Starts `shiai view`, and returns it with its URL.
fn view(place: &Place, arguments: &str) -> (Running, String) {
    let server = place.start(&format!("view {arguments}"));
    let url = server.pages();
    (server, url)
}

fn address(url: &str) -> SocketAddr {
    url.trim_start_matches("http://").trim_end_matches('/').parse().unwrap()
}

#[track_caller]
fn api(url: &str, path: &str) -> Value {
    let (status, body) = get(address(url), &format!("/api/{path}"));
    assert_eq!(status, 200, "{path}: {body}");
    serde_json::from_str(&body).unwrap()
}

/// Of the only tournament.
fn id(url: &str) -> String {
    api(url, "index.json")["tournaments"][0]["id"].as_str().unwrap().into()
}

fn numbers(browser: &Browser, selector: &str) -> Vec<i64> {
    let number = |text: &String| text.replace(',', "").replace('−', "-").parse().unwrap();
    browser.texts(selector).iter().map(number).collect()
}

/// The names and totals on the leaderboard.
fn shown(browser: &Browser) -> Vec<(String, i64)> {
    browser.texts(".leaderboard .name").into_iter().zip(numbers(browser, "td.total")).collect()
}

/// The same, as `shiai standings` has them.
fn official(place: &Place, source: &str) -> Vec<(String, i64)> {
    let line = |it: &Value| (it["name"].as_str().unwrap().into(), it["total"].as_i64().unwrap());
    place.standings(source)["standings"].as_array().unwrap().iter().map(line).collect()
}
