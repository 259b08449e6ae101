//! Pages that follow a tournament while it is played.

use std::fs;

use nix::sys::signal::Signal;

use super::{address, api, numbers, official, shown, view, write_cup};
use crate::rig::{Browser, Place, Redis, own_address, tournament, until};

#[test]
fn the_leaderboard_follows_a_tournament_without_a_reload_and_through_a_restart() {
    let (place, browser) = (Place::new(), Browser::start());
    let (grpc, web) = (own_address(), own_address());
    let start = || {
        let line = format!("coordinator --listen {grpc} --web {web} --state state --failover 600");
        let coordinator = place.start(&line);
        coordinator.await_log("pages at ");
        coordinator
    };
    let (coordinator, source) = (start(), format!("--coordinator http://{grpc}"));
    browser.open(&format!("http://{web}/"));
    browser.see(".notice", "No tournament yet");
    browser.run("window.loadedOnce = true");

    // Far more than are played here.
    place.write("cup.toml", tournament("cup", 12, 10_000));
    place.run(&format!("submit cup.toml {source}")).succeeded();
    browser.see(".progress", "0 of 20,000 games");
    browser.see("td.total", "0");
    assert_eq!(numbers(&browser, "td.total"), [0; 12]);

    let worker = place.start(&format!("worker {source} --slots 1 --cache cache"));
    let mut sum = 0;
    for _ in 0..3 {
        let now = || numbers(&browser, "td.total").iter().sum::<i64>();
        sum = until("the totals to grow", || Some(now()).filter(|&now| now > sum));
    }
    browser.see(".progress", "live");
    browser.see(".progress", " left");
    browser.see(".leaderboard", "Qualifying line");
    until("a line for each leader", || (browser.texts("polyline").len() == 6).then_some(()));
    browser.click(".top a", "Cluster");
    browser.see("table", "worker 1ready");

    browser.click(".top a", "shiai");
    place.run(&format!("pause {source}")).succeeded();
    browser.see(".progress", "paused");
    drop((worker, coordinator));
    browser.see(".alert", "Reconnecting");
    assert_eq!(shown(&browser).len(), 12);

    let _coordinator = start();
    place.run(&format!("cancel cup {source}")).succeeded();
    browser.see(".progress", "cancelled");
    let standings = official(&place, &source);
    until("the last standings", || (shown(&browser) == standings).then_some(()));
    assert_eq!(browser.texts(".alert"), [""]);
    assert_eq!(browser.run("return window.loadedOnce"), true);
}

#[test]
fn run_prints_its_address_and_leaves_its_viewers_the_final_standings() {
    let (place, browser) = (Place::new(), Browser::start());
    write_cup(&place, 2, "侍ジャパン", "until [ -e /gate/open ]; do sleep 0.1; done", "");
    fs::create_dir(place.path("gate")).unwrap();
    let gate = place.path("gate").display().to_string();
    let run = place.start(&format!("run cup.toml --state state --read-only {gate}:/gate"));
    let url = run.pages();
    assert!(address(&url).ip().is_loopback());
    browser.open(&url);
    browser.see(".progress", "live");
    // In half-width letters.
    browser.type_into("input", "ｼﾞｬﾊﾟﾝ");
    browser.see(".leaderboard", "侍ジャパン");
    assert_eq!(browser.texts(".leaderboard .name"), ["侍ジャパン"]);

    place.write("gate/open", "");
    run.wait().succeeded();
    browser.see(".alert", "The tournament is over");
    let mut standings = official(&place, "--state state");
    standings.retain(|(name, _)| name == "侍ジャパン");
    assert_eq!(shown(&browser), standings);
    assert_eq!(browser.run("return document.activeElement.value"), "ｼﾞｬﾊﾟﾝ");
}

#[test]
fn an_address_that_cannot_be_served_stops_a_run_before_it_stores_anything() {
    let place = Place::new();
    place.write("cup.toml", tournament("cup", 6, 1));
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let run = |flags: &str| place.run(&format!("run cup.toml --state state {flags}"));
    run(&format!("--web {}", taken.local_addr().unwrap())).exited(1).said("in use");
    run("--web 8080").exited(2).said("like 127.0.0.1:8080");
    assert!(!place.path("state").exists());
    assert!(!run("--no-web").succeeded().stderr.contains("watch at"));
}

#[test]
fn a_standby_says_that_it_waits_and_view_follows_the_leader() {
    let (place, redis, browser) = (Place::new(), Redis::start(), Browser::start());
    let start = |state: &str| {
        let flags = format!("--redis {} --blobs blobs --web 127.0.0.1:0 --failover 60", redis.url);
        place.coordinator(&format!("--state {state} {flags}"))
    };
    let (leader, first) = start("first");
    place.write("cup.toml", tournament("cup", 6, 1));
    place.run(&format!("submit cup.toml --coordinator {first}")).succeeded();
    let (standby, second) = start("second");
    browser.open(&standby.await_log("pages at "));
    browser.see(".notice", "Waiting for the coordinator");
    let (_server, url) = view(&place, &format!("{first},{second}"));
    let state = || api(&url, "index.json")["tournaments"][0]["state"].take();
    assert_eq!(state(), "running");

    leader.signal(Signal::SIGTERM);
    leader.wait().succeeded();
    browser.see(".leaderboard .name", "random-00");
    place.run(&format!("cancel cup --coordinator {second}")).succeeded();
    until("the view to follow", || (state() == "cancelled").then_some(()));
}

#[test]
fn a_page_forgets_one_run_when_another_of_the_same_name_takes_its_address() {
    let (place, browser, web) = (Place::new(), Browser::start(), own_address());
    for (round, name) in ["rehearsal", "contest"].into_iter().enumerate() {
        let (coordinator, url) = place.coordinator(&format!("--state {name} --web {web}"));
        place.write("cup.toml", tournament("cup", 6, 1).replace("random-00", name));
        place.run(&format!("submit cup.toml --coordinator {url}")).succeeded();
        if round == 0 {
            browser.open(&coordinator.await_log("pages at "));
        }
        browser.see(".leaderboard .name", name);
    }
}
