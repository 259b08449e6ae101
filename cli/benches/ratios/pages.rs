//! What the web pages cost their viewers, and the tournament.

use std::io::{BufRead, BufReader, Read, Write, copy, sink};
use std::net::{SocketAddr, TcpStream};
use std::thread;

use serde_json::Value;

use crate::rig::{Browser, Place, own_address};
use crate::{median, median_pair, report, round, seconds};

/// Resolves to the milliseconds since the page was asked for, once a search has found its line.
const USABLE: &str = "return (async () => {
    const until = async (holds) => { while (!holds()) await new Promise(requestAnimationFrame); };
    const names = () => document.querySelectorAll('.leaderboard .name');
    await until(() => names().length >= 100);
    const search = document.querySelector('input');
    search.value = 'bot-5999';
    search.dispatchEvent(new Event('input'));
    await until(() => names().length === 1);
    return performance.now();
})()";

pub fn leaderboard() {
    let (place, browser) = (Place::new(), Browser::start());
    place.write("round.toml", round(6000, 3, "turns = 24"));
    place.run("run round.toml --state state").succeeded();
    let load = |url: &str| {
        browser.open(url);
        browser.run(USABLE).as_f64().unwrap()
    };
    let visits = [(); 5].map(|()| {
        let server = place.start("view state");
        [load(&server.pages()), load(&server.pages())]
    });
    for (visit, who) in ["a server's first visitor", "a later one"].into_iter().enumerate() {
        let ms = median(visits.map(|both| both[visit]));
        let what = format!("6,000 entrants, from the address to a search's result, for {who}");
        report(&what, format!("{ms:.0} ms"), "1,000 ms", ms < 1000.0);
    }
}

pub fn viewers() {
    const VIEWERS: usize = 200;
    let play = |viewers: usize| {
        let (place, web) = (Place::new(), own_address());
        place.write("round.toml", round(96, 15, ""));
        let mut fetched = Vec::new();
        let time = seconds(|| {
            let run = place.start(&format!("run round.toml --state state --web {web}"));
            run.pages();
            fetched.extend((0..viewers).map(|_| thread::spawn(move || watch(web))));
            run.wait().succeeded();
        });
        let pages: usize = fetched.into_iter().map(|viewer| viewer.join().unwrap()).sum();
        assert!(pages as f64 >= viewers as f64 * time / 2.0, "the viewers got only {pages} pages");
        time
    };
    // The host's speed shifts by more than the viewers cost, so the runs are short and many.
    let [watched, alone] = median_pair([(); 25].map(|()| [play(VIEWERS), play(0)]));
    let slower = 100.0 * (watched / alone - 1.0);
    let what = format!("240 games on every core with {VIEWERS} viewers, beside none");
    report(
        &what,
        format!("{watched:.1} s against {alone:.1} s, {slower:+.1}%"),
        "+10%",
        slower < 10.0,
    );
}

type Line = BufReader<TcpStream>;

/// Reads the reply's head, and returns the length of its body, or 0 for a stream.
fn ask(line: &mut Line, path: &str) -> Option<u64> {
    let request = format!(
        "GET /api/{path} HTTP/1.0\r\nAccept-Encoding: gzip\r\nConnection: keep-alive\r\n\r\n"
    );
    line.get_mut().write_all(request.as_bytes()).ok()?;
    let mut head = line.lines().map_while(Result::ok).take_while(|field| !field.is_empty());
    head.next().filter(|status| status.contains(" 200 "))?;
    Some(head.filter_map(|field| field.strip_prefix("content-length: ")?.parse::<u64>().ok()).sum())
}

/// Asks for what a browser on the leaderboard does, and keeps its two connections as that does, until
/// the server closes. Returns how often.
fn watch(web: SocketAddr) -> usize {
    let [mut events, mut pages] = [(); 2].map(|()| Line::new(TcpStream::connect(web).unwrap()));
    ask(&mut events, "events").expect("no event stream");
    let events = events.lines().map_while(Result::ok);
    let indexes = events.filter_map(|line| serde_json::from_str(line.strip_prefix("data: ")?).ok());
    let fetch = |index: Value| {
        let path = format!("{}/standings.json", index["tournaments"][0]["id"].as_str()?);
        let length = ask(&mut pages, &path)?;
        let read = copy(&mut pages.by_ref().take(length), &mut sink()).ok()?;
        (read > 0 && index["closing"] == false).then_some(())
    };
    indexes.map_while(fetch).count()
}
