//! `game = "referee:PATH"`.

use serde_json::json;

use crate::fixture::*;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.folder("judge", &[file("run.sh", "exec python3 judge.py")]);
    desk.folder("bot", &[run()]);
    desk
}

fn with_three(game: &str, tables: &str) -> String {
    cup(game, tables, 3).replace("house:random", "bot")
}

#[test]
fn the_referee_is_packed_and_gets_the_rules_that_are_not_shiais() {
    let desk = desk();
    let tables =
        "kind = 'sections'\nsections = 2\n[rules]\nplayers = 3\npiles = [3, 4]\nmaps = 'x'";
    let submission = desk.tournament(with_three("referee:judge", tables)).unwrap();
    let plan = &submission.plan;
    let stored = desk.path(format!("state/bundles/{}", plan.referee().unwrap()));
    assert!(stored.exists() && submission.sources.contains(&desk.path("judge")));
    assert_eq!(plan.referee(), Some(desk.hash(&desk.path("judge"))));
    assert_eq!((plan.game().unwrap().players(), plan.entrants.len()), (3, 3));
    assert_eq!(plan.rules["settings"], json!({"piles": [3, 4], "maps": "x"}));

    desk.write("judge.zip", zip(&[file("run.sh", "exec python3 judge.py")]));
    assert_eq!(desk.tournament(with_three("referee: judge.zip", tables)).unwrap().plan, *plan);
}

#[test]
fn mistakes_name_their_line() {
    let desk = desk();
    desk.folder("bare", &[file("judge.py", "")]);
    for (game, tables, start) in [
        ("referee:jugde", "kind = 'knockout'", "2: jugde does not exist; help: did you mean"),
        ("referee:bare", "kind = 'knockout'", "2: bare has no run.sh"),
        ("referee:judge", "kind = 'knockout'\n[rules]\nplayers = 9", "6: players must be"),
        ("referee:judge", "kind = 'tables'", "4: `tables` needs a game of 4 players, and this one"),
        (
            "referee:judge",
            "kind = 'qualifier'\nopponents = 'house:greedy'",
            "5: an organiser's own",
        ),
    ] {
        let message = desk.refusal(with_three(game, tables));
        assert!(message.starts_with(&format!("t.toml:{start}")), "{message}");
    }
}

#[test]
fn with_no_house_players_a_filler_must_be_named_where_one_is_needed() {
    let (desk, sections) = (desk(), "kind = 'sections'\nsections = 1");
    assert_eq!(
        desk.refusal(with_three("referee:judge", sections)),
        "t.toml:3: this format needs fillers, and the game has no house players; \
         help: add `filler = \"PATH\"`"
    );
    let entrants = |tables: &str| {
        desk.tournament(with_three("referee:judge", tables)).unwrap().plan.entrants.len()
    };
    assert_eq!(entrants(&format!("{sections}\nfiller = 'bot'")), 4);
    assert_eq!(entrants("kind = 'round-robin'"), 3);
}
