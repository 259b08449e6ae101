//! Which workers are let in.

use shiai_proto::v1::{Hello, Toolchains};
use shiai_tournament::Hash;
use tonic::Code;

use super::games::plan;
use super::rig::{Rig, hello};

#[test]
fn an_incompatible_worker_is_turned_away_for_good_with_the_reason() {
    let mut rig = Rig::with(plan("t", 1, 1), &[]);
    let sound = || hello("a", 1);
    let later_rules = sound().rules_versions.into_keys().map(|game| (game, 99)).collect();
    let cases = [
        (Hello { protocol: 99, ..sound() }, "it speaks protocol 99"),
        (Hello { rules_versions: later_rules, ..sound() }, "it has version 99 of the rules of"),
        (Hello { rules_versions: Default::default(), ..sound() }, "it has no rules of"),
        (Hello { architecture: "vax".into(), ..sound() }, "its architecture is \"vax\""),
        (hello("a", 0), "it has 0 slots"),
        (hello("", 1), "its name is empty"),
    ];
    for (hello, reason) in cases {
        let refusal = rig.call(hello, Vec::new()).unwrap_err();
        assert_eq!(refusal.code(), Code::FailedPrecondition);
        assert!(refusal.message().starts_with(reason), "{refusal}");
    }
    assert!(rig.engine.status("").unwrap().workers.is_empty());
}

#[test]
fn neither_a_namesake_nor_a_delayed_call_displaces_a_worker() {
    let mut rig = Rig::with(plan("t", 1, 1), &[("a", 1)]);
    rig.call_again("a");
    let namesake = Hello { instance: 2, ..hello("a", 1) };
    assert_eq!(rig.call(namesake, Vec::new()).unwrap_err().code(), Code::AlreadyExists);
    assert_eq!(rig.call(hello("a", 1), Vec::new()).unwrap_err().code(), Code::Aborted);
    rig.play("a");
    assert_eq!((rig.progress("t").games_played, rig.voids("t").len()), (1, 0));
}

#[test]
fn a_tournament_stays_on_the_root_file_system_that_it_began_with() {
    let mut rig = Rig::with(plan("t", 2, 1), &[("a", 1)]);
    let pinned = Toolchains { root_fs: Hash::of(b"other").into(), ..Toolchains::default() };
    rig.call(Hello { toolchains: Some(pinned), ..hello("b", 1) }, Vec::new()).unwrap();
    assert!(rig.holds("b").is_empty() && rig.progress("t").reason.is_empty());
    rig.hang_up("a");
    assert!(rig.progress("t").reason.ends_with("and no worker has the same"));
    rig.submit(plan("u", 1, 1));
    assert_eq!(rig.holds("b"), ["u game/0/0 #1"]);
}

#[test]
fn a_worker_without_a_sandbox_begins_no_tournament_beside_one_that_has_it() {
    let mut rig = Rig::new();
    let sandboxed = Toolchains { sandboxed: true, ..Toolchains::default() };
    rig.join("a", 1);
    rig.call(Hello { toolchains: Some(sandboxed), ..hello("b", 1) }, Vec::new()).unwrap();
    rig.submit(plan("t", 2, 1));
    assert_eq!((rig.holds("a").len(), rig.holds("b").len()), (0, 1));
}
