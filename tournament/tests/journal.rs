//! Tournaments driven by made-up results.

use std::collections::HashMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;
use shiai_rules::{Score, Verdict};
use shiai_tournament::*;

fn plan(entrants: usize, sections: u32, seed: u64) -> Plan {
    let entrant = |i| Entrant {
        name: format!("e{i:02}"),
        program: Program::House("greedy".into()),
        filler: false,
    };
    let game = shiai_rules::game("samurai3x3-2015").unwrap();
    let format = Format::Sections { sections, qualifiers: 2 };
    let mut plan = Plan {
        seed,
        limits: Limits { attempts: 2, ..Limits::default() },
        entrants: (0..entrants).map(entrant).collect(),
        ..Plan::new("t", game, game.settings(&json!({})).unwrap(), format)
    };
    plan.fill(&[Program::House("random".into())]);
    plan
}

fn paired(plan: Plan) -> Tournament {
    let mut tournament = Tournament::new(Event::created(plan)).unwrap();
    tournament.apply(tournament.pairing_due().unwrap()).unwrap();
    tournament
}

fn attempt(number: u32) -> Attempt {
    Attempt { number, worker: "w".into() }
}

fn played(tournament: &Tournament, game: GameId, points: impl Fn(EntrantId) -> i64) -> Event {
    let players = &tournament.table(game).unwrap().players;
    let result = GameResult {
        scores: players.iter().map(|&id| Score { occupation: points(id), winning: 0 }).collect(),
        seats: vec![SeatResult { verdict: Verdict::Ok, reason: "".into() }; 6],
        digest: Hash::of(tournament.fixture(game).unwrap().setup.to_string().as_bytes()),
    };
    Event::Played { game, attempt: attempt(tournament.attempt_number(Job::Game(game))), result }
}

fn voided(tournament: &Tournament, job: Job) -> Event {
    let attempt = attempt(tournament.attempt_number(job));
    Event::Voided(Void { job, attempt, cause: "the core was taken".into(), referee: false })
}

const FIRST: GameId = GameId { section: 0, table: 0 };

/// Plays to the end; `disorder` picks the next game to finish and the attempts to void.
fn finish(plan: Plan, disorder: u64) -> (Tournament, Vec<Event>) {
    let mut journal = vec![Event::created(plan)];
    let mut tournament = Tournament::new(journal[0].clone()).unwrap();
    while !tournament.finished() {
        let event = tournament.pairing_due().unwrap_or_else(|| {
            let pick = lot(disorder, "pick", journal.len() as u32, &[]) as usize;
            let jobs: Vec<Job> = tournament.open_jobs().collect();
            match jobs[pick / 5 % jobs.len()] {
                Job::Game(game) if !pick.is_multiple_of(5) => {
                    played(&tournament, game, |id| i64::from((id.0 + game.section) % 3))
                }
                job => voided(&tournament, job),
            }
        });
        tournament.apply(event.clone()).unwrap();
        journal.push(event);
    }
    (tournament, journal)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(2015),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn order_of_results_and_voids_change_nothing(
        entrants in 1usize..40, sections in 1u32..6, seed: u64, a: u64, b: u64,
    ) {
        let (one, _) = finish(plan(entrants, sections, seed), a);
        let (other, _) = finish(plan(entrants, sections, seed), b);
        prop_assert_eq!(one.sections(), other.sections());
        prop_assert_eq!(one.digest(), other.digest());
        prop_assert_eq!(one.games_played(), entrants.div_ceil(6) as u64 * u64::from(sections));
        prop_assert!(one.standings().iter().all(|line| line.tally.games == sections));
    }

    #[test]
    fn a_journal_read_back_from_json_gives_the_same_tournament(seed: u64, disorder: u64) {
        let (original, journal) = finish(plan(14, 3, seed), disorder);
        let through_json = |event| serde_json::from_str(&serde_json::to_string(event).unwrap());
        let mut events = journal.iter().map(|event| through_json(event).unwrap());
        let mut copy = Tournament::new(events.next().unwrap()).unwrap();
        events.for_each(|event| copy.apply(event).unwrap());
        prop_assert_eq!(copy.digest(), original.digest());
        prop_assert_eq!(copy.standings(), original.standings());
        prop_assert_eq!(copy.events(), journal.len() as u64);
    }
}

#[test]
fn lots_are_uniform_over_the_720_seatings_of_a_first_table() {
    let mut counts = HashMap::new();
    for seed in 0..14_400 {
        let players = paired(plan(6, 1, seed)).table(FIRST).unwrap().players.clone();
        *counts.entry(players).or_insert(0.0) += 1.0;
    }
    assert_eq!(counts.len(), 720);
    let chi_squared: f64 = counts.values().map(|n: &f64| (n - 20.0).powi(2) / 20.0).sum();
    // Four standard deviations about the mean for 719 degrees of freedom.
    assert!((567.0..871.0).contains(&chi_squared), "{chi_squared}");
}

#[test]
fn equal_totals_share_a_rank_and_fillers_never_qualify() {
    let mut tournament = paired(plan(4, 2, 1));
    let points = [5, 9, 5, 1, 20, 5];
    tournament.apply(played(&tournament, FIRST, |id| points[id.index()])).unwrap();
    let standings = tournament.standings();
    let lines: Vec<_> = standings.iter().map(|s| (s.rank, &*s.entrant.name, s.qualifies)).collect();
    let expected = [
        (1, "filler-1", false),
        (2, "e01", true),
        (3, "e00", true),
        (3, "e02", true),
        (3, "filler-2", false),
        (6, "e03", false),
    ];
    assert_eq!(lines, expected);

    tournament.apply(tournament.pairing_due().unwrap()).unwrap();
    let next = GameId { section: 1, table: 0 };
    let setup = tournament.fixture(next).unwrap().setup;
    for (seat, id) in tournament.table(next).unwrap().players.iter().enumerate() {
        assert_eq!(setup["totals"][seat], points[id.index()]);
        assert_eq!(setup["ranks"][seat], [2, 1, 2, 5, 0, 2][id.index()]);
    }
}

#[test]
fn a_repeated_or_superseded_result_never_counts() {
    let mut tournament = paired(plan(12, 1, 1));
    let superseded = played(&tournament, FIRST, |_| 7);
    tournament.apply(voided(&tournament, Job::Game(FIRST))).unwrap();
    let refusal = tournament.apply(superseded).unwrap_err().to_string();
    assert_eq!(refusal, "section 0 table 0 is at attempt 2, not 1");

    let current = played(&tournament, FIRST, |_| 1);
    tournament.apply(current.clone()).unwrap();
    assert_eq!(tournament.apply(current).unwrap_err().to_string(), "section 0 table 0 is not open");
    assert_eq!(tournament.standings().iter().map(|line| line.tally.total).sum::<i64>(), 6);
    assert_eq!(tournament.pairing_due(), None);
}

#[test]
fn a_game_that_keeps_being_voided_calls_for_a_pause_until_resumed() {
    let (mut tournament, job) = (paired(plan(6, 1, 1)), Job::Game(FIRST));
    tournament.apply(voided(&tournament, job)).unwrap();
    assert_eq!(tournament.pause_due(job), None);
    tournament.apply(voided(&tournament, job)).unwrap();
    tournament.apply(tournament.pause_due(job).unwrap()).unwrap();
    let reason = "section 0 table 0 was voided 2 times in a row, last on w: the core was taken";
    assert_eq!(tournament.paused(), Some(reason));
    tournament.apply(Event::Resumed).unwrap();
    assert_eq!((tournament.paused(), tournament.pause_due(job)), (None, None));
    assert_eq!(tournament.attempt_number(job), 3);
}

#[test]
fn no_section_is_paired_until_each_bundle_is_built_once() {
    let (mut plan, bundle) = (plan(6, 1, 1), Hash::of(b"source"));
    plan.entrants[0].program = Program::Bundle(bundle);
    plan.entrants[1].program = Program::Bundle(bundle);
    let mut tournament = Tournament::new(Event::created(plan)).unwrap();
    assert_eq!(tournament.open_jobs().collect::<Vec<_>>(), [Job::Build(bundle)]);
    assert_eq!(tournament.pairing_due(), None);
    let build = Build::Failed("no g++".into());
    tournament.apply(Event::Built { bundle, attempt: attempt(1), build }).unwrap();
    assert_eq!(tournament.runnable(EntrantId(1), 0), Some(Runnable::Failed("no g++".into())));
    assert!(tournament.pairing_due().is_some());
}

#[test]
fn changes_name_each_difference() {
    let (old, mut new) = (plan(6, 1, 1), plan(6, 2, 1));
    assert!(old.changes(&old).is_empty());
    new.rules["turn_ms"] = json!(50);
    new.entrants[0].program = Program::House("hunter".into());
    new.entrants[5].name = "late".into();
    let expected = [
        "format.sections was 1 and is now 2",
        "rules.turn_ms was 100 and is now 50",
        "the program of e00 was house:greedy and is now house:hunter",
        "the entrant e05 was removed",
        "the entrant late was added",
    ];
    assert_eq!(old.changes(&new), expected);
}

#[test]
fn a_filler_never_takes_an_entrants_name() {
    let mut plan = plan(6, 1, 1);
    plan.entrants.truncate(5);
    plan.entrants[4].name = "filler-1".into();
    plan.fill(&[Program::House("random".into())]);
    assert_eq!((&*plan.entrants[5].name, plan.entrants[5].filler), ("filler-2", true));
    assert_eq!(plan.validate(), Ok(()));
}
