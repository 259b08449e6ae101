//! Reads a `.dighere` log by playing its plans, and checks every step against the rules.

use std::fmt::Debug;
use std::time::Duration;

use serde::Deserialize;
use serde_json::Value;

use super::field::{Field, MAX_STEPS};
use super::json::{self, array, integer, list, refusal};
use super::play::{Hunt, Played, millis};
use super::setup::{MAX_STEP_MS, Setup};
use super::{COLOURS, DigHere, FILETYPE, Plan, Role};
use crate::{BadLog, Log, Play, Scribe, Step, Verdict};

const MAX_NAME_CHARS: usize = 100;

/// By seat: the step in which it went out, and why.
type Faults = [Option<(usize, Verdict)>; 4];

pub(super) fn log(text: &str) -> Option<Result<Log, BadLog>> {
    if !json::without_mark(text).trim_start().starts_with('{') || !text.contains(FILETYPE) {
        return None;
    }
    match json::parse(text) {
        Ok(file) if file["filetype"] != FILETYPE => None,
        parsed => Some(parsed.and_then(|file| read(&file)).map_err(BadLog)),
    }
}

fn read(file: &Value) -> Result<Log, String> {
    let field = Field::parse(&file["field"], "field")?;
    let plays = file.get("plays").map(|plays| list(plays, "plays", MAX_STEPS as usize));
    let plays = plays.transpose()?.unwrap_or_default().iter().enumerate();
    let claims: Vec<_> = plays
        .map(|(step, play)| Claim::read(step, play).map_err(|why| format!("plays[{step}].{why}")))
        .collect::<Result<_, _>>()?;
    let (step_ms, faults) = match file.get("shiai") {
        Some(extra) => (
            integer(&extra["step_ms"], "shiai.step_ms", 0..=MAX_STEP_MS)?,
            stated_faults(&extra["faults"], claims.len())?,
        ),
        None => (0, apparent_faults(&claims)),
    };

    let setup = Setup { field, step_ms };
    let (mut hunt, mut scribe) = (Hunt::new(&setup), Scribe::new(&DigHere, setup.to_json()));
    follow(&claims, faults, &mut hunt, &mut scribe)?;
    for (step, (claim, played)) in claims.iter().zip(&hunt.history).enumerate() {
        claim.check(played).map_err(|why| format!("step {step}: {why}"))?;
    }
    let (logged, played) = (claims.len(), hunt.history.len());
    if hunt.step().is_some() && logged == 0 {
        return Err("this is a field and not a log, as it has no plays; \
                    to play on it, give it to `shiai play --setup`"
            .into());
    }
    if hunt.step().is_some() || logged < played {
        return Err(format!("the log stops before step {logged}, and the game is not over"));
    }
    if logged > played {
        return Err(format!("the log has a step {played}, and the game is over before it"));
    }
    let names = (0..2).map(|team| name(&file["shiai"]["names"][team], team)).collect();
    Ok(Log { names, record: scribe.finish(&hunt) })
}

/// Plays until the game or the log ends.
fn follow(
    claims: &[Claim],
    faults: Faults,
    hunt: &mut Hunt,
    scribe: &mut Scribe,
) -> Result<(), String> {
    while let Some(Step::Ask(ask)) = hunt.step() {
        let (seat, step) = (ask.seat, hunt.history.len());
        let Some(claim) = claims.get(step) else { break };
        if let Some((_, verdict)) = faults[seat].filter(|&(out_at, _)| out_at == step) {
            scribe.fault(hunt, &ask, verdict, "the log has it out from here on");
            continue;
        }
        let elapsed = claim
            .time_left
            .map_or(Duration::ZERO, |left| hunt.time_left[seat].saturating_sub(millis(left[seat])));
        let reply = claim.plans[seat].code().to_string();
        scribe.reply(hunt, &ask, reply, elapsed).map_err(|bad| bad.0)?;
    }
    Ok(())
}

/// What a log says of one step.
struct Claim {
    /// The contest's manager logs an invalid plan as it came. Here it is `Stay`.
    plans: [Plan; 4],
    actions: [i32; 4],
    cells: [(i32, i32); 4],
    scores: [i32; 2],
    /// The contest's viewer saves games without times.
    time_left: Option<[i32; 4]>,
}

impl Claim {
    fn read(step: usize, play: &Value) -> Result<Self, String> {
        if play["step"] != step {
            return Err(refusal(&play["step"], "step", step));
        }
        let codes: [_; 4] = integers(play, "plans")?;
        let cell = |seat, agent: &Value| {
            let part = |key| any_integer(&agent[key], format_args!("agents[{seat}].{key}"));
            Ok((part("x")?, part("y")?))
        };
        Ok(Self {
            plans: std::array::from_fn(|seat| Plan::from_code(codes[seat].into(), Role::of(seat))),
            actions: integers(play, "actions")?,
            cells: array(&play["agents"], "agents", cell)?,
            scores: integers(play, "scores")?,
            time_left: play.get("timeLeft").map(|_| integers(play, "timeLeft")).transpose()?,
        })
    }

    fn check(&self, played: &Played) -> Result<(), String> {
        agree("plans", self.plans.map(Plan::code), played.plans.map(Plan::code))?;
        agree("actions", self.actions, played.actions.map(Plan::code))?;
        agree("positions", self.cells, played.agents.map(|agent| (agent.cell.x, agent.cell.y)))?;
        agree("scores", self.scores, played.scores)
    }
}

fn agree<T: PartialEq + Debug>(what: &str, logged: T, played: T) -> Result<(), String> {
    if logged == played {
        return Ok(());
    }
    Err(format!("the log has the {what} {logged:?}, but the rules give {played:?}"))
}

fn integers<const N: usize>(play: &Value, key: &str) -> Result<[i32; N], String> {
    array(&play[key], key, |index, item| any_integer(item, format_args!("{key}[{index}]")))
}

fn any_integer(value: &Value, path: std::fmt::Arguments) -> Result<i32, String> {
    integer(value, path, i32::MIN..=i32::MAX)
}

fn stated_faults(given: &Value, steps: usize) -> Result<Faults, String> {
    array(given, "shiai.faults", |seat, fault| {
        if fault.is_null() {
            return Ok(None);
        }
        let path = format!("shiai.faults[{seat}]");
        let step = integer(&fault["step"], format_args!("{path}.step"), 0..=steps as i32 - 1)?;
        match Verdict::deserialize(&fault["verdict"]) {
            Ok(Verdict::Ok) | Err(_) => Err(format!("{path}.verdict must name a fault")),
            Ok(verdict) => Ok(Some((step as usize, verdict))),
        }
    })
}

/// The contest's logs name no faults. A seat is out from where it only stays, with no time left.
fn apparent_faults(claims: &[Claim]) -> Faults {
    std::array::from_fn(|seat| {
        let is_out = |claim: &&Claim| {
            claim.plans[seat] == Plan::Stay && claim.time_left.is_some_and(|left| left[seat] <= 0)
        };
        let missed = claims.iter().rev().take_while(is_out).count();
        (missed > 0).then_some((claims.len() - missed, Verdict::Timeout))
    })
}

/// A name is printed, so a stranger's must be short and free of control characters.
fn name(given: &Value, team: usize) -> String {
    let name = given.as_str().unwrap_or(COLOURS[team]);
    name.chars().filter(|letter| !letter.is_control()).take(MAX_NAME_CHARS).collect()
}
