//! What the engine relies on, whichever store it has.

use super::{Backend, Change, Turnover, events, journal, leased, leases, sorted, step, turnovers};

super::suite!([sqlite, memory, redis] [
    an_unknown_tournament_has_nothing,
    a_long_journal_comes_back_whole_and_in_order,
    a_record_keeps_every_byte,
    a_step_at_the_wrong_length_leaves_no_trace,
    a_lease_follows_its_turnovers,
    turnovers_of_one_step_apply_in_order,
    a_whole_section_can_be_leased_at_once,
    a_later_leader_finds_everything,
    a_deleted_name_starts_afresh,
    odd_names_stay_apart,
]);

fn an_unknown_tournament_has_nothing(backend: &Backend) {
    let store = &mut *backend.leader();
    assert!(store.names().unwrap().is_empty());
    assert!(journal(store, "t").is_empty() && leases(store, "t").is_empty());
    assert_eq!(store.record("t", "game/0/0").unwrap(), None);
    assert_eq!(store.deletions("t").unwrap(), 0);
}

fn a_long_journal_comes_back_whole_and_in_order(backend: &Backend) {
    let store = &mut *backend.leader();
    let all: Vec<String> = (1..=4500).map(|number| format!("\"侍 {number}\"")).collect();
    for (after, part) in (0..).step_by(1500).zip(all.chunks(1500)) {
        store.commit("t", &Change { after, events: part.into(), ..Change::default() }).unwrap();
    }
    assert_eq!(journal(store, "t"), all);
    assert_eq!(store.events("t", 4499).unwrap(), ["\"侍 4500\""]);
}

fn a_record_keeps_every_byte(backend: &Backend) {
    let store = &mut *backend.leader();
    let bytes: Vec<u8> = (0..=255).cycle().take(1 << 20).collect();
    let records = vec![("large".into(), bytes.clone()), ("empty".into(), Vec::new())];
    store.commit("t", &Change { records, ..events(0, &["a"]) }).unwrap();
    assert!(store.record("t", "large").unwrap() == Some(bytes));
    assert_eq!(store.record("t", "empty").unwrap(), Some(Vec::new()));
}

fn a_step_at_the_wrong_length_leaves_no_trace(backend: &Backend) {
    let store = &mut *backend.leader();
    store.commit("t", &step(0, "a")).unwrap();
    for (name, after) in [("t", 0), ("t", 2), ("lost", 1)] {
        assert!(store.commit(name, &step(after, "b")).is_err(), "{name} after {after}");
        assert_eq!(store.record(name, "b").unwrap(), None);
    }
    assert_eq!(store.names().unwrap(), ["t"]);
    assert_eq!(journal(store, "t"), ["a"]);
    assert_eq!(leases(store, "t"), ["a@a"]);
    store.commit("t", &step(1, "b")).unwrap();
}

fn a_lease_follows_its_turnovers(backend: &Backend) {
    let store = &mut *backend.leader();
    store.commit("t", &events(0, &["a"])).unwrap();
    let life = [
        (Turnover::Waits, &[][..]),
        (leased("v"), &["job@v"]),
        (Turnover::RenewedBy("v".into()), &["job@v"]),
        (Turnover::Waits, &[]),
        (leased("w"), &["job@w"]),
        (Turnover::Leaves, &[]),
        (Turnover::Leaves, &[]),
        (leased("x"), &["job@x"]),
    ];
    for (turnover, expected) in life {
        store.commit("t", &turnovers(1, &[("job", turnover.clone())])).unwrap();
        assert_eq!(leases(store, "t"), expected, "after {turnover:?}");
    }
}

fn turnovers_of_one_step_apply_in_order(backend: &Backend) {
    let store = &mut *backend.leader();
    store.commit("t", &step(0, "done")).unwrap();
    let queue = [
        ("done", Turnover::Leaves),
        ("moved", leased("v")),
        ("moved", Turnover::Waits),
        ("moved", leased("w")),
        ("voided", leased("v")),
        ("voided", Turnover::Waits),
    ];
    store.commit("t", &turnovers(1, &queue)).unwrap();
    assert_eq!(leases(store, "t"), ["moved@w"]);
}

fn a_whole_section_can_be_leased_at_once(backend: &Backend) {
    let store = &mut *backend.leader();
    let jobs = (0..shiai_tournament::MAX_ENTRANTS / 6).map(|table| format!("game/0/{table}"));
    let queue = jobs.clone().flat_map(|job| [(job.clone(), Turnover::Waits), (job, leased("w"))]);
    store.commit("t", &Change { queue: queue.collect(), ..events(0, &["a"]) }).unwrap();
    assert_eq!(leases(store, "t"), sorted(jobs.map(|job| format!("{job}@w")).collect()));
}

fn a_later_leader_finds_everything(backend: &Backend) {
    backend.leader().commit("t", &step(0, "a")).unwrap();
    let store = &mut *backend.leader();
    assert_eq!(store.names().unwrap(), ["t"]);
    assert_eq!(leases(store, "t"), ["a@a"]);
    assert_eq!(store.record("t", "a").unwrap(), Some("a".into()));
    store.commit("t", &step(1, "b")).unwrap();
    assert_eq!(journal(store, "t"), ["a", "b"]);
}

fn a_deleted_name_starts_afresh(backend: &Backend) {
    let store = &mut *backend.leader();
    store.commit("t", &step(0, "old")).unwrap();
    store.delete("t").unwrap();
    assert!(store.names().unwrap().is_empty());
    store.commit("t", &step(0, "new")).unwrap();
    assert_eq!(journal(store, "t"), ["new"]);
    assert_eq!(leases(store, "t"), ["new@new"]);
    assert_eq!(store.record("t", "old").unwrap(), None);
}

fn odd_names_stay_apart(backend: &Backend) {
    let store = &mut *backend.leader();
    let doomed = ["*", "%", "?", "[a-z]", "a}:journal", "1"];
    let kept = ["a", "A", "{a}", "}{", "春の予選", "a b", "'; DROP TABLE journal; --", "\\", "01"];
    for name in doomed.into_iter().chain(kept) {
        store.commit(name, &step(0, name)).unwrap();
    }
    doomed.into_iter().for_each(|name| store.delete(name).unwrap());
    assert_eq!(sorted(store.names().unwrap()), sorted(kept.into()));
    for name in kept {
        assert_eq!(journal(store, name), [name]);
        assert_eq!(leases(store, name), [format!("{name}@{name}")]);
        assert_eq!(store.record(name, name).unwrap(), Some(name.into()));
    }
}
