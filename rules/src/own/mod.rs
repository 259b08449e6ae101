//! An organiser's own game, whose rules are a program: its *referee*.
//!
//! [`Game`] knows only the number of players, and wraps the organiser's settings. The play is a
//! [`Session`], which someone who can run the referee must supply with its lines.
//! `docs/own-game.md` has the protocol.

mod line;
mod session;

use std::time::Duration;

use serde_json::{Value, json};

use crate::keys::{Keys, invalid};
use crate::{Context, Game, Play, Record, ReplayError, SetupError, Verdict};
pub use line::LineReader;
pub use session::{MAX_COMMAND_BYTES, Session};

pub const ID: &str = "own";
pub const MAX_PLAYERS: usize = 8;
/// A score is within plus or minus this.
const MAX_SCORE: i64 = 1_000_000_000;
const MAX_SETTINGS_BYTES: usize = 64 << 10;

const KEYS: [&str; 4] = ["referee", "players", "referee_ms", "settings"];
static SEATS: [usize; MAX_PLAYERS] = [0, 1, 2, 3, 4, 5, 6, 7];
static GAMES: [Own; MAX_PLAYERS] = [Own(1), Own(2), Own(3), Own(4), Own(5), Own(6), Own(7), Own(8)];

/// With this many players.
struct Own(usize);

/// The game that has these settings or this setup.
pub(crate) fn game(settings: &Value) -> Option<&'static dyn Game> {
    let players = usize::try_from(settings.get("players")?.as_u64()?).ok()?;
    Some(GAMES.get(players.checked_sub(1)?)?)
}

/// Makes a game and its settings from the hash of a referee's bundle and from what the organiser
/// gave. All of that but `players` and `referee_ms` is the referee's own.
pub fn define(referee: &str, given: &Value) -> Result<(&'static dyn Game, Value), SetupError> {
    let message = "expected an object of keys and values".into();
    let mut own = given.as_object().ok_or(SetupError { key: None, message })?.clone();
    let mut wrapped = json!({"referee": referee});
    for key in ["players", "referee_ms"] {
        own.remove(key).into_iter().for_each(|value| wrapped[key] = value);
    }
    wrapped["settings"] = own.into();
    let settings = GAMES[0].settings(&wrapped)?;
    Ok((game(&settings).expect("the players were checked"), settings))
}

/// The hash of the referee's bundle, if these are the settings or a setup of an own game.
pub fn referee<'a>(game: &str, settings: &'a Value) -> Option<&'a str> {
    settings.get("referee").filter(|_| game == ID)?.as_str()
}

/// How long the referee may take over one command.
pub fn patience(setup: &Value) -> Duration {
    Duration::from_millis(setup["referee_ms"].as_u64().unwrap_or_default())
}

impl Game for Own {
    fn id(&self) -> &'static str {
        ID
    }

    fn rules_version(&self) -> u32 {
        session::PROTOCOL
    }

    fn seats(&self) -> &'static [usize] {
        &SEATS[..self.0]
    }

    fn seat_name(&self, seat: usize) -> String {
        format!("seat {seat}")
    }

    fn settings(&self, given: &Value) -> Result<Value, SetupError> {
        let keys = Keys::new(given, &KEYS)?;
        let is_hash = |text: &&str| text.len() == 64 && text.bytes().all(|b| b.is_ascii_hexdigit());
        let referee =
            keys.get("referee", "a hash", |hash| hash.as_str().filter(is_hash).map(String::from))?;
        let settings = keys.get("settings", "an object", |own| own.as_object().cloned())?;
        let settings = Value::from(settings.unwrap_or_default());
        if settings.to_string().len() > MAX_SETTINGS_BYTES {
            return Err(invalid(
                "settings",
                "must not pass 64 KiB; put data into the referee's folder",
            ));
        }
        Ok(json!({
            "referee": referee.ok_or_else(|| invalid("referee", "is missing"))?,
            "players": keys.integer("players", 1..=MAX_PLAYERS as u32, 1)?.unwrap_or(2),
            "referee_ms": keys.integer("referee_ms", 100..=600_000, 1)?.unwrap_or(10_000),
            "settings": settings,
        }))
    }

    fn drill_settings(&self, _limit: Duration) -> Value {
        Value::Null
    }

    fn setup(&self, settings: &Value, context: &Context) -> Value {
        let mut setup = settings.clone();
        // 53 bits, which every language reads from JSON exactly.
        setup["seed"] = (context.seed >> 11).into();
        setup
    }

    fn start(&self, _setup: &Value) -> Result<Box<dyn Play>, SetupError> {
        Err(SetupError { key: None, message: "only its own referee can play this game".into() })
    }
}

/// Checks as much of a record as can be done without its referee.
pub(crate) fn check_shape(record: &Record) -> Result<(), ReplayError> {
    let mut silent = vec![false; record.seats.len()];
    for (index, turn) in record.turns.iter().enumerate() {
        let seat = silent.get_mut(turn.seat).filter(|silent| !**silent);
        *seat.ok_or(ReplayError::Sequence(index))? = turn.reply.is_none();
    }
    let misjudged = |&seat: &usize| match record.seats[seat].verdict {
        Verdict::Ok => silent[seat],
        Verdict::BadReply => false,
        _ => !silent[seat],
    };
    if let Some(seat) = (0..silent.len()).find(misjudged) {
        return Err(ReplayError::Verdict(seat));
    }
    let fits = |score: &crate::Score| {
        score.winning == 0 && (-MAX_SCORE..=MAX_SCORE).contains(&score.occupation)
    };
    let fit = record.scores.len() == silent.len() && record.scores.iter().all(fits);
    if fit { Ok(()) } else { Err(ReplayError::Scores) }
}
