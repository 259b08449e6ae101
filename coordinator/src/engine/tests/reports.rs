//! Which reports count.

use shiai_proto::v1::{BuildsRequest, Built, Played, Ticket};
use shiai_rules::{Record, Verdict};
use shiai_tournament::{Fixture, GameId, Runnable};

use super::games::{fixture, honest, plan, play, played, with_builds};
use super::rig::{Rig, TIMING, ticket};
use crate::vet::{Finding, unpack};

#[test]
fn a_result_is_stored_in_one_write_with_its_record_and_its_totals() {
    let mut rig = Rig::with(plan("t", 1, 1), &[("a", 1)]);
    let (record, writes) = (play(fixture(&rig.task("a"))), rig.server.state().writes());
    rig.play("a");
    assert_eq!(rig.server.state().writes(), writes + 1);
    let stored = rig.stored("t");
    assert_eq!(unpack(&stored.records["game/0/0"]).unwrap(), played(&record).record_json);
    let (game, _) =
        rig.engine.games("t", GameId::default()..=GameId::default(), false).unwrap().remove(0);
    for (seat, score) in game.seats.iter().zip(&record.scores) {
        assert_eq!(stored.leaderboard[&seat.name], score.total());
    }
    assert!(stored.queue.is_empty() && rig.holds("a").is_empty());
}

#[test]
fn builds_come_first_and_a_failed_one_is_a_result() {
    let mut rig = Rig::with(with_builds(plan("t", 1, 1)), &[("a", 4)]);
    assert_eq!((rig.progress("t").builds_left, rig.holds("a").len()), (2, 2));
    let standings = rig.finish("t").standings;
    let out = standings.iter().filter(|line| line.disqualifications > 0);
    assert_eq!(out.map(|line| &line.name).collect::<Vec<_>>(), ["e01"]);
    let request = BuildsRequest { name: "t".into(), entrant: "e01".into(), logs: true };
    let (build, log) = rig.engine.builds(&request, 0).unwrap().remove(0);
    assert_eq!((&*build.state, &*build.reason), ("failed", "compile.sh failed"));
    assert_eq!(unpack(&log.unwrap()).unwrap(), b"the compiler's words");
}

#[test]
fn a_repeated_report_changes_nothing() {
    let mut rig = Rig::with(plan("t", 2, 1), &[("a", 1)]);
    let task = rig.task("a");
    rig.play("a");
    let before = rig.stored("t");
    rig.report("a", &task, honest(&task));
    rig.report("a", &task, Finding::void("second thoughts"));
    assert_eq!(rig.stored("t"), before);
    assert_eq!(rig.progress("t").games_played, 1);
}

#[test]
fn a_late_report_does_not_count_for_a_later_attempt_on_the_same_worker() {
    let mut rig = Rig::with(plan("t", 1, 1), &[("a", 1)]);
    let late = rig.task("a");
    rig.worker("a").silent = true;
    rig.pass(TIMING.0);
    rig.report("a", &late, honest(&late));
    rig.call_again("a");
    rig.report("a", &late, honest(&late));
    assert_eq!(rig.holds("a"), ["t game/0/0 #2"]);
    assert_eq!(rig.progress("t").games_played, 0);
}

#[test]
fn a_report_needs_the_very_ticket_that_its_worker_holds() {
    let mut rig = Rig::with(plan("t", 1, 1), &[("a", 1), ("b", 1)]);
    let (task, before) = (rig.task("a"), rig.stored("t"));
    let real = ticket(&task);
    let forgeries = [
        ("b", real.clone()),
        ("stranger", real.clone()),
        ("a", Ticket { attempt: 2, ..real.clone() }),
        ("a", Ticket { fingerprint: !real.fingerprint, ..real.clone() }),
        ("a", Ticket { job: "game/9/9".into(), ..real.clone() }),
        ("a", Ticket { tournament: "other".into(), ..real }),
        ("a", Ticket::default()),
    ];
    for (worker, forged) in forgeries {
        rig.act(|engine, now| engine.report(worker, forged.clone(), honest(&task), now));
        assert_eq!(rig.stored("t"), before, "{worker} {forged:?}");
    }
    rig.play("a");
    assert_eq!(rig.progress("t").games_played, 1);
}

/// Asserts that the report voids its attempt, with a cause that has these words.
fn assert_void(words: &str, report: impl FnOnce(Fixture) -> Finding) {
    let mut rig = Rig::with(plan("t", 1, 1), &[("a", 1)]);
    let task = rig.task("a");
    rig.report("a", &task, report(fixture(&task)));
    let voids = rig.voids("t");
    assert!(matches!(&voids[..], [void] if void.contains(words)), "{words}: {voids:?}");
    assert_eq!(rig.holds("a"), ["t game/0/0 #2"]);
    assert!(rig.stored("t").leaderboard.values().all(|&total| total == 0));
}

#[test]
fn a_record_that_does_not_replay_voids_its_attempt() {
    let tamperings: [fn(&mut Record); 5] = [
        |record| record.scores[0].occupation += 1,
        |record| record.turns.truncate(10),
        |record| record.turns[10].wall_us = 1_000_000,
        |record| record.seats[2].verdict = Verdict::Timeout,
        |record| record.version += 1,
    ];
    for tamper in tamperings {
        assert_void("the record does not replay", |fixture| {
            let mut record = play(fixture);
            tamper(&mut record);
            Finding::of_game(&played(&record))
        });
    }
    assert_void("the record cannot be read", |_| Finding::of_game(&Played::default()));
    assert_void("the points reported are not those of the record", |fixture| {
        let mut played = played(&play(fixture));
        played.points[0].winning += 1;
        Finding::of_game(&played)
    });
}

#[test]
fn a_sound_record_of_another_game_voids_its_attempt() {
    let swaps: [fn(&mut Fixture); 3] = [
        |fixture| fixture.setup["winning_points"] = 1000.into(),
        |fixture| fixture.seeds[0] += 1,
        |fixture| fixture.programs[3] = Runnable::Failed("it was never run".into()),
    ];
    for swap in swaps {
        assert_void("not of the job that was assigned", |mut fixture| {
            swap(&mut fixture);
            Finding::of_game(&played(&play(fixture)))
        });
    }
    assert_void("not of the job that was assigned", |_| {
        let program = Some(Runnable::Failed("no compiler".into()).into());
        Finding::of_build(Built { program, log: String::new() })
    });
}

#[test]
fn a_worker_cannot_fill_the_journal_with_one_cause() {
    let mut rig = Rig::with(plan("t", 1, 1), &[("a", 1)]);
    rig.report("a", &rig.task("a"), Finding::void(&"侍".repeat(100_000)));
    assert_eq!(rig.voids("t"), [format!("a: {}", "侍".repeat(2000))]);
}
