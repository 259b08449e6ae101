//! From a log to a record. Failed actions are not logged, so its replies are without them.

use std::time::Duration;

use serde_json::{Value, json};

use super::lines::{Line, Lines};
use super::{BANNER, DISQUALIFIED, SIGHT_AND_BUDGET, Wrapper, shape, spaced};
use crate::samurai3x3::SamuraiId;
use crate::samurai3x3::log_file::{self, NO_CAUSE, Outline};
use crate::samurai3x3_2015::Samurai3x3;
use crate::samurai3x3_2015::play::{Battle, seat_of};
use crate::samurai3x3_2015::settings::Setup;
use crate::{BadLog, Log, Play, Record, Scribe, Step, Verdict};

pub fn read(text: &str) -> Option<Result<Log, BadLog>> {
    let text = log_file::without_mark(text).trim_ascii_end();
    if text.trim_ascii_start().starts_with(BANNER) {
        let lines = log_file::bounded(text).map(|text| Lines::new("line", text.lines()));
        return Some(lines.and_then(|lines| read_lines(lines, None)));
    }
    let outline = Outline::of(text).filter(|outline| !outline.has("plays"))?;
    let ours = outline.has("replay")
        || outline.has("scores") && (outline.has("log") || text.contains(BANNER));
    ours.then(|| read_wrapped(text))
}

fn read_wrapped(text: &str) -> Result<Log, BadLog> {
    let Wrapper { scores, winning_points, replay, .. } = log_file::parse(text)?;
    let lines = Lines::new("replay line", replay.iter().map(String::as_str));
    let log = read_lines(lines, winning_points)?;
    let replayed: Vec<_> = log.record.scores.iter().map(|score| score.total()).collect();
    if replayed != scores {
        return Err(BadLog(format!(
            "the log's scores are {scores:?}, but its turns give {replayed:?}"
        )));
    }
    Ok(log)
}

/// What the log says of one turn.
struct Entry<'a> {
    limit_ms: i64,
    /// Through the closing 0. `None` for a seat that is out.
    codes: Option<Vec<i64>>,
    codes_line: Line<'a>,
    remark: &'a str,
}

fn read_lines(mut lines: Lines, winning_points: Option<u32>) -> Result<Log, BadLog> {
    let mut setup = json!({});
    if let Some(points) = winning_points {
        setup["winning_points"] = points.into();
        Setup::parse(&setup).map_err(|error| BadLog(format!("winningPoints: {error}")))?;
    }
    let expected = "the game's name, turns, width, height and cure period";
    let (_, values) = lines.take(expected, |line| line.quoted::<4>())?;
    for (key, value) in ["turns", "width", "height", "cure_period"].into_iter().zip(values) {
        setup[key] = value.into();
    }
    let turns = checked(&setup, &lines)?.settings.turns;
    let names = read_armies(&mut lines, &mut setup)?;

    let mut entries = Vec::new();
    for turn in 0..turns {
        let entry = read_entry(&mut lines, turn)?;
        if turn == 0 {
            setup["turn_ms"] = entry.limit_ms.into();
        }
        entries.push(entry);
    }
    lines.end()?;
    let setup = Setup::parse(&setup).map_err(|error| entries[0].codes_line.error(error))?;
    Ok(Log { names, record: play(setup, &entries)? })
}

/// Blames the line last read, so call it whenever the setup has grown.
fn checked(setup: &Value, lines: &Lines) -> Result<Setup, BadLog> {
    Setup::parse(setup).map_err(|error| lines.last.error(error))
}

/// Returns the names, and puts the rest in `setup`.
fn read_armies(lines: &mut Lines, setup: &mut Value) -> Result<Vec<String>, BadLog> {
    lines.take("the army sizes 3 3", |line| line.exactly().filter(|&sizes| sizes == [3, 3]))?;
    let (mut names, mut ranks, mut totals, mut homes) = (vec![], vec![], vec![], vec![]);
    for id in SamuraiId::ALL {
        let (name, rank, total) = lines.take("a name in quotes, a rank and a total", |line| {
            let (name, [rank, total]) = line.quoted()?;
            Some((name, u32::try_from(rank).ok()?, total))
        })?;
        names.push(name.to_owned());
        ranks.push(rank);
        totals.push(total);
        lines.take(format_args!("the shape of the {}", id.weapon().name()), |line| {
            line.integers().filter(|given| *given == shape(id.weapon()))
        })?;
        homes.push(lines.take("the sight 5, the budget 7 and a home", |line| {
            let [sight, budget, x, y] = line.exactly()?;
            ([sight, budget] == SIGHT_AND_BUDGET).then_some([x, y])
        })?);
    }
    (setup["ranks"], setup["totals"], setup["homes"]) = (json!(ranks), json!(totals), json!(homes));
    checked(setup, lines)?;
    Ok(names)
}

fn read_entry<'a>(lines: &mut Lines<'a>, turn: u32) -> Result<Entry<'a>, BadLog> {
    let seat = seat_of(turn) as i64;
    lines.take(format_args!("seat {seat} for turn {turn}"), |line| {
        line.exactly().filter(|&given| given == [seat])
    })?;
    let [limit_ms, _used] = lines.take("a time limit and a time", |line| line.exactly())?;
    checked(&json!({"turn_ms": limit_ms}), lines)?;
    let codes = lines.take("action codes and a closing 0, or -1", |line| {
        let codes = line.integers()?;
        match codes[..] {
            [-1] => Some(None),
            [.., 0] => Some(Some(codes)),
            _ => None,
        }
    })?;
    let codes_line = lines.last;
    let (remark, []) = lines.take("a remark in quotes", |line| line.quoted())?;
    Ok(Entry { limit_ms, codes, codes_line, remark })
}

fn play(setup: Setup, entries: &[Entry]) -> Result<Record, BadLog> {
    let mut scribe = Scribe::new(&Samurai3x3, setup.to_json());
    let mut battle = Battle::new(setup);
    while let Some(Step::Ask(ask)) = battle.step() {
        let reply = match ask.turn {
            Some(turn) => entries[turn as usize].codes.as_deref(),
            None => acknowledged(ask.seat, entries).then_some(&[0][..]),
        };
        let Some(codes) = reply else {
            scribe.fault(&mut battle, &ask, Verdict::Timeout, NO_CAUSE);
            let mut later = (0..).zip(entries).skip(ask.turn.unwrap_or(0) as usize);
            match later.find(|(turn, entry)| seat_of(*turn) == ask.seat && entry.codes.is_some()) {
                Some((_, entry)) => {
                    return Err(entry.codes_line.is_not("-1 for a seat that is out"));
                }
                None => continue,
            }
        };
        let line = entries[ask.turn.unwrap_or(0) as usize].codes_line;
        let outcome = scribe.reply(&mut battle, &ask, spaced(codes), Duration::ZERO);
        outcome.map_err(|bad| line.error(bad))?;
        let next = codes[battle.last.performed];
        if next != 0 {
            let complaint = format!("action {next} is logged as done, but fails in the replay");
            return Err(line.error(complaint));
        }
    }
    Ok(scribe.finish(&battle))
}

/// Only the remark on a seat's first turn tells a fault at the greeting from one in that turn. The
/// other seats can see the difference.
fn acknowledged(seat: usize, entries: &[Entry]) -> bool {
    let first = (0..).zip(entries).find(|(turn, _)| seat_of(*turn) == seat);
    first.is_none_or(|(_, entry)| entry.codes.is_some() || entry.remark != DISQUALIFIED)
}
