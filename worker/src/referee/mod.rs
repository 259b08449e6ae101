//! Plays one game: carries messages between the rules and the seats, and keeps the clocks.

mod alarm;
mod own;
pub(crate) mod pipes;
mod ruling;
mod seat;
mod stopwatch;

use std::time::{Duration, Instant};

use shiai_rules::{
    Ask, Exchange, Game, Play, Record, ReplayError, SeatRecord, Step, Turn, Verdict, moment,
};
use shiai_sandbox::{Command, Precedence, Purpose, Sandbox};
use shiai_tournament::{Fixture, Hash, Runnable};

use crate::slot::Stage;
use crate::{HostFault, child};
use own::OwnReferee;
use seat::{Answer, Desk, Seat};
pub(crate) use stopwatch::thread_cpu;

/// How long programs may go on after their last message.
const FAREWELL: Duration = Duration::from_millis(10);

pub(crate) fn play(stage: &mut Stage, fixture: &Fixture) -> Result<Record, HostFault> {
    let game = shiai_rules::game_of(&fixture.game, &fixture.setup)
        .filter(|game| game.players() == fixture.programs.len())
        .filter(|game| game.seats().len() == fixture.seeds.len())
        .ok_or_else(|| HostFault::Job(format!("the game {:?} is not known here", fixture.game)))?;

    let precedence = Precedence::take();
    let seats = (0..fixture.seeds.len()).map(|seat| seat_program(stage, game, fixture, seat));
    let seats = seats.collect::<Result<_, _>>()?;
    let _load =
        (0..stage.limits.load).map(|_| busy_process(stage)).collect::<Result<Vec<_>, _>>()?;
    let desk = Desk::new(stage, precedence.is_real_time())?;
    let record = Record {
        version: Record::VERSION,
        game: fixture.game.clone(),
        setup: fixture.setup.clone(),
        turns: Vec::new(),
        seats: fixture
            .seeds
            .iter()
            .map(|&seed| SeatRecord { seed, ..Default::default() })
            .collect(),
        scores: Vec::new(),
        frames: Vec::new(),
    };
    let run = |play: &mut dyn Play| {
        Referee { game, fixture, play, desk, seats, told: Vec::new(), record }.run()
    };
    let Some(built) = fixture.referee else {
        return run(&mut *game
            .start(&fixture.setup)
            .map_err(|error| HostFault::Job(error.message))?);
    };
    let own = OwnReferee::start(stage, built, &fixture.setup, precedence.is_real_time())?;
    let (record, frames) = own.preside(game.players(), &fixture.setup, run)?;
    Ok(Record { frames, ..record })
}

/// Plays a record's replies to an organiser's own referee.
pub(crate) fn retrace(
    stage: &mut Stage,
    built: Hash,
    record: &Record,
    visit: &mut dyn FnMut(Exchange, &dyn Play),
) -> Result<Result<(), ReplayError>, HostFault> {
    if let Err(error) = shiai_rules::replay(record) {
        return Ok(Err(error));
    }
    let own = OwnReferee::start(stage, built, &record.setup, false)?;
    let drive = |play: &mut dyn Play| Ok(shiai_rules::retrace(record, play, visit));
    let (outcome, frames) = own.preside(record.seats.len(), &record.setup, drive)?;
    Ok(outcome.and(if frames == record.frames { Ok(()) } else { Err(ReplayError::Frames) }))
}

/// All programs are unpacked before any clock starts.
fn seat_program(
    stage: &mut Stage,
    game: &dyn Game,
    fixture: &Fixture,
    seat: usize,
) -> Result<Option<Seat>, HostFault> {
    let (command, files) = match &fixture.programs[game.seats()[seat]] {
        Runnable::House(name) if shiai_bots::exists(game.id(), name) => {
            (child::house_player(game.id(), name), None)
        }
        Runnable::House(name) => {
            return Err(HostFault::Job(format!("house:{name} is not known here")));
        }
        Runnable::Built(hash) => (Command::Script("run.sh".into()), Some(*hash)),
        Runnable::Failed(_) => return Ok(None),
    };
    let env = vec![(child::SEED.into(), fixture.seeds[seat].to_string())];
    Seat::new(stage.spawn(Purpose::Seat, command, files, env)?).map(Some)
}

fn busy_process(stage: &mut Stage) -> Result<Sandbox, HostFault> {
    let mut sandbox = stage.spawn(Purpose::Load, child::busy_process(), None, Vec::new())?;
    sandbox.resume()?;
    Ok(sandbox)
}

struct Referee<'a> {
    game: &'a dyn Game,
    fixture: &'a Fixture,
    play: &'a mut dyn Play,
    desk: Desk<'a>,
    /// `None` for a seat with no program, or whose program has been ended.
    seats: Vec<Option<Seat>>,
    /// The seats that are running on after their last message.
    told: Vec<usize>,
    record: Record,
}

impl Referee<'_> {
    fn run(mut self) -> Result<Record, HostFault> {
        while let Some(step) = self.play.step() {
            self.desk.cancel.check()?;
            match step {
                Step::Ask(ask) => {
                    self.see_off()?;
                    self.ask(ask)?;
                }
                Step::Tell { seat, message } => {
                    self.seats[seat].as_mut().map_or(Ok(()), |seat| seat.tell(&message))?;
                    self.told.push(seat);
                }
            }
        }
        self.see_off()?;
        (0..self.seats.len()).try_for_each(|seat| self.close(seat))?;
        self.record.scores = self.play.scores();
        Ok(self.record)
    }

    fn ask(&mut self, ask: Ask) -> Result<(), HostFault> {
        let (seat, turn) = (ask.seat, ask.turn);
        let when = || moment(turn);
        let Some(program) = &mut self.seats[seat] else {
            self.play.fault();
            self.record.turns.push(Turn { seat, reply: None, wall_us: 0, cpu_us: 0 });
            let Runnable::Failed(reason) = &self.fixture.programs[self.game.seats()[seat]] else {
                unreachable!("the rules ask no seat that is out");
            };
            return self.put_out(seat, Verdict::BuildFailed, reason.clone());
        };
        let Answer { reply, wall, waived, cpu } =
            program.ask(&mut self.desk, ask).map_err(|fault| match fault {
                HostFault::Unfair(evidence) => {
                    HostFault::Unfair(format!("seat {seat}, {}: {evidence}", when()))
                }
                fault => fault,
            })?;
        let [wall_us, cpu_us] = [wall, cpu].map(|time| time.as_micros() as u64);
        if !waived.is_zero() {
            self.record.seats[seat]
                .waived
                .push((self.record.turns.len(), waived.as_micros() as u64));
        }
        // The rules get the time as recorded, so that a replay gives them the same.
        let failure = match &reply {
            Ok(reply) => {
                let refusal = self.play.reply(reply, Duration::from_micros(wall_us)).err();
                refusal.map(|bad| (Verdict::BadReply, bad.0))
            }
            Err(failure) => {
                self.play.fault();
                Some(failure.clone())
            }
        };
        self.record.turns.push(Turn { seat, reply: reply.ok(), wall_us, cpu_us });
        failure.map_or(Ok(()), |(verdict, why)| {
            self.put_out(seat, verdict, format!("{}: {why}", when()))
        })
    }

    fn put_out(&mut self, seat: usize, verdict: Verdict, reason: String) -> Result<(), HostFault> {
        (self.record.seats[seat].verdict, self.record.seats[seat].reason) = (verdict, reason);
        self.close(seat)
    }

    /// Ends the programs that have had their last message, before another clock starts.
    fn see_off(&mut self) -> Result<(), HostFault> {
        let (told, until) = (std::mem::take(&mut self.told), Instant::now() + FAREWELL);
        for &seat in &told {
            self.seats[seat].as_mut().map_or(Ok(()), |seat| seat.linger(&mut self.desk, until))?;
        }
        told.into_iter().try_for_each(|seat| self.close(seat))
    }

    fn close(&mut self, seat: usize) -> Result<(), HostFault> {
        if let Some(program) = self.seats[seat].take() {
            self.record.seats[seat].stderr = program.close(&mut self.desk)?;
        }
        Ok(())
    }
}
