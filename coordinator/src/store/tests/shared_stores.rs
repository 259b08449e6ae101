//! The lead, in the stores that several coordinators can reach.

use super::{Backend, Store, journal, leases, step};
use crate::Error;

super::suite!([memory, redis] [
    a_standby_reads_but_cannot_write,
    a_deposed_leader_cannot_write,
    a_restarted_leader_need_not_wait_and_fences_its_earlier_life,
    resigning_hands_over_at_once,
    deletions_are_counted,
]);

/// The tournament `t` must hold the one step `a`.
fn assert_fenced(store: &mut dyn Store) {
    for refusal in [store.commit("t", &step(1, "late")), store.delete("t"), store.keep_lead()] {
        let refusal = refusal.unwrap_err().to_string();
        assert!(refusal.ends_with("no longer holds the lead"), "{refusal}");
    }
    assert_eq!(journal(store, "t"), ["a"]);
    assert_eq!(leases(store, "t"), ["a@a"]);
    assert_eq!(store.record("t", "late").unwrap(), None);
}

fn a_standby_reads_but_cannot_write(backend: &Backend) {
    backend.leader().commit("t", &step(0, "a")).unwrap();
    // One identity may be the start of another.
    for identity in ["second/1", "first/", "first/12"] {
        let mut standby = backend.open(identity);
        assert!(matches!(standby.lead(), Err(Error::Standby(who)) if who.contains("first")));
        assert_fenced(&mut *standby);
    }
}

fn a_deposed_leader_cannot_write(backend: &Backend) {
    let (mut old, mut new) = (backend.leader(), backend.open("second/1"));
    old.commit("t", &step(0, "a")).unwrap();
    backend.let_the_lead_run_out();
    assert_fenced(&mut *old);
    new.lead().unwrap();
    assert_fenced(&mut *old);
    old.resign();
    assert!(matches!(old.lead(), Err(Error::Standby(_))));
    new.commit("t", &step(1, "b")).unwrap();
}

fn a_restarted_leader_need_not_wait_and_fences_its_earlier_life(backend: &Backend) {
    let mut earlier = backend.leader();
    earlier.commit("t", &step(0, "a")).unwrap();
    let mut later = backend.leader();
    assert_fenced(&mut *earlier);
    later.commit("t", &step(1, "b")).unwrap();
}

fn resigning_hands_over_at_once(backend: &Backend) {
    let mut old = backend.leader();
    old.commit("t", &step(0, "a")).unwrap();
    old.resign();
    backend.open("second/1").lead().unwrap();
    assert_fenced(&mut *old);
}

fn deletions_are_counted(backend: &Backend) {
    let mut store = backend.leader();
    for count in 1..=2 {
        store.commit("t", &step(0, "a")).unwrap();
        store.delete("t").unwrap();
        assert_eq!((store.deletions("t").unwrap(), store.deletions("u").unwrap()), (count, 0));
    }
}
