//! `fields` and `maps` under `[rules]`.

use serde_json::Value;
use shiai_rules::{Context, Game};

use crate::fixture::*;

fn games() -> [&'static dyn Game; 2] {
    ["dighere-2019", "samurai-dogs-2011"].map(|id| shiai_rules::game(id).unwrap())
}

/// The text of a board file, which differs by `number`.
fn board(game: &dyn Game, number: u32) -> String {
    let settings = game.settings(&serde_json::json!({})).unwrap();
    let setup = game.setup(&settings, &Context { board: number, ..Context::default() });
    let text = (game.boards().unwrap().write)(&setup);
    match game.id() {
        "samurai-dogs-2011" => text.replacen('s', " ", number as usize),
        _ => format!("{:#}\n", text.parse::<Value>().unwrap()),
    }
}

/// With the list on line 6.
fn listing(game: &dyn Game, list: &str) -> String {
    let key = game.boards().unwrap().key;
    cup(game.id(), &format!("kind = 'qualifier'\n[rules]\n{key} = {list}"), 1)
}

#[test]
fn a_folder_stands_for_its_boards_in_order_of_name() {
    for game in games() {
        let (desk, boards) = (Desk::new(), game.boards().unwrap());
        let (ending, upper) = (boards.extension, boards.extension.to_uppercase());
        let names = [format!("in/a.{ending}"), format!("in/b.{upper}"), "other.txt".into()];
        let paths = [1, 0, 2].map(|at| desk.write(&names[at], board(game, at as u32)));
        desk.write(format!("in/._a.{ending}"), [0, 5, 22, 7]);
        desk.write("in/README.md", "About these boards");

        let submission = desk.tournament(listing(game, "['in', 'other.txt']")).unwrap();
        assert_eq!(submission, desk.tournament(listing(game, &format!("{names:?}"))).unwrap());
        let read = submission.plan.rules[boards.key].as_array().unwrap();
        assert!(read.len() == 3 && read[0] != read[1] && read[1] != read[2]);
        assert!(paths.iter().all(|path| submission.sources.contains(path)));
        let lone = desk.tournament(listing(game, "'other.txt'")).unwrap();
        assert_eq!(lone.plan.rules[boards.key].as_array().unwrap()[..], read[2..]);
    }
}

#[test]
fn a_board_gives_the_same_plan_however_it_was_saved() {
    for game in games() {
        let (desk, clean) = (Desk::new(), board(game, 1));
        let plan = |bytes: Vec<u8>| {
            desk.write("board", bytes);
            desk.tournament(listing(game, "['board']")).unwrap().plan
        };
        let expected = plan(clean.clone().into());
        let windows = format!("\u{feff}{}\r\n", clean.replace('\n', "\r\n"));
        for bytes in [
            format!("\u{feff}{clean}").into(),
            clean.replace('\n', "\r\n").into(),
            format!("{clean}\n \n\n").into(),
            clean.trim_end().into(),
            utf16(&clean, u16::to_le_bytes),
            utf16(&windows, u16::to_le_bytes),
            utf16(&windows, u16::to_be_bytes),
        ] {
            assert_eq!(plan(bytes), expected);
        }
        assert_ne!(plan(board(game, 2).into()), expected);
    }
}

#[test]
fn a_bad_or_missing_board_is_named() {
    for game in games() {
        let (desk, ending) = (Desk::new(), game.boards().unwrap().extension);
        desk.write(format!("in/cut.{ending}"), &board(game, 0)[..100]);
        desk.write("none/notes.txt", "");
        for (list, start) in [
            ("['in']", format!("in/cut.{ending}: ")),
            ("['none']", format!("none holds 0 files named *.{ending}")),
            ("['inn']", "inn does not exist; help: did you mean `in`?".into()),
        ] {
            let message = desk.refusal(listing(game, list));
            assert!(message.starts_with(&format!("t.toml:6: {start}")), "{message}");
        }
        let message = desk.refusal(listing(game, "[7]"));
        assert!(message.starts_with("t.toml:6: ") && message.contains("s[0]"), "{message}");
    }
}

#[test]
fn a_guessable_seed_is_noticed_only_where_it_hides_something() {
    let notices = |game: &dyn Game, seed: u64| {
        let text = format!("seed = {seed}\n{}", listing(game, "[]"));
        Desk::new().tournament(text).unwrap().notices.len()
    };
    let [treasure, maze] = games();
    assert_eq!(
        [notices(treasure, 2019), notices(treasure, 1 << 60), notices(maze, 2011)],
        [1, 0, 0]
    );
}
