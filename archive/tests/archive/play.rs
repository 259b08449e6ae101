//! Plays whole tournaments without processes or clocks.

use std::sync::LazyLock;
use std::time::Duration;

use serde_json::{Value, json};
use shiai_archive::Entry;
use shiai_rules::{Reading, Record, Scribe, Step, Verdict};
use shiai_tournament::{
    Attempt, Entrant, Event, Fixture, Format, GameId, GameResult, Job, Plan, Program, RoundRobin,
    Runnable, TieBreak, Tournament,
};

pub type Journal = Vec<Entry>;

/// May put another reply in the place of a player's, given the game and the index of the turn.
pub type Meddler<'a> = &'a dyn Fn(GameId, usize) -> Option<String>;

/// Every format, and every game.
pub static JOURNALS: LazyLock<Vec<Journal>> = LazyLock::new(|| {
    let round_robin = |forfeit, tie_breaks, groups, advance| {
        Format::RoundRobin(RoundRobin { qualifiers: 2, forfeit, tie_breaks, groups, advance })
    };
    let (turns, steps) = (json!({"turns": 12}), json!({"steps": 8}));
    let knockout = Format::Knockout { third_place: true, replays: 1 };
    let mut qualifier =
        plan("samurai-dogs-2011", &turns, Format::Qualifier { games: 2, qualifiers: 2 }, 3);
    // These two tie, which leaves their order to the seeding.
    for entrant in qualifier.entrants.iter_mut().filter(|it| it.name.starts_with("random")) {
        entrant.program = Program::House("idle".into());
    }
    let plans = [
        sections(),
        plan("samurai3x3-2016", &turns, round_robin(true, vec![], 1, 0), 4),
        plan("dighere-2019", &steps, round_robin(false, vec![TieBreak::Lot], 2, 1), 4),
        plan("dighere-2019", &steps, knockout, 5),
        qualifier,
        plan("samurai-dogs-2011", &turns, Format::Tables { tables: 2, final_games: 1 }, 7),
    ];
    plans.into_iter().map(play).collect()
});

/// Three sections of two tables, with one filler.
pub fn sections() -> Plan {
    let format = Format::Sections { sections: 3, qualifiers: 3 };
    plan("samurai3x3-2015", &json!({"turns": 12}), format, 11)
}

pub fn plan(game: &str, rules: &Value, format: Format, entrants: usize) -> Plan {
    let game = shiai_rules::game(game).unwrap();
    let entrant = |(number, kind): (usize, &str)| Entrant {
        name: format!("{kind}-{number}"),
        program: Program::House(kind.into()),
        filler: false,
    };
    let mut plan = Plan {
        seed: 2015,
        entrants: (0..entrants)
            .zip(["random", "greedy"].into_iter().cycle())
            .map(entrant)
            .collect(),
        ..Plan::new("cup", game, game.settings(rules).unwrap(), format)
    };
    plan.fill(&[Program::House("greedy".into())]);
    plan
}

pub fn play(plan: Plan) -> Journal {
    play_on(vec![Event::created(plan).into()], &|_, _| None)
}

/// Plays what is left of a tournament whose programs need no build.
pub fn play_on(mut journal: Journal, meddler: Meddler) -> Journal {
    let mut tournament = sum(&journal);
    while !tournament.finished() {
        let entry = match tournament.open_jobs().next() {
            Some(job @ Job::Game(game)) => {
                let record = play_game(&tournament.fixture(game).unwrap(), |at| meddler(game, at));
                let attempt = attempt(tournament.attempt_number(job));
                let event = Event::Played { game, attempt, result: GameResult::of(&record) };
                Entry { record: Some(record), ..event.into() }
            }
            _ => tournament.pairing_due().unwrap().into(),
        };
        tournament.apply(entry.event.clone()).unwrap();
        journal.push(entry);
    }
    journal
}

pub fn attempt(number: u32) -> Attempt {
    Attempt { number, worker: "w1".into() }
}

pub fn sum(journal: &[Entry]) -> Tournament {
    let mut tournament = Tournament::new(journal[0].event.clone()).unwrap();
    journal[1..].iter().for_each(|entry| tournament.apply(entry.event.clone()).unwrap());
    tournament
}

pub fn plan_of(journal: &mut Journal) -> &mut Plan {
    let Event::Created { plan, .. } = &mut journal[0].event else { panic!("no plan") };
    plan
}

fn play_game(fixture: &Fixture, meddler: impl Fn(usize) -> Option<String>) -> Record {
    let game = shiai_rules::game(&fixture.game).unwrap();
    let player = |(&player, &seed): (&usize, &u32)| match &fixture.programs[player] {
        Runnable::House(name) => Ok(shiai_bots::player(game.id(), name, seed).unwrap()),
        Runnable::Failed(reason) => Err(reason),
        Runnable::Built(_) => panic!("only house players play here"),
    };
    let mut players: Vec<_> = game.seats().iter().zip(&fixture.seeds).map(player).collect();
    let mut play = game.start(&fixture.setup).unwrap();
    let (mut scribe, mut asks) = (Scribe::new(game, fixture.setup.clone()), 0..);
    while let Some(step) = play.step() {
        let Step::Ask(mut ask) = step else { continue };
        let index = asks.next().unwrap();
        let answer = match &mut players[ask.seat] {
            Ok(player) => player.answer(&mut &ask.message[..]).unwrap().unwrap(),
            Err(reason) => {
                scribe.fault(&mut *play, &ask, Verdict::BuildFailed, reason);
                continue;
            }
        };
        let Ok(Reading::Done { reply, .. }) = ask.reader.feed(answer.as_bytes()) else {
            panic!("{answer:?} is no reply");
        };
        // A reply that the rules refuse is recorded with its verdict.
        let _ = scribe.reply(&mut *play, &ask, meddler(index).unwrap_or(reply), Duration::ZERO);
    }
    let mut record = scribe.finish(&*play);
    record.seats.iter_mut().zip(&fixture.seeds).for_each(|(seat, &seed)| seat.seed = seed);
    record
}
