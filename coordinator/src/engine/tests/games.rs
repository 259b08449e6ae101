//! Small tournaments, and what an honest worker makes of their jobs.

use std::time::Duration;

use serde_json::json;
use shiai_proto::v1::assignment::Work;
use shiai_proto::v1::{Assignment, Built, Played};
use shiai_rules::{Record, SeatRecord, Step, Turn, Verdict};
use shiai_tournament::{Entrant, Fixture, Format, Hash, Plan, Program, Runnable, lot};

use crate::vet::Finding;

const GAME: &str = "samurai3x3-2015";

/// The one bundle whose build fails.
pub(super) const BROKEN: &[u8] = b"does not compile";

pub(super) fn plan(name: &str, tables: usize, sections: u32) -> Plan {
    let entrant = |number| Entrant {
        name: format!("e{number:02}"),
        program: Program::House(format!("bot-{number}")),
        filler: false,
    };
    let game = shiai_rules::game(GAME).unwrap();
    let rules = game.settings(&json!({"turns": 24})).unwrap();
    Plan {
        seed: 2015,
        entrants: (0..6 * tables).map(entrant).collect(),
        ..Plan::new(name, game, rules, Format::Sections { sections, qualifiers: 2 })
    }
}

/// Gives two entrants programs that need building, of which the second fails.
pub(super) fn with_builds(mut plan: Plan) -> Plan {
    plan.entrants[0].program = Program::Bundle(Hash::of(b"compiles"));
    plan.entrants[1].program = Program::Bundle(Hash::of(BROKEN));
    plan
}

pub(super) fn fixture(assignment: &Assignment) -> Fixture {
    let Some(Work::Game(fixture)) = &assignment.work else { panic!("{assignment:?} is no game") };
    fixture.clone().try_into().unwrap()
}

/// Plays by the real rules. Each program is a random player with a seed of its own.
pub(super) fn play(Fixture { game, setup, programs, seeds, .. }: Fixture) -> Record {
    let player = |(program, &seed): (&Runnable, &u32)| {
        let seed = lot(seed.into(), &format!("{program:?}"), 0, &[]) as u32;
        shiai_bots::player(&game, "random", seed).unwrap()
    };
    let mut players: Vec<_> = programs.iter().zip(&seeds).map(player).collect();
    let mut seats: Vec<_> =
        seeds.iter().map(|&seed| SeatRecord { seed, ..SeatRecord::default() }).collect();
    let mut play = shiai_rules::game(&game).unwrap().start(&setup).unwrap();
    let mut turns = Vec::new();
    while let Some(step) = play.step() {
        let Step::Ask(ask) = step else { continue };
        let reply = if let Runnable::Failed(reason) = &programs[ask.seat] {
            (seats[ask.seat].verdict, seats[ask.seat].reason) =
                (Verdict::BuildFailed, reason.into());
            play.fault();
            None
        } else {
            let reply = players[ask.seat].answer(&mut &ask.message[..]).unwrap().unwrap();
            play.reply(reply.trim(), Duration::ZERO).unwrap();
            Some(reply.trim().into())
        };
        turns.push(Turn { seat: ask.seat, reply, wall_us: 0, cpu_us: 0 });
    }
    Record {
        version: Record::VERSION,
        game,
        setup,
        turns,
        seats,
        scores: play.scores(),
        frames: Vec::new(),
    }
}

pub(super) fn played(record: &Record) -> Played {
    let points = record.scores.iter().map(Into::into).collect();
    Played { points, record_json: serde_json::to_vec(record).unwrap() }
}

pub(super) fn honest(assignment: &Assignment) -> Finding {
    let Some(Work::Build(bundle)) = &assignment.work else {
        return Finding::of_game(&played(&play(fixture(assignment))));
    };
    let program = if *bundle == Hash::of(BROKEN).to_string() {
        Runnable::Failed("compile.sh failed".into())
    } else {
        Runnable::Built(Hash::of(bundle.as_bytes()))
    };
    Finding::of_build(Built { program: Some(program.into()), log: "the compiler's words".into() })
}
