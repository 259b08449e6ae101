//! Map files, and the default map.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value, json};
use shiai_rules::samurai_dogs_2011::SamuraiDogs;
use shiai_rules::scene::Ground;
use shiai_rules::{Game, SetupError};

use crate::driver::{Driver, config, maze};

fn write(setup: &Value) -> String {
    (SamuraiDogs.boards().unwrap().write)(setup)
}

fn read(text: &str) -> Result<Value, SetupError> {
    (SamuraiDogs.boards().unwrap().read)(text)
}

#[test]
fn a_map_survives_its_file() {
    let map = maze(&["0 sbp", "B*3"]);
    let text = write(&map);
    assert!(text.starts_with("17 17\n*****************\n*  sbp***********\n"));
    assert!(text.contains("*\n0 1 1 3 0 0\n0 3 15 3\n0 5 15 3 0 0\n0 1 2 3\n"));
    let padded = text.replace('\n', " \t\r\n") + "\n  \n";
    for text in [&text, text.trim_end(), &padded, &format!("\u{feff}{text}")] {
        assert_eq!(read(text).as_ref(), Ok(&map));
        assert_eq!(SamuraiDogs.read_setup(text).as_ref(), Ok(&map));
    }
}

#[test]
fn a_setup_file_may_be_json() {
    assert_eq!(SamuraiDogs.read_setup("\n {\"turns\": 5}"), Ok(json!({"turns": 5})));
    assert!(SamuraiDogs.read_setup("{\n\"turns\"").unwrap_err().message.contains("line 2"));
    assert_eq!(SamuraiDogs.read_setup("{\"turns\": 0}").unwrap_err().key.unwrap(), "turns");
}

#[test]
fn an_error_names_its_line() {
    let text = write(&maze(&["0A"]));
    for (line, replacement, cause) in [
        (1, "17 16", "must start with its size"),
        (1, "17 17 17", "must start with its size"),
        (2, "******** ********", "(8,0) is on the border"),
        (5, " ****************", "(0,3) is on the border"),
        (5, "****************s", "(16,3) is on the border"),
        (18, "*b***************", "(1,16) is on the border"),
        (6, "****************", "17 cells, not 16"),
        (6, "********é********", "'é' is no cell"),
        (19, "5 1 1 3 0 0", "samurai 0 must be"),
        (19, "0 1 1 3 2 0", "samurai 0 must be"),
        (19, "0 1 1 3 0 9", "samurai 0 must be"),
        (22, "0 7 15 3 0 0", "dog 1 must be"),
        (22, "0 99999999999999999999 15 3", "dog 1 must be"),
        (20, "0 -1 1 3", "(-1,1) is off the map"),
        (20, "0 17 1 3", "(17,1) is off the map"),
        (20, "0 3 1 3", "(3,1) must not be a wall"),
        (26, "0 1 1 3", "(1,1) is taken"),
        (20, "0 2 1 4", "0 to 3, not 4"),
        (28, "more", "nothing may follow"),
    ] {
        let mut lines: Vec<_> = text.lines().chain(["", ""]).collect();
        lines[line - 1] = replacement;
        let message = read(&lines.join("\n")).unwrap_err().message;
        assert!(message.starts_with(&format!("line {line}: ")), "{message}");
        assert!(message.contains(cause), "{message}");
    }
    for kept in 0..26 {
        let cut: String = text.split_inclusive('\n').take(kept).collect();
        let message = read(&cut).unwrap_err().message;
        assert!(message.starts_with(&format!("line {}: the file ends", kept + 1)), "{message}");
    }
}

#[test]
fn the_default_map_is_the_same_from_every_seat() {
    let scene = Driver::new(json!({})).scene();
    let at = |x: usize, y: usize| (scene.tiles[17 * y + x].ground, scene.tiles[17 * y + x].item);
    for (x, y) in (0..17).flat_map(|x| (0..17).map(move |y| (x, y))) {
        assert_eq!([at(y, 16 - x), at(16 - x, y)], [at(x, y); 2], "({x},{y})");
    }
    for (figure, next) in scene.figures.iter().zip(&scene.figures[2..]) {
        assert_eq!((next.x, next.y), (figure.y, 16 - figure.x));
        assert_eq!(next.facing, figure.facing.map(|(dx, dy)| (dy, -dx)));
    }
}

#[test]
fn every_cell_of_the_default_map_can_be_reached() {
    let scene = Driver::new(json!({})).scene();
    let mut unreached: Vec<_> = scene.tiles.iter().map(|it| it.ground != Ground::Wall).collect();
    let mut pending = vec![17 * scene.figures[0].y + scene.figures[0].x];
    while let Some(cell) = pending.pop() {
        if std::mem::take(&mut unreached[cell]) {
            pending.extend([cell - 17, cell - 1, cell + 1, cell + 17]);
        }
    }
    assert!(!unreached.contains(&true));
}

proptest! {
    #![proptest_config(config(512))]

    #[test]
    fn a_damaged_file_is_refused_or_playable(
        at: Index,
        cut in 0..3_usize,
        patch in select(vec!["", " ", "*", "p", "\n", "\r", "-", "1", "é", "\0"]),
    ) {
        let mut text = write(&json!({}));
        let at = at.index(text.len() - cut);
        text.replace_range(at..at + cut, patch);
        match read(&text) {
            Ok(map) => {
                prop_assert!(SamuraiDogs.start(&map).is_ok());
                prop_assert_eq!(read(&write(&map)), Ok(map));
            }
            Err(error) => prop_assert!(error.message.starts_with("line ")),
        }
    }
}
