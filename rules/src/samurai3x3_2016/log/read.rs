//! From a log to a record, checking the territories after every turn.

use std::time::Duration;

use serde_json::json;

use super::{Document, Entry, GREETING, NO_WEAPON};
use crate::samurai3x3::Action;
use crate::samurai3x3::log_file::{self, Outline};
use crate::samurai3x3_2016::Samurai3x3;
use crate::samurai3x3_2016::play::{Battle, seat_of};
use crate::samurai3x3_2016::reader::MAX_LENGTH;
use crate::samurai3x3_2016::reply::Order;
use crate::samurai3x3_2016::settings::Settings;
use crate::{BadLog, BadReply, Log, Play, Scribe, Step, Verdict};

/// No other game's log has these.
const OWN_KEYS: [&str; 5] =
    ["playerNames", "initialResponseTimes", "acquired", "pauseAt", "disqualifiedAt"];

pub fn read(text: &str) -> Option<Result<Log, BadLog>> {
    let text = log_file::without_mark(text);
    let outline = Outline::of(text)?;
    // A Dig Here log also has `plays`, and may be cut before its `field`.
    let ours = OWN_KEYS.iter().any(|key| outline.has(key))
        || outline.has("plays") && (outline.whole || text.contains("\"territories\""));
    ours.then(|| log_file::parse(text).and_then(play))
}

fn play(document: Document) -> Result<Log, BadLog> {
    let settings = Settings::parse(&json!({"turns": document.plays.len()}))
        .map_err(|error| BadLog(format!("plays must have an entry for each turn, and {error}")))?;
    check_disqualifications(&document)?;
    let mut import = Import {
        battle: Battle::new(settings),
        scribe: Scribe::new(&Samurai3x3, settings.to_json()),
    };
    for (out, millis) in document.disqualified_at.into_iter().zip(document.initial_response_times) {
        let reply = (out != Some(GREETING)).then(|| "0".into());
        import.answer(reply, millis).map_err(|bad| BadLog(format!("greeting: {bad}")))?;
    }
    for (turn, entry) in (0..).zip(&document.plays) {
        let at_turn = |complaint: String| BadLog(format!("turn {turn}: {complaint}"));
        let outcome =
            match document.disqualified_at[seat_of(turn)].filter(|&at| at <= i64::from(turn)) {
                None => import.answer(Some(reply(entry)), entry.response_time),
                Some(_) if entry.samurai != NO_WEAPON || !entry.actions.is_empty() => {
                    return Err(at_turn("the log has an order from a side that is out".into()));
                }
                Some(at) if at == i64::from(turn) => import.answer(None, 0),
                Some(_) => Ok(()),
            };
        outcome.map_err(|bad| at_turn(bad.0))?;
        let (logged, replayed) = (entry.territories, import.battle.territories());
        if logged != replayed {
            return Err(at_turn(format!(
                "territories are {logged:?}, but the orders give {replayed:?}"
            )));
        }
    }
    let replayed = import.battle.armies();
    if let Some(logged) = document.acquired.filter(|&logged| logged != replayed) {
        return Err(BadLog(format!("acquired is {logged:?}, but the orders give {replayed:?}")));
    }
    let names = document.player_names.unwrap_or_else(|| ["first", "second"].map(String::from));
    Ok(Log { names: names.into(), record: import.scribe.finish(&import.battle) })
}

fn check_disqualifications(document: &Document) -> Result<(), BadLog> {
    for (seat, at) in document.disqualified_at.into_iter().enumerate() {
        let Some(at) = at.filter(|&at| at != GREETING) else { continue };
        let turns = 0..document.plays.len() as u32;
        if !u32::try_from(at).is_ok_and(|at| turns.contains(&at) && seat_of(at) == seat) {
            return Err(BadLog(format!(
                "disqualifiedAt has {at}, which is no turn of seat {seat}"
            )));
        }
    }
    Ok(())
}

/// An entry with [`NO_WEAPON`] needs no care: as an order, it wastes the turn.
fn reply(entry: &Entry) -> String {
    let mut order = Order { weapon: entry.samurai, codes: entry.actions.clone() };
    // The contest's manager took orders of any length. No code after these can be afforded.
    if order.to_string().len() > MAX_LENGTH {
        order.codes.truncate(Action::BUDGET as usize);
    }
    order.to_string()
}

struct Import {
    battle: Battle,
    scribe: Scribe,
}

impl Import {
    /// Answers the ask that is due. No reply is a fault.
    fn answer(&mut self, reply: Option<String>, millis: i64) -> Result<(), BadReply> {
        let Some(Step::Ask(ask)) = self.battle.step() else {
            return Err(BadReply("no reply was asked for".into()));
        };
        let elapsed = Duration::from_millis(millis.try_into().unwrap_or(0));
        match reply {
            Some(reply) => self.scribe.reply(&mut self.battle, &ask, reply, elapsed)?,
            None => self.scribe.fault(&mut self.battle, &ask, Verdict::Timeout, log_file::NO_CAUSE),
        }
        Ok(())
    }
}
