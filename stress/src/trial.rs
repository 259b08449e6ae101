//! The tournaments of a stress test.

use std::time::Duration;

use serde_json::Value;
use shiai_bots::zoo::{self, MEMBERS, Member};
use shiai_rules::{Context, Game, Step};
use shiai_tournament::{Entrant, Format, Limits, MAX_ENTRANTS, Plan, Program};

use crate::Stray;

/// The name of the entrant that is on trial in the zoo.
pub(crate) const ACCUSED: &str = "accused";

/// Small, so that the hog is through it quickly.
const MEMORY_MIB: u32 = 64;

const ONE_SECTION: Format = Format::Sections { sections: 1, qualifiers: 0 };

#[derive(Clone)]
pub struct Settings {
    pub games: Vec<&'static dyn Game>,
    /// For one reply.
    pub limit: Duration,
    pub zoo: bool,
    /// Reply times, in percent of the limit. None is 100.
    pub percents: Vec<u32>,
    /// Each a number of busy processes on a game's core.
    pub loads: Vec<u32>,
    /// At least this many at each percent below 100.
    pub timely_replies: u32,
    /// At least this many at each percent above 100.
    pub late_replies: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Subject {
    Zoo(&'static Member),
    Stray(&'static Stray),
    Sweep { percent: u32, think: Duration },
}

pub struct Trial {
    pub plan: Plan,
    pub(crate) game: &'static dyn Game,
    pub(crate) subject: Subject,
}

impl Trial {
    /// The tournaments' names begin with `prefix`.
    pub fn all(settings: &Settings, prefix: &str) -> Vec<Self> {
        let mut trials = Vec::new();
        for &game in &settings.games {
            let members = MEMBERS.iter().filter(|_| settings.zoo);
            trials.extend(members.map(|member| Self::zoo(game, settings, member)));
            for &load in &settings.loads {
                trials.extend(
                    settings
                        .percents
                        .iter()
                        .map(|&percent| Self::sweep(game, settings, percent, load)),
                );
            }
        }
        for (number, trial) in (0..).zip(&mut trials) {
            (trial.plan.name, trial.plan.seed) = (format!("{prefix}-{number}"), number);
        }
        trials
    }

    /// One game of an organiser's own, with the stray's `program` in every seat.
    pub fn own(
        game: &'static dyn Game,
        rules: Value,
        stray: &'static Stray,
        program: &Program,
        prefix: &str,
    ) -> Self {
        let entrant = |seat| Entrant {
            name: format!("{}-{seat}", stray.name),
            program: program.clone(),
            filler: false,
        };
        let plan = Plan {
            entrants: (0..game.players()).map(entrant).collect(),
            ..Plan::new(&format!("{prefix}-{}", stray.name), game, rules, ONE_SECTION)
        };
        Self { plan, game, subject: Subject::Stray(stray) }
    }

    fn zoo(game: &'static dyn Game, settings: &Settings, member: &'static Member) -> Self {
        // The others take some time, in which a player that ponders would show.
        let mut entrants = house_players(game.players() - 1, &zoo::thinker(settings.limit / 5));
        entrants.insert(0, entrant(ACCUSED.into(), &member.program(settings.limit)));
        Self { plan: plan(game, settings, entrants, 0), game, subject: Subject::Zoo(member) }
    }

    fn sweep(game: &'static dyn Game, settings: &Settings, percent: u32, load: u32) -> Self {
        let seats = game.seats().len();
        // A late seat is out at its first turn.
        let games = match percent < 100 {
            true => (settings.timely_replies as usize).div_ceil(asks(game, settings) - seats),
            false => (settings.late_replies as usize).div_ceil(seats),
        };
        let think = settings.limit * percent / 100;
        let entrants =
            house_players((games * game.players()).min(MAX_ENTRANTS), &zoo::thinker(think));
        Self {
            plan: plan(game, settings, entrants, load),
            game,
            subject: Subject::Sweep { percent, think },
        }
    }
}

/// How often seats are asked in a drill that nobody drops out of.
fn asks(game: &dyn Game, settings: &Settings) -> usize {
    let setup = game.setup(&game.drill_settings(settings.limit), &Context::default());
    let mut play = game.start(&setup).expect("a drill is a valid game");
    let greedy =
        |_| shiai_bots::player(game.id(), "greedy", 0).expect("every game has this player");
    let (mut players, mut asks): (Vec<_>, _) = (game.seats().iter().map(greedy).collect(), 0);
    while let Some(step) = play.step() {
        let Step::Ask(mut ask) = step else { continue };
        let answer =
            players[ask.seat].answer(&mut &*ask.message).ok().flatten().unwrap_or_default();
        match ask.reader.feed(answer.as_bytes()) {
            Ok(shiai_rules::Reading::Done { reply, .. }) => {
                drop(play.reply(&reply, Duration::ZERO))
            }
            _ => play.fault(),
        }
        asks += 1;
    }
    asks
}

fn entrant(name: String, house: &str) -> Entrant {
    Entrant { name, program: Program::House(house.into()), filler: false }
}

fn house_players(count: usize, house: &str) -> Vec<Entrant> {
    (0..count).map(|number| entrant(format!("player-{number:05}"), house)).collect()
}

fn plan(game: &dyn Game, settings: &Settings, entrants: Vec<Entrant>, load: u32) -> Plan {
    Plan {
        limits: Limits { memory_mib: MEMORY_MIB, load, ..Limits::default() },
        entrants,
        ..Plan::new("", game, game.drill_settings(settings.limit), ONE_SECTION)
    }
}
