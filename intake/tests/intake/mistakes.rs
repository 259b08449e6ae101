//! Tournament files that are wrong, and what the organiser is told.

use crate::fixture::*;

const RIGHT: &str = r#"name = "cup"
game = "samurai3x3-2015"
seed = 1
entries = "in"
[format]
kind = "sections"
sections = 3
[rules]
turns = 24
[limits]
processes = 8
[[entrant]]
name = "ぴよ"
program = "late/piyo.zip"
"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.folder("in/hiyoko", &[run()]);
    desk.write("late/piyo.zip", zip(&[run()]));
    desk
}

/// The message about the right file with line `number` replaced. Nothing may have been packed.
#[track_caller]
fn message(number: usize, line: &str) -> String {
    let desk = desk();
    let mut lines: Vec<&str> = RIGHT.lines().collect();
    lines[number - 1] = line;
    let problem = desk.tournament(lines.join("\r\n")).unwrap_err();
    assert!(!desk.path("state").exists() && !problem.is_host_failure());
    desk.show(problem)
}

#[track_caller]
fn check(number: usize, line: &str, cause: &str, help: &str) {
    let expected = format!("t.toml:{number}: {cause}\n  found: {line}\n  help: {help}");
    assert_eq!(message(number, line), expected);
}

#[test]
fn misspelt_keys() {
    check(1, "nmae = 'cup'", "unknown key `nmae`", "did you mean `name`?");
    check(5, "[fromat]", "unknown key `fromat`", "did you mean `format`?");
    check(7, "section = 3", "unknown key `section`", "did you mean `sections`?");
    check(9, "turn-ms = 9", "unknown key `turn-ms`", "did you mean `turn_ms`?");
    check(11, "memory_mb = 64", "unknown key `memory_mb`", "did you mean `memory_mib`?");
    check(12, "[[entrants]]", "unknown key `entrants`", "did you mean `entrant`?");
    check(14, "path = 'x'", "unknown key `path`", "the keys here are name, program");
}

#[test]
fn misplaced_keys() {
    let top = "`seed` belongs at the top of the file, above the first `[table]` line";
    check(11, "seed = 1", "unknown key `seed`", top);
    check(3, "turns = 24", "unknown key `turns`", "`turns` belongs under `[rules]`");
    let double = "begin each with a line `[[entrant]]`, in double brackets";
    check(12, "[entrant]", "`entrant` must be a list of tables", double);
}

#[test]
fn wrong_values() {
    let (game, range) = ("did you mean `samurai3x3-2015`?", "choose a number in that range");
    check(2, "game = 'samurai3x3_2015'", "unknown game `samurai3x3_2015`", game);
    check(6, "kind = 'section'", "unknown kind of format `section`", "did you mean `sections`?");
    check(1, "name = 2015", "`name` must be text", "put it in double quotes");
    let seed = "`seed` must be a whole number from 0 to 18446744073709551615";
    check(3, "seed = -1", seed, range);
    check(3, "seed = '1'", seed, "write it in half-width digits, without quotes");
    check(7, "sections = 0", "`sections` must be a whole number from 1 to 100000", range);
    check(11, "processes = 1", "`processes` must be a whole number from 4 to 4096", range);
    check(
        13,
        "name = ' '",
        "the name ` ` is empty",
        "choose a name of 1 to 255 bytes, on one line",
    );
    let rule = message(9, "turns = 25");
    assert!(rule.starts_with("t.toml:9: ") && rule.contains("\n  found: turns = 25"), "{rule}");
    assert!(message(9, "turns = nan").starts_with("t.toml:9: `turns` has a value that no setting"));
}

#[test]
fn missing_keys() {
    assert_eq!(
        message(1, ""),
        "t.toml has no `name`\n  help: add `name = \"spring-prelim\"` at the top"
    );
    assert_eq!(
        message(7, ""),
        "t.toml:5: this `format` has no `sections`\n  found: [format]\n  help: add `sections = 100`"
    );
    assert!(message(14, "").starts_with("t.toml:12: this `entrant` has no `program`\n"));
    let desk = Desk::new();
    assert!(desk.show(desk.tournament(HEAD).unwrap_err()).starts_with("t.toml has no entrants\n"));
    assert!(
        desk.show(desk.tournament("\u{feff}\r\n").unwrap_err()).starts_with("t.toml is empty\n")
    );
}

#[test]
fn missing_paths() {
    let meant = "did you mean `late/piyo.zip`?";
    check(14, "program = 'late/pyio.zip'", "late/pyio.zip does not exist", meant);
    check(14, "program = 'Late\\piyo'", "Late\\piyo does not exist", meant);
    check(4, "entries = 'IN'", "IN does not exist", "did you mean `in`?");
    check(14, "program = ''", "the path is empty", "write `.` for the folder itself");
    let drive = "this machine has no drive letters: write a relative path";
    check(14, "program = 'C:\\piyo.zip'", "C:\\piyo.zip does not exist", drive);
    let escape = "in double quotes a backslash starts an escape: write paths with `/`";
    check(14, r#"program = "late\team.zip""#, r"late\team.zip does not exist", escape);
    let house = "samurai3x3-2015 has no house player `randum`";
    check(14, "program = 'house:randum'", house, "did you mean `house:random`?");
}

#[test]
fn duplicate_names() {
    let (cause, help) = ("two entrants are named", "rename or remove one of them:");
    let both = format!("{help} in/hiyoko or line 13");
    check(13, "name = 'hiyoko '", &format!("{cause} `hiyoko`"), &both);

    let desk = desk();
    let decomposed = "name = 'ひ\u{309a}よ'";
    let problem = desk.tournament(format!("{RIGHT}[[entrant]]\n{decomposed}\nprogram = 'late'"));
    assert_eq!(
        desk.show(problem.unwrap_err()),
        format!(
            "t.toml:16: {cause} `ぴよ`\n  found: {decomposed}\n  help: {help} line 13 or line 16"
        )
    );
    desk.write("in/hiyoko.zip", "");
    let both = desk.show(desk.tournament(RIGHT).unwrap_err());
    assert!(
        both.starts_with("t.toml:4: ") && both.ends_with("in/hiyoko or in/hiyoko.zip"),
        "{both}"
    );
}

#[test]
fn characters_that_only_look_right() {
    for (line, help) in [
        ("name\u{3000}= 'a'", "replace the full-width space (U+3000) with an ordinary space"),
        ("name =\u{a0}'a'", "replace the special space (U+00A0) with an ordinary one"),
        ("name = “a”", "replace the quote “ with a straight one, \""),
        ("name = \"a\u{3000}b”", "replace the quote ” with a straight one, \""),
        ("name ＝ 'a'", "replace the full-width `＝` with `=`"),
        ("```toml", "delete the lines of ``` that were copied with the text"),
        ("name = ２", "replace the full-width `２` with `2`"),
        (
            r#"name = "a\piyo""#,
            "in double quotes a backslash starts an escape: write paths with `/`",
        ),
        (
            "name: 'a\u{3000}' # “",
            "write `key = \"text\"`, `key = 123` or `[table]`, one to a line",
        ),
    ] {
        let message = message(13, line);
        assert!(message.starts_with("t.toml:13: this is not valid TOML: "), "{message}");
        assert!(message.ends_with(&format!("\n  found: {line}\n  help: {help}")), "{message}");
    }
}

#[test]
fn an_unusable_filler_is_an_error() {
    let desk = desk();
    let problem = desk.tournament(RIGHT.replace("[rules]", "filler = 'late'\n[rules]"));
    let message = desk.show(problem.unwrap_err());
    assert!(message.starts_with("t.toml:8: late has no run.sh\n  found: filler ="), "{message}");
}
