//! Tournament files that are right.

use serde_json::json;
use shiai_tournament::{Format, Limits, MAX_ENTRANTS, Plan, Program};

use crate::fixture::*;

fn names(plan: &Plan) -> Vec<&str> {
    plan.entrants.iter().filter(|e| !e.filler).map(|e| e.name.as_str()).collect()
}

#[test]
fn defaults_are_filled_in() {
    let submission =
        Desk::new().tournament(HEAD.to_owned() + &entrant("a", "house:random")).unwrap();
    let plan = submission.plan;
    assert_eq!(plan.validate(), Ok(()));
    assert_eq!((plan.name.as_str(), plan.seed, plan.limits), ("cup", 0, Limits::default()));
    assert_eq!(plan.format, Format::Sections { sections: 3, qualifiers: 6 });
    let programs: Vec<_> = plan.entrants.iter().map(|e| e.program.to_string()).collect();
    assert_eq!(programs, [&["house:random"][..], &["house:greedy"; 5]].concat());
    assert_eq!((submission.sources.len(), submission.notices.len()), (0, 0));
}

#[test]
fn every_key_is_read_in_any_encoding() {
    let desk = Desk::new();
    let spare = desk.folder("spare", &[file("run.sh", "exit")]);
    let late = desk.write("late/ぴよ.zip", zip(&[run()]));
    let text = "name = '春の予選'\ngame = 'samurai3x3-2015'\nseed = 2_015\n\
        [format]\nkind = 'sections'\nsections = 100\nqualifiers = 2\nfiller = 'spare'\n\
        [rules]\nturns = 24\nhomes = [[0, 5], [0, 14], [9, 14], [14, 9], [14, 0], [5, 0]]\n\
        [limits]\nmemory_mib = 64\n"
        .to_owned()
        + &entrant("ぴよ", "late/ぴよ.zip");
    let submission = desk.tournament(&text).unwrap();
    let plan = &submission.plan;
    assert_eq!((plan.name.as_str(), plan.seed, names(plan)), ("春の予選", 2015, vec!["ぴよ"]));
    assert_eq!(plan.format, Format::Sections { sections: 100, qualifiers: 2 });
    assert_eq!((&plan.rules["turns"], &plan.rules["homes"][1]), (&json!(24), &json!([0, 14])));
    assert_eq!(plan.limits, Limits { memory_mib: 64, ..Limits::default() });
    assert_eq!(plan.entrants[0].program, Program::Bundle(desk.hash(&spare)));
    assert_eq!(plan.entrants[5].program, Program::Bundle(desk.hash(&late)));
    assert_eq!(submission.sources, [late, spare]);

    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n").replace('/', "\\"));
    let macos = text.replace('ぴ', "ひ\u{309a}");
    for bytes in [utf16(&windows, u16::to_le_bytes), windows.into(), macos.into()] {
        assert_eq!(desk.tournament(bytes).unwrap(), submission);
    }
}

#[test]
fn a_no_break_space_in_a_name_is_an_ordinary_one() {
    let entrants = entrant("Team\u{a0}piyo", "house:idle") + &entrant("侍\u{3000}組", "house:idle");
    let submission = Desk::new().tournament(HEAD.to_owned() + &entrants).unwrap();
    assert_eq!(names(&submission.plan), ["Team piyo", "侍\u{3000}組"]);
}

#[test]
fn the_entries_folder_loses_nobody() {
    let desk = Desk::new();
    let (zip, tgz) = (zip(&[run()]), gzip(&tar(&[run()])));
    let good = Program::Bundle(desk.hash(&desk.folder("in/v1.2", &[run()])));
    desk.folder("in/lost", &[file("a/Run.sh", RUN)]);
    desk.folder("in/__MACOSX", &[]);
    let files: [(&[u8], &[u8]); 11] = [
        (b"in/Team piyo.ZIP", &zip),
        (b"in/\x83\x5c.tar.gz", &tgz),
        ("in/ひ\u{309a}.tgz".as_bytes(), &tgz),
        (b"in/bare", &zip),
        (b"in/empty.zip", b""),
        (b"in/old.rar", b"Rar!\x1a\x07\0"),
        (b"in/notes.txt", b"hello"),
        (b"in/teams.xlsx", &zip),
        (b"in/.hidden.zip", &zip),
        (b"in/._bare", b""),
        (b"in/Thumbs.db", b""),
    ];
    for (name, bytes) in files {
        desk.write(name, bytes);
    }
    let submission = desk.tournament(format!("entries = 'in'\n{HEAD}")).unwrap();
    let unusable = |reason: &str| Program::Unusable(format!("the entry {reason}"));
    let entrants = submission.plan.entrants.iter().filter(|entrant| !entrant.filler);
    assert_eq!(
        entrants.map(|e| (e.name.as_str(), e.program.clone())).collect::<Vec<_>>(),
        [
            ("Team piyo", good.clone()),
            ("bare", good.clone()),
            ("empty", unusable("is an empty file")),
            ("lost", unusable("has no run.sh (found a/Run.sh)")),
            ("old", unusable("is in the RAR format, which shiai does not read")),
            ("v1.2", good.clone()),
            ("ぴ", good.clone()),
            ("ソ", good),
        ]
    );
    let notice = |name| format!("in/{name} is passed over: it is not a folder or an archive");
    let notices: Vec<_> = submission.notices.iter().map(|notice| desk.show(notice)).collect();
    assert_eq!(notices, [notice("notes.txt"), notice("teams.xlsx")]);
    assert_eq!((&submission.sources[0], submission.sources.len()), (&desk.path("in"), 9));
}

#[test]
fn the_state_folder_is_no_entrant() {
    let desk = Desk::new();
    desk.folder("piyo", &[run()]);
    for _resume in 0..2 {
        let submission = desk.tournament(format!("entries = '.'\n{HEAD}")).unwrap();
        assert_eq!(names(&submission.plan), ["piyo"]);
    }
}

#[test]
fn a_path_finds_a_name_in_another_encoding() {
    let desk = Desk::new();
    let path = desk.write(b"\x83\x5c/\x95\x5c.zip", zip(&[run()]));
    let submission = desk.tournament(HEAD.to_owned() + &entrant("a", "ソ/表.zip")).unwrap();
    assert_eq!(submission.sources, [path]);
}

#[test]
fn the_most_entrants_may_share_one_program() {
    let desk = Desk::new();
    let path = desk.folder("bot", &[run()]);
    let entrants: String = (0..MAX_ENTRANTS).map(|n| entrant(&n.to_string(), "./bot/")).collect();
    let submission = desk.tournament(format!("{HEAD}{entrants}")).unwrap();
    assert_eq!((names(&submission.plan).len(), submission.sources), (MAX_ENTRANTS, vec![path]));
    let problem = desk.tournament(format!("{HEAD}{entrants}{}", entrant("x", "bot"))).unwrap_err();
    assert!(desk.show(problem).starts_with("t.toml:36007: there are more than 12000 entrants\n"));
}
