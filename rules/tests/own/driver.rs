//! A referee that follows a script, and a way to play under it.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};
use shiai_rules::own::{self, Session};
use shiai_rules::{Ask, Context, Game, Play, Record, Scribe, Step, Verdict};

pub const HASH: &str = "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef";
pub const ELAPSED: Duration = Duration::from_micros(250);

pub type Scripted = Session<Box<dyn FnMut(&[u8]) -> Result<String, String>>>;
/// Each line that the referee was told.
pub type Heard = Rc<RefCell<Vec<Value>>>;

pub fn config() -> Config {
    let rng_seed = RngSeed::Fixed(6);
    Config { cases: 256, rng_seed, failure_persistence: None, ..Config::default() }
}

pub fn send(seat: usize, text: &str) -> Value {
    json!({"do": "send", "seat": seat, "text": text})
}

pub fn wait(seat: usize) -> Value {
    json!({"do": "await", "seat": seat, "limit_ms": 50})
}

pub fn reject(reason: &str) -> Value {
    json!({"do": "reject", "reason": reason})
}

pub fn frame(text: &str) -> Value {
    json!({"do": "frame", "text": text})
}

pub fn finish(scores: [i64; 2]) -> Value {
    json!({"do": "finish", "scores": scores})
}

/// For two players.
pub fn game() -> (&'static dyn Game, Value) {
    let (game, settings) = own::define(HASH, &json!({"size": 3})).unwrap();
    (game, game.setup(&settings, &Context { seed: 7 << 11, ..Context::default() }))
}

/// The referee writes these lines whatever it is told, and then exits.
pub fn begin<T: ToString + 'static>(
    script: impl IntoIterator<Item = T> + 'static,
) -> (Scripted, Heard) {
    let (mut script, heard) = (script.into_iter(), Heard::default());
    let ears = heard.clone();
    let talk = move |news: &[u8]| {
        if !news.is_empty() {
            assert_eq!(news.iter().position(|&byte| byte == b'\n'), Some(news.len() - 1));
            ears.borrow_mut().push(serde_json::from_slice(news).unwrap());
        }
        script.next().map(|line| line.to_string()).ok_or_else(|| "it exited".into())
    };
    (Session::begin(2, &game().1, Box::new(talk)), heard)
}

#[track_caller]
pub fn ask(session: &mut Scripted) -> Ask {
    match session.step() {
        Some(Step::Ask(ask)) => ask,
        _ => panic!("no seat is asked; the failure is {:?}", session.failure()),
    }
}

/// Plays to the end. `None` is a timeout.
pub fn record(session: &mut Scripted, mut reply: impl FnMut(&Ask) -> Option<String>) -> Record {
    let (game, setup) = game();
    let mut scribe = Scribe::new(game, setup);
    while let Some(step) = session.step() {
        let Step::Ask(ask) = step else { continue };
        match reply(&ask) {
            Some(reply) => drop(scribe.reply(session, &ask, reply, ELAPSED)),
            None => scribe.fault(session, &ask, Verdict::Timeout, "late"),
        }
    }
    Record { frames: session.frames().to_vec(), ..scribe.finish(session) }
}
