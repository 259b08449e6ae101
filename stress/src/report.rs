//! Holds what happened against what should have.

use std::time::Duration;

use serde::Serialize;
use shiai_bots::zoo::{self, Member};
use shiai_rules::{Record, Turn, Verdict};
use shiai_tournament::Program;

use crate::trial::{ACCUSED, Subject};
use crate::{Settings, Stray, Trial};

/// One game of a trial.
pub struct Played {
    /// The entrant in each seat.
    pub names: Vec<String>,
    pub record: Record,
    pub voided_attempts: usize,
}

#[derive(Debug, Serialize)]
pub struct Report {
    pub limit_ms: u64,
    /// Every verdict and score was the right one.
    pub passed: bool,
    pub voided_attempts: usize,
    pub zoo: Vec<ZooLine>,
    pub sweep: Vec<SweepLine>,
}

#[derive(Debug, Serialize)]
pub struct ZooLine {
    pub game: &'static str,
    pub player: &'static str,
    pub about: &'static str,
    pub expected_verdict: Verdict,
    pub verdict: Verdict,
    pub expected_score: i64,
    pub score: i64,
    pub reason: String,
    pub voided_attempts: usize,
    /// What was not as it should be, in any seat. Empty if all was.
    pub wrong: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct SweepLine {
    pub game: &'static str,
    pub load: u32,
    pub percent: u32,
    pub replies: usize,
    /// Seats put out although they computed for less than the limit.
    pub false_timeouts: usize,
    /// Replies accepted although their seat computed for longer.
    pub missed_timeouts: usize,
    pub voided_attempts: usize,
    /// The time that an accepted reply took beyond its computing. `None` if none was accepted.
    pub delay_us: Option<Delay>,
    /// The first few verdicts that should not have been given.
    pub wrong: Vec<String>,
}

#[derive(Debug, PartialEq, Eq, Serialize)]
pub struct Delay {
    pub p50: u64,
    pub p99: u64,
    pub max: u64,
}

impl Report {
    pub fn new(settings: &Settings) -> Self {
        let limit_ms = settings.limit.as_millis() as u64;
        Self { limit_ms, passed: true, voided_attempts: 0, zoo: Vec::new(), sweep: Vec::new() }
    }

    /// Adds all the games of a finished trial.
    pub fn add(&mut self, trial: &Trial, games: &[Played]) {
        let voided_attempts = games.iter().map(|game| game.voided_attempts).sum();
        self.voided_attempts += voided_attempts;
        match trial.subject {
            Subject::Zoo(member) => {
                self.zoo
                    .extend(games.iter().map(|game| judge_zoo(trial, member, game, self.limit_ms)));
            }
            Subject::Stray(stray) => {
                self.zoo.extend(games.iter().map(|game| judge_stray(trial, stray, game)));
            }
            Subject::Sweep { percent, think } => {
                self.sweep.push(SweepLine {
                    voided_attempts,
                    ..judge_sweep(trial, percent, think, games)
                });
            }
        }
        self.passed = self.zoo.iter().all(|line| line.wrong.is_empty())
            && self.sweep.iter().all(|line| line.wrong.is_empty() && line.missed_timeouts == 0);
    }
}

fn judge_zoo(trial: &Trial, member: &'static Member, played: &Played, limit_ms: u64) -> ZooLine {
    let (game, record) = (trial.game, &played.record);
    let mut programs = vec![""; game.players()];
    for (&player, name) in game.seats().iter().zip(&played.names) {
        let entrant = trial.plan.entrants.iter().find(|entrant| entrant.name == *name);
        if let Some(Program::House(house)) = entrant.map(|entrant| &entrant.program) {
            programs[player] = house;
        }
    }
    let seeds: Vec<u32> = record.seats.iter().map(|seat| seat.seed).collect();
    let expected =
        zoo::expected(game, &record.setup, &programs, &seeds).expect("the trial's own game");
    let seat =
        played.names.iter().position(|name| name == ACCUSED).expect("the trial's own entrant");

    let mut wrong = Vec::new();
    for (number, (found, due)) in record.seats.iter().zip(&expected.verdicts).enumerate() {
        if found.verdict != *due {
            wrong.push(format!(
                "seat {number} is {} and should be {due}: {}",
                found.verdict, found.reason
            ));
        }
    }
    if record.scores != expected.scores {
        wrong.push("the scores are not those of the reference game".into());
    }
    let own = record.turns.iter().filter(|turn| turn.seat == seat);
    let off_the_clock: u64 = own.map(|turn| turn.cpu_us.saturating_sub(turn.wall_us)).sum();
    if member.verdict == Verdict::Ok && off_the_clock > limit_ms * 1000 {
        wrong.push(format!("it used {} ms of CPU time off its clock", off_the_clock / 1000));
    }
    let player = game.seats()[seat];
    ZooLine {
        game: game.id(),
        player: member.name,
        about: member.about,
        expected_verdict: expected.verdicts[seat],
        verdict: record.seats[seat].verdict,
        expected_score: expected.scores[player].total(),
        score: record.scores[player].total(),
        reason: record.seats[seat].reason.clone(),
        voided_attempts: played.voided_attempts,
        wrong,
    }
}

/// The scores are the referee's to give, and a seat that it never asks is not at fault.
fn judge_stray(trial: &Trial, stray: &'static Stray, played: &Played) -> ZooLine {
    let record = &played.record;
    let due = |seat: usize| match (stray.verdict, record.seats[seat].verdict) {
        _ if record.turns.iter().all(|turn| turn.seat != seat) => Verdict::Ok,
        (Some(verdict), _) | (None, verdict @ Verdict::Ok) => verdict,
        (None, _) => Verdict::BadReply,
    };
    let seats = record.seats.iter().enumerate();
    let wrong = seats.filter(|(seat, found)| found.verdict != due(*seat)).map(|(seat, found)| {
        format!("seat {seat} is {} and should be {}: {}", found.verdict, due(seat), found.reason)
    });
    let seat = record.turns.first().map_or(0, |turn| turn.seat);
    let score = record.scores[seat].total();
    ZooLine {
        game: trial.game.id(),
        player: stray.name,
        about: stray.about,
        expected_verdict: due(seat),
        verdict: record.seats[seat].verdict,
        expected_score: score,
        score,
        reason: record.seats[seat].reason.clone(),
        voided_attempts: played.voided_attempts,
        wrong: wrong.collect(),
    }
}

fn judge_sweep(trial: &Trial, percent: u32, think: Duration, games: &[Played]) -> SweepLine {
    let turns: Vec<Turn> = games.iter().flat_map(|game| after_greetings(&game.record)).collect();
    let accepted = turns.iter().filter(|turn| turn.reply.is_some());
    let mut delays: Vec<u64> =
        accepted.map(|turn| turn.wall_us.saturating_sub(think.as_micros() as u64)).collect();
    delays.sort_unstable();
    let rank = |percentile: usize| delays[(delays.len() * percentile).div_ceil(100) - 1];

    let seats = || games.iter().flat_map(|game| &game.record.seats);
    let due = if percent < 100 { Verdict::Ok } else { Verdict::Timeout };
    let wrong = seats().filter(|seat| seat.verdict != due && seat.verdict != Verdict::Ok);
    SweepLine {
        game: trial.game.id(),
        load: trial.plan.limits.load,
        percent,
        replies: turns.len(),
        false_timeouts: wrong.clone().filter(|seat| seat.verdict == Verdict::Timeout).count(),
        missed_timeouts: if percent < 100 { 0 } else { delays.len() },
        voided_attempts: 0,
        delay_us: (!delays.is_empty()).then(|| Delay {
            p50: rank(50),
            p99: rank(99),
            max: rank(100),
        }),
        wrong: wrong.take(5).map(|seat| format!("{}: {}", seat.verdict, seat.reason)).collect(),
    }
}

/// The turns with all the time that they took. The first ask of each seat is answered at once.
fn after_greetings(record: &Record) -> impl Iterator<Item = Turn> {
    let (mut turns, mut greeted) = (record.turns.clone(), vec![false; record.seats.len()]);
    for &(index, us) in record.seats.iter().flat_map(|seat| &seat.waived) {
        turns.get_mut(index).into_iter().for_each(|turn| turn.wall_us += us);
    }
    turns.into_iter().filter(move |turn| std::mem::replace(&mut greeted[turn.seat], true))
}
