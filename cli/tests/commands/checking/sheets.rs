//! `standings --csv` and `games --csv`.

use std::collections::HashMap;

use super::play_cup;
use crate::rig::Place;

fn rows(place: &Place, command: &str) -> Vec<HashMap<String, String>> {
    let text = place.run(&format!("{command} --state state --csv")).succeeded().stdout;
    let text = text.strip_prefix('\u{feff}').expect("no byte-order mark");
    assert_eq!(text.matches('\n').count(), text.matches("\r\n").count());
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

#[test]
fn names_stay_whole_and_stay_text() {
    let place = Place::new();
    let own = [("=1+1", ":"), ("侍チーム", ":"), ("a, \\\"b\\\"", ":"), ("007", "exit")];
    let standings = play_cup(&place, 6, 2, &own);
    let (table, games) = (rows(&place, "standings"), rows(&place, "games"));
    assert_eq!((table.len(), games.len()), (6, 12));
    for (row, line) in table.iter().zip(standings["standings"].as_array().unwrap()) {
        let name = match line["name"].as_str().unwrap() {
            "=1+1" => "'=1+1",
            "007" => "'007",
            name => name,
        };
        assert_eq!((&*row["name"], &row["total"]), (name, &line["total"].to_string()));
        let seats = games.iter().filter(|seat| seat["name"] == name);
        assert_eq!(
            line["total"],
            seats.map(|seat| seat["score"].parse::<i64>().unwrap()).sum::<i64>()
        );
    }
    let quitter = games.iter().find(|seat| seat["name"] == "'007").unwrap();
    assert_eq!(quitter["verdict"], "exited");
    assert_eq!(place.run("games --state state other --csv").exited(2).stdout, "");
}
