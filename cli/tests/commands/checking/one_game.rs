//! `show`.

use super::{SEEDED, play_cup, write_cup};
use crate::rig::Place;

/// Copies each message to standard error before it answers. A turn's ends with the board's 15 rows.
const ECHO: &str = r#"rows=-1
while IFS= read -r line; do
  printf '%s\n' "$line" >&2
  case $line in
    '# Battle field'*) rows=15;;
    *) rows=$((rows - 1)); [ $rows = 0 ] && echo 1 5 0;;
  esac
done
"#;
const CLOSING: &str = "-1\n";

#[test]
fn a_seats_input_is_what_its_program_received() {
    let place = Place::new();
    write_cup(&place, 6, 2, &[("echo", "")]);
    place.write("entry-0/run.sh", format!("echo 0\n{ECHO}"));
    place.run("run cup.toml --state state").succeeded();
    place.run("export --state state --out cup.zip").succeeded();
    let game = place.games("--state state --records").remove(1);
    let seats = game["seats"].as_array().unwrap();
    let seat = seats.iter().position(|seat| seat["name"] == "echo").unwrap();
    let received = game["record"]["seats"][seat]["stderr"].as_str().unwrap();
    assert_eq!(received.matches("# Battle field").count(), 2);

    for from in ["state", "cup.zip"] {
        let shown = place.run(&format!("show {from} --section 1 --table 0 --input {seat}"));
        let seed = &game["record"]["seats"][seat]["seed"];
        let input = shown.succeeded().said(&format!("SHIAI_SEED={seed}")).stdout;
        // The closing message needs no reply, so the program may be stopped before it has copied it.
        let unanswered = input.strip_prefix(received).expect("another input");
        assert!(CLOSING.ends_with(unanswered) && input.ends_with(CLOSING), "{unanswered}");
    }
}

#[test]
fn a_game_is_shown_turn_by_turn_and_survives_its_contests_log() {
    let place = Place::new();
    play_cup(&place, 6, 1, &[("侍", SEEDED)]);
    let show =
        |arguments: &str| place.run(&format!("show state --section 0 --table 0 {arguments}"));
    let turns = |text: &str| text.lines().filter(|line| line.starts_with("turn ")).count();
    let whole = show("").succeeded().printed(": 侍 as side").printed("    | aside");
    assert_eq!(turns(&whole.stdout), 12);
    assert_eq!(turns(&show("--turn 11").succeeded().printed("turn 11: ").stdout), 1);

    let (log, saved) = (show("--log").succeeded().stdout, show("--json").succeeded().stdout);
    place.write("game.log", &log);
    place.write("game.json", &saved);
    assert_eq!(place.run("show game.json").succeeded().stdout, whole.stdout);
    assert_eq!(place.run("show game.log --log").succeeded().stdout, log);
    let [imported, original] = [place.run("show game.log --json").json(), show("--json").json()];
    assert_eq!(imported["record"]["scores"], original["record"]["scores"]);
    assert_eq!(imported["seats"], original["seats"]);

    show("--turn 12").exited(2).said("nobody was asked in turn 12");
    show("--input 6").exited(2).said("the seats are 0 to 5");
    place.run("show state").exited(2).said("--section and --table");
    place.run("show state --section 1 --table 0").exited(2).said("there is no section 1");
    place.run("show game.log --section 0 --table 0").exited(2).said("has no sections");
    place.run("show cup.toml").exited(2).said("is not an archive, a saved game or a contest's log");
    for command in ["verify game.log", "import game.log --state new"] {
        place.run(command).exited(2).said("`shiai show` replays it");
    }
    place.write("cut.json", &saved[..saved.len() - 9]);
    place.run("show cut.json").exited(1).said("this JSON is damaged: EOF");
    place.write("forged.json", saved.replacen("\"occupation\":", "\"occupation\":1", 1));
    place.run("show forged.json").exited(1).said("does not replay");
}
