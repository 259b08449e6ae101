//! Links are kept only if they stay inside.

use std::os::unix::fs::symlink;

use tar::EntryType;

use crate::fixture::*;

#[test]
fn links_within_the_entry_are_kept() {
    let desk = Desk::new();
    let members = [
        file("bin/start", "./prog\r\n"),
        link("run.sh", "./lib/start"),
        link("lib", "bin/"),
        link("bin/later", "../built/prog"),
    ];
    for form in desk.forms(&members) {
        let data: Vec<_> = desk.bundle(&form).into_iter().map(|packed| packed.data).collect();
        assert_eq!(data, [&b""[..], b"../built/prog", RUN, b"bin", b"lib/start"]);
    }
}

#[test]
fn links_that_lead_outside_are_refused_in_every_form() {
    let cases: [(&[Member], &str); 5] = [
        (&[run(), link("out", "../secret")], "out -> ../secret"),
        (&[link("run.sh", "../secret")], "run.sh -> ../secret"),
        (&[run(), link("here", "."), link("out", "here/..")], "out -> here/.."),
        (&[run(), link("a/up", ".."), link("out", "a/up/../x")], "out -> a/up/../x"),
        (&[file("piyo/run.sh", RUN), link("piyo/out", "../piyo")], "out -> ../piyo"),
    ];
    for (members, named) in cases {
        let desk = Desk::new();
        desk.write("secret", RUN);
        for form in desk.forms(members) {
            assert_eq!(desk.cause(&form), format!("has a link that leads outside it: {named}"));
        }
    }
}

#[test]
fn absolute_and_hard_links_to_the_outside_are_refused() {
    let desk = Desk::new();
    let secret = desk.write("secret", "1");
    let mut forms = desk.forms(&[run(), link("out", secret.to_str().unwrap())]);
    let hard = member(EntryType::Link, "out", secret.to_str().unwrap());
    forms.push(desk.write("hard.tar", tar(&[run(), hard])));
    for form in forms {
        assert_eq!(desk.show(desk.cause(&form)), "has a link that leads outside it: out -> secret");
    }
}

#[test]
fn nothing_is_written_through_a_link() {
    for members in [
        [link("way", "sub"), file("way/x", "1")],
        [file("way/x", "1"), link("way", "sub")],
        [link("way", "sub"), file("./way", "1")],
    ] {
        let desk = Desk::new();
        for archive in desk.archives(&members) {
            assert_eq!(desk.cause(&archive), "has a path that goes through the link way");
        }
    }
}

#[test]
fn a_loop_is_refused() {
    let desk = Desk::new();
    for form in desk.forms(&[run(), link("a", "b"), link("b", "a/a")]) {
        assert_eq!(desk.cause(&form), "has a link that loops or takes too many steps: a");
    }
}

#[test]
fn the_entry_itself_may_be_a_link() {
    let desk = Desk::new();
    for (number, form) in desk.forms(&[run()]).iter().enumerate() {
        let alias = desk.path(format!("alias{number}"));
        symlink(form, &alias).unwrap();
        assert_eq!(desk.hash(&alias), desk.hash(form));
    }
}
