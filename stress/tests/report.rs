//! A report passes only if every verdict is the right one.

use std::time::Duration;

use shiai_bots::zoo;
use shiai_rules::{Context, GAMES, Record, SeatRecord, Turn, Verdict};
use shiai_stress::{Delay, Played, Report, Settings, Trial};
use shiai_tournament::Program;

fn settings(zoo: bool, percents: &[u32]) -> Settings {
    let (limit, percents) = (Duration::from_millis(100), percents.into());
    let games = GAMES[..if zoo { GAMES.len() } else { 1 }].to_vec();
    Settings { games, limit, zoo, percents, loads: vec![0], timely_replies: 1, late_replies: 1 }
}

/// The game that a perfect referee would record, with one greeting for each seat and no other turn.
fn perfect(trial: &Trial) -> Played {
    let (game, entrants) = (shiai_rules::game(&trial.plan.game).unwrap(), &trial.plan.entrants);
    let setup = game.setup(&trial.plan.rules, &Context::default());
    let programs = entrants.iter().map(|entrant| match &entrant.program {
        Program::House(name) => &**name,
        other => panic!("{other} is no house player"),
    });
    let seats = game.seats().len();
    let due = zoo::expected(game, &setup, &programs.collect::<Vec<_>>(), &vec![0; seats]).unwrap();
    let seat = |verdict| SeatRecord { verdict, ..SeatRecord::default() };
    let record = Record {
        version: Record::VERSION,
        game: game.id().into(),
        setup,
        turns: (0..seats).map(|seat| reply(seat, 0)).collect(),
        seats: due.verdicts.into_iter().map(seat).collect(),
        scores: due.scores,
        frames: Vec::new(),
    };
    let names = game.seats().iter().map(|&player| entrants[player].name.clone()).collect();
    Played { names, record, voided_attempts: 2 }
}

fn reply(seat: usize, wall_us: u64) -> Turn {
    Turn { seat, reply: Some("0".into()), wall_us, cpu_us: wall_us }
}

fn report(settings: &Settings, trial: &Trial, change: impl Fn(&mut Record)) -> Report {
    let (mut report, mut game) = (Report::new(settings), perfect(trial));
    change(&mut game.record);
    report.add(trial, &[game]);
    report
}

#[test]
fn the_zoo_fails_on_any_wrong_verdict_or_score_and_on_pondering() {
    let settings = settings(true, &[]);
    for trial in Trial::all(&settings, "t") {
        let right = report(&settings, &trial, |_| {});
        assert!(right.passed && right.voided_attempts == 2, "{right:?}");
        for seat in [0, 1] {
            let misjudge = |record: &mut Record| record.seats[seat].verdict = Verdict::BuildFailed;
            assert!(!report(&settings, &trial, misjudge).passed);
        }
        assert!(!report(&settings, &trial, |record| record.scores[0].occupation += 1).passed);
        if right.zoo[0].player == "ponder" {
            assert!(!report(&settings, &trial, |record| record.turns[0].cpu_us = 101_000).passed);
        }
    }
}

#[test]
fn the_sweep_counts_false_and_missed_timeouts_and_the_delay() {
    let settings = settings(false, &[80, 110]);
    let [timely, late] = &Trial::all(&settings, "t")[..] else { panic!("two trials are due") };
    let delayed =
        |record: &mut Record| record.turns.extend((1..=200).map(|us| reply(0, 80_000 + us)));
    let right = report(&settings, timely, delayed);
    assert!(right.passed && right.sweep[0].replies == 200, "{right:?}");
    assert_eq!(right.sweep[0].delay_us, Some(Delay { p50: 100, p99: 198, max: 200 }));
    let waived = report(&settings, timely, |record| {
        record.turns.push(reply(0, 80_001));
        record.seats[0].waived.push((6, 20_000));
    });
    assert_eq!(waived.sweep[0].delay_us.as_ref().map(|us| us.max), Some(20_001));

    let harsh = report(&settings, timely, |record| record.seats[3].verdict = Verdict::Timeout);
    assert_eq!((harsh.passed, harsh.sweep[0].false_timeouts), (false, 1));
    assert!(report(&settings, late, |_| {}).passed);
    let lax = report(&settings, late, |record| record.turns.push(reply(0, 110_000)));
    assert_eq!((lax.passed, lax.sweep[0].missed_timeouts), (false, 1));
}
