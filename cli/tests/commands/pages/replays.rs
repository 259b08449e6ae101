//! The replay of each game.

use fantoccini::key::Key;
use serde_json::{Value, json};

use super::{api, numbers, view, write_cup};
use crate::rig::{Browser, GAME, GENEROUS, Place, repository, until};

const SCORES: &str = ".player b";

fn position(browser: &Browser) -> u64 {
    browser.see(".moment", "");
    browser.run("return document.querySelector('[type=range]').valueAsNumber").as_u64().unwrap()
}

/// Plays a game into `game.json`, and returns its scores.
fn play(place: &Place, arguments: &str, setup: Value) -> Vec<i64> {
    place.write("setup.json", setup.to_string());
    let line = format!("play {arguments} --setup setup.json --seed 5 --out game.json --json");
    serde_json::from_value(place.run(&line).json()["scores"].take()).unwrap()
}

/// Opens a file of one game, and steps through it with the keyboard.
fn step_to_the_end(place: &Place, browser: &Browser, file: &str) -> Value {
    let (_server, url) = view(place, file);
    let game = api(&url, "game.json");
    let steps = game["frames"].as_array().unwrap().len() - 1;
    browser.open(&url);
    browser.see(".moment", "Start");
    browser.press(&Key::Right.repeat(steps - 1));
    assert!(!browser.see(".moment", "Turn ").contains("the end"));
    browser.press(&Key::Right);
    browser.see(".moment", "the end");
    game
}

#[test]
fn each_game_is_stepped_to_its_recorded_score() {
    let (place, browser) = (Place::new(), Browser::start());
    let drawn = |selector: &str| browser.texts(&format!(".stage {selector}")).len() as i64;
    let armies = json!({"turns": 24, "turn_ms": 60_000, "ack_ms": 60_000});
    for (game, players, setup) in [
        (GAME, 6, armies.clone()),
        ("samurai3x3-2016", 2, armies),
        ("dighere-2019", 2, json!({"steps": 30, "think_ms": 600_000})),
        ("samurai-dogs-2011", 4, json!({"turns": 12, "order_ms": 60_000})),
    ] {
        let programs = " house:greedy house:random".repeat(players / 2);
        let scores = play(&place, &format!("{game}{programs}"), setup);
        assert!(scores.iter().any(|&score| score > 0), "{game}");
        let page = step_to_the_end(&place, &browser, "game.json");
        assert_eq!(numbers(&browser, SCORES), scores, "{game}");
        match game {
            "dighere-2019" => assert!(drawn(".hole") > 0 && drawn(".hidden-treasure") > 0),
            "samurai-dogs-2011" => assert!(drawn(".wall") >= 64 && drawn(".piece") == 8),
            // The board itself shows the score, in cells.
            _ => {
                let players = page["players"].as_array().unwrap().iter();
                let cells: i64 = players.map(|it| it["occupation_points"].as_i64().unwrap()).sum();
                assert_eq!(drawn(".land"), cells, "{game}");
            }
        }
        if game != "samurai-dogs-2011" {
            place.write("official.log", place.run("show game.json --log").succeeded().stdout);
            step_to_the_end(&place, &browser, "official.log");
            assert_eq!(numbers(&browser, SCORES), scores, "the log of {game}");
        }
    }
}

#[test]
fn an_own_game_is_stepped_through_its_referees_frames() {
    let (place, browser) = (Place::new(), Browser::start());
    // Its referee sets the clocks, so the test takes whatever came of them.
    let folder = repository("examples/own-game").display().to_string();
    let line = format!("referee:{folder}/referee {folder}/players/dice {folder}/players/one-up");
    let scores = play(&place, &line, json!({"referee_ms": 600_000}));
    step_to_the_end(&place, &browser, "game.json");
    assert_eq!(numbers(&browser, SCORES), scores);
    let saved = place.run("show game.json --json").json();
    let last = saved["record"]["frames"].as_array().unwrap().last().unwrap();
    assert_eq!(browser.texts("pre.text"), [last[1].as_str().unwrap()]);
}

#[test]
fn a_replay_plays_pauses_scrubs_and_links_to_a_turn_in_one_sides_fog() {
    let (place, browser) = (Place::new(), Browser::start());
    let setup = serde_json::from_str(GENEROUS).unwrap();
    play(&place, &format!("{GAME}{}", " house:greedy".repeat(6)), setup);
    let (_server, url) = view(&place, "game.json");
    let drawn = |selector: &str| browser.texts(&format!(".stage {selector}")).len();
    browser.open(&url);
    assert_eq!((position(&browser), drawn(".piece"), drawn(".fog")), (0, 6, 0));
    browser.press("f");
    // The armies start out of each other's sight.
    assert_eq!((drawn(".piece .side-0"), drawn(".piece .side-1")), (3, 0));
    assert!(drawn(".fog") > 0);

    browser.press("+++ ");
    browser.see(".moment", "Turn 23: the end");
    assert_eq!(browser.run("return document.querySelector('select').value"), "8");
    browser.press("-----  ");
    assert_eq!(drawn("[aria-label=Play]"), 1);
    // A click lands on the middle of the slider.
    browser.click("[type=range]", "");
    assert_eq!(position(&browser), 15);
    browser.click("[aria-label='Step back']", "");
    assert_eq!(position(&browser), 14);

    let board = || browser.run("return document.querySelector('.stage .board').outerHTML");
    let link = until("the address", || {
        let link = browser.run("return location.href").as_str()?.to_owned();
        link.ends_with("?turn=7&side=0").then_some(link)
    });
    let fog = drawn(".fog");
    assert!(board().as_str().unwrap().contains("struck"));
    browser.open(&link);
    assert_eq!((position(&browser), drawn(".fog")), (14, fog));
}

#[test]
fn an_entrants_disqualification_leads_to_that_turn_of_the_replay() {
    let (place, browser) = (Place::new(), Browser::start());
    write_cup(&place, 2, "piyo", "n=0", "n=$((n + 1)); [ $n = 3 ] && exit 7");
    place.run("run cup.toml --state state").succeeded();
    let game = place.games("--state state --entrant piyo --records").remove(1);
    let seat = game["seats"].as_array().unwrap().iter().position(|seat| seat["name"] == "piyo");
    let turns = game["record"]["turns"].as_array().unwrap();
    let fatal = turns.iter().rposition(|turn| turn[0] == seat.unwrap()).unwrap();
    let reason = game["seats"][seat.unwrap()]["reason"].as_str().unwrap();

    let (_server, url) = view(&place, "state");
    browser.open(&url);
    browser.click(".leaderboard .name", "piyo");
    browser.see(".tiles div", "Disqualifications2");
    browser.see(".faults", reason);
    browser.see(".card", "4 replies in its last 2 games");
    browser.click(".faults a", "Section 1,");
    // Six greetings come before turn 0.
    browser.see(".moment", &format!("Turn {}", fatal - 6));
    assert_eq!(position(&browser), fatal as u64 + 1);
    browser.see(".orders .now", "exited");
    browser.see(".faults .now", reason);
    assert_eq!(browser.texts(".stage .figure.out").len(), 1);
    browser.press(&Key::Left);
    assert_eq!(browser.texts(".stage .figure.out").len(), 0);
}
