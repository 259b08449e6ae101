//! Makes plans, and plays them with whatever results a test wants.
//!
//! Tests know entrants by number, from 1. That is also the seed, and fillers follow the last.

use std::collections::BTreeMap;
use std::ops::Deref;

use serde_json::{Value, json};
use shiai_rules::{Game, Score, Verdict, own};
use shiai_tournament::*;

pub type Rules = (&'static dyn Game, Value);

pub fn game(id: &str) -> Rules {
    let game = shiai_rules::game(id).unwrap();
    (game, game.settings(&json!({})).unwrap())
}

/// An organiser's own game, whose setup is little more than its lot.
pub fn own_game(players: usize) -> Rules {
    own::define(&Hash::of(b"referee").to_string(), &json!({"players": players})).unwrap()
}

pub fn name(number: u32) -> String {
    format!("e{number:03}")
}

pub fn plan_without_fillers((game, rules): Rules, format: Format, entrants: u32) -> Plan {
    let names: Vec<String> = (1..=entrants).map(name).collect();
    let program = Program::House("greedy".into());
    let entrant =
        |name: &String| Entrant { name: name.clone(), program: program.clone(), filler: false };
    Plan {
        seed: 1,
        entrants: names.iter().map(entrant).collect(),
        seeding: vec![Seeding { from: None, names }],
        ..Plan::new("t", game, rules, format)
    }
}

pub fn plan(rules: Rules, format: Format, entrants: u32) -> Plan {
    let mut plan = plan_without_fillers(rules, format, entrants);
    plan.fill(&[Program::House("random".into())]);
    plan
}

pub fn origin(name: &str) -> Origin {
    Origin { name: name.into(), digest: Hash::of(name.as_bytes()) }
}

pub fn withdraw(mut plan: Plan, number: u32, section: u32) -> Plan {
    let changes = vec![Change::Withdraw { entrant: name(number), stand_in: plan.stand_in() }];
    plan.amendments.push(Amendment { parent: origin("t"), section, reason: "why".into(), changes });
    plan
}

/// One player of one game.
pub struct Seat<'a> {
    pub game: GameId,
    pub player: usize,
    pub number: u32,
    /// The numbers of all the players.
    pub table: &'a [u32],
}

/// A lower number always scores more.
pub fn by_seed(seat: &Seat) -> i64 {
    1000 - i64::from(seat.number)
}

pub struct Played {
    tournament: Tournament,
    pub journal: Vec<Event>,
    pub fixtures: BTreeMap<GameId, Fixture>,
}

impl Deref for Played {
    type Target = Tournament;

    fn deref(&self) -> &Tournament {
        &self.tournament
    }
}

pub fn play(plan: Plan, score: impl Fn(&Seat) -> i64) -> Played {
    Played::start(plan).finish(None, |seat| (score(seat), Verdict::Ok))
}

impl Played {
    /// With the referee built, if there is one, and nothing paired.
    pub fn start(plan: Plan) -> Self {
        let (referee, first) = (plan.referee(), Event::created(plan));
        let tournament = Tournament::new(first.clone()).unwrap();
        let mut played = Self { tournament, journal: vec![first], fixtures: BTreeMap::new() };
        if let Some(bundle) = referee {
            let attempt = played.attempt(Job::Build(bundle));
            played.apply(Event::Built { bundle, attempt, build: Build::Ready(bundle) });
        }
        played
    }

    /// Pairs all that can be paired, and returns how many games are then open.
    pub fn open_all(&mut self) -> usize {
        while let Some(pairing) = self.pairing_due() {
            self.apply(pairing);
        }
        self.open_jobs().len()
    }

    /// `disorder` picks the next game to finish, the attempts to void and the pairings to put off.
    pub fn finish(
        mut self,
        disorder: Option<u64>,
        outcome: impl Fn(&Seat) -> (i64, Verdict),
    ) -> Self {
        while !self.finished() {
            let step = self.journal.len() as u32;
            let pick = disorder.map_or(1, |seed| lot(seed, "pick", step, &[]) as usize);
            let open = self.open_jobs().len();
            let pairing = (open == 0 || pick % 3 == 1).then(|| self.pairing_due()).flatten();
            let event = pairing.unwrap_or_else(|| {
                let job = self.open_jobs().nth(pick / 15 % open).unwrap();
                match job {
                    Job::Game(game) if !pick.is_multiple_of(5) => self.result(game, &outcome),
                    _ => {
                        let (attempt, cause) = (self.attempt(job), "a lost worker".into());
                        Event::Voided(Void { job, attempt, cause, referee: false })
                    }
                }
            });
            self.apply(event);
        }
        self
    }

    fn apply(&mut self, event: Event) {
        self.tournament.apply(event.clone()).unwrap();
        self.journal.push(event);
    }

    fn attempt(&self, job: Job) -> Attempt {
        Attempt { number: self.attempt_number(job), worker: "w".into() }
    }

    fn result(&mut self, game: GameId, outcome: impl Fn(&Seat) -> (i64, Verdict)) -> Event {
        let (table, fixture) = (&numbers(self.table(game).unwrap()), self.fixture(game).unwrap());
        let seat = |(player, &number)| outcome(&Seat { game, player, number, table });
        let outcomes: Vec<_> = table.iter().enumerate().map(seat).collect();
        let seat = |&player: &usize| SeatResult { verdict: outcomes[player].1, reason: "".into() };
        let result = GameResult {
            scores: outcomes
                .iter()
                .map(|&(occupation, _)| Score { occupation, winning: 0 })
                .collect(),
            seats: self.game().seats().iter().map(seat).collect(),
            digest: Hash::of(
                format!("{} {:?} {outcomes:?}", fixture.setup, fixture.seeds).as_bytes(),
            ),
        };
        self.fixtures.insert(game, fixture);
        Event::Played { game, attempt: self.attempt(Job::Game(game)), result }
    }

    /// The numbers at each table of a section, by player.
    pub fn seatings(&self, section: usize) -> Vec<Vec<u32>> {
        self.sections()[section].tables.iter().map(numbers).collect()
    }

    /// The same in ascending order, and only once for neighbouring tables of the same players.
    pub fn meetings(&self, section: usize) -> Vec<Vec<u32>> {
        let mut meetings = self.seatings(section);
        meetings.iter_mut().for_each(|table| table.sort());
        meetings.dedup();
        meetings
    }

    pub fn titles(&self) -> Vec<&str> {
        self.sections().iter().map(|section| &*section.title).collect()
    }

    pub fn setup(&self, section: u32, table: u32) -> &Value {
        &self.fixtures[&GameId { section, table }].setup
    }

    /// The numbers down the standings.
    pub fn order(&self) -> Vec<u32> {
        self.standings().iter().map(|line| line.id.0 + 1).collect()
    }

    pub fn ranks(&self) -> Vec<u32> {
        self.standings().iter().map(|line| line.rank).collect()
    }

    pub fn totals(&self) -> Vec<i64> {
        self.standings().iter().map(|line| line.tally.total).collect()
    }

    pub fn qualifiers(&self) -> Vec<u32> {
        self.standings().iter().filter(|line| line.qualifies).map(|line| line.id.0 + 1).collect()
    }

    pub fn tally_of(&self, number: u32) -> Tally {
        self.tally(EntrantId(number - 1))
    }
}

pub fn numbers(table: &Table) -> Vec<u32> {
    table.players.iter().map(|id| id.0 + 1).collect()
}
