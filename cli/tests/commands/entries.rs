//! A tournament of entries as people send them.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};

use serde_json::Value;

use crate::rig::{Place, passer, tournament};

fn zip(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn tar_gz(files: &[(&str, &str)]) -> Vec<u8> {
    let gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut archive = tar::Builder::new(gzip);
    for (name, text) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(text.len() as u64);
        header.set_mode(0o644);
        archive.append_data(&mut header, name, text.as_bytes()).unwrap();
    }
    archive.into_inner().unwrap().finish().unwrap()
}

fn write_file(place: &Place, limits: &str) {
    let text = format!("entries = 'entries'\n{}[limits]\n{limits}\n", tournament("予選", 0, 2));
    let utf16 = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    place.write("t.toml", utf16.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
}

/// Each entrant's verdict, which must be the same in all its games.
fn verdicts(games: &[Value]) -> BTreeMap<&str, &str> {
    let mut verdicts = BTreeMap::new();
    for seat in games.iter().flat_map(|game| game["seats"].as_array().unwrap()) {
        let [name, verdict] = ["name", "verdict"].map(|key| seat[key].as_str().unwrap());
        assert_eq!(verdicts.insert(name, verdict).unwrap_or(verdict), verdict, "{seat}");
    }
    verdicts
}

#[test]
fn sound_entries_play_in_any_form_and_the_others_are_named() {
    let (place, player) = (Place::new(), passer("", ""));
    let windows = format!("\u{feff}#!/bin/sh\r\n{}", player.replace('\n', "\r\n"));
    // Each build leaves a mark of its own in the log.
    let compile = "cp source player; head -c 8 /dev/urandom | od -An -tx8";
    let built = [("run.sh", "./player"), ("compile.sh", compile), ("source", &player)];
    place.write("entries/侍.zip", zip(&[("侍\\run.sh", &windows), ("__MACOSX/._run.sh", "")]));
    place.write("entries/zipped.zip", zip(&built));
    place.write("entries/tarred.tar.gz", tar_gz(&built));
    place.write("entries/escapes.zip", zip(&[("run.sh", &player), ("../escaped", "")]));
    place.write("entries/empty/notes.txt", "");
    place.write("entries/broken/run.sh", &player);
    place.write("entries/broken/compile.sh", "no-such-compiler main.d");
    write_file(&place, "");

    place
        .run("run t.toml --state state")
        .succeeded()
        .said("empty plays as build-failed: the entry has no run.sh")
        .said("escapes plays as build-failed")
        .said("broken plays as build-failed: compile.sh exited with status 127")
        .said("no-such-compiler: not found")
        .printed("予選: finished");
    let games = place.games("--state state");
    let expected = [
        ("侍", "ok"),
        ("zipped", "ok"),
        ("tarred", "ok"),
        ("escapes", "build-failed"),
        ("empty", "build-failed"),
        ("broken", "build-failed"),
    ];
    assert_eq!((games.len(), verdicts(&games)), (2, expected.into()));

    place.run("games --state state --section 2").exited(2).said("they are 0 to 1");

    let log = |name: &str| {
        place.run(&format!("builds --state state --entrant {name} --json")).json()["log"].take()
    };
    assert_eq!(log("zipped").as_str().unwrap().trim().len(), 16);
    assert_eq!(log("zipped"), log("tarred"));
}

#[test]
fn a_runaway_build_costs_only_its_entrant() {
    let place = Place::new();
    place.write("entries/sound/run.sh", passer("", ""));
    place.write("entries/endless/run.sh", passer("", ""));
    place.write("entries/endless/compile.sh", "sleep 100");
    write_file(&place, "build_seconds = 1");
    place.run("run t.toml --state state").succeeded().said("compile.sh did not finish in 1 s");
    let games = place.games("--state state");
    assert_eq!(["endless", "sound"].map(|name| verdicts(&games)[name]), ["build-failed", "ok"]);
}
