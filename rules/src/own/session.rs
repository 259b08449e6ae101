//! Carries out a referee's commands.

use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use super::{LineReader, MAX_SCORE};
use crate::{Ask, BadReply, Picture, Play, Score, Step};

pub(super) const PROTOCOL: u32 = 1;

pub const MAX_COMMAND_BYTES: usize = 1 << 20;
/// These two end a referee that never finishes.
const MAX_COMMANDS: usize = 500_000;
const MAX_OUTPUT_BYTES: usize = 256 << 20;
/// These keep a record within one message, whatever the entrants reply.
const MAX_AWAITS: u32 = 50_000;
const MAX_REPLY_BYTES: usize = 4 << 10;
const MAX_SEAT_BYTES: usize = 512 << 10;
const MAX_FRAME_BYTES: usize = 2 << 20;
const MAX_LIMIT_MS: u64 = 600_000;

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "kebab-case", deny_unknown_fields)]
enum Command {
    Send { seat: usize, text: String },
    Await { seat: usize, limit_ms: u64 },
    Reject { reason: String },
    Frame { text: String },
    Finish { scores: Vec<i64> },
}

#[derive(Clone, Default)]
struct Seat {
    /// It runs only while it is awaited, so its messages wait for that.
    unsent: Vec<u8>,
    replied_bytes: usize,
    out: bool,
}

enum State {
    Awaiting { seat: usize, limit: Duration },
    Finished(Vec<i64>),
    Failed(String),
}

/// One game under a referee. `talk` gives it some bytes and returns its next line, or how it failed.
/// A referee that fails ends the game at once, so ask for the [`Session::failure`] afterwards.
pub struct Session<T> {
    talk: T,
    seats: Vec<Seat>,
    state: State,
    awaits: u32,
    commands: usize,
    output_bytes: usize,
    frames: Vec<(usize, String)>,
    frame_bytes: usize,
}

impl<T: FnMut(&[u8]) -> Result<String, String>> Session<T> {
    pub fn begin(players: usize, setup: &Value, talk: T) -> Self {
        let mut session = Self {
            talk,
            seats: vec![Seat::default(); players],
            state: State::Finished(Vec::new()),
            awaits: 0,
            commands: 0,
            output_bytes: 0,
            frames: Vec::new(),
            frame_bytes: 0,
        };
        let (seed, settings) = (&setup["seed"], &setup["settings"]);
        let start =
            json!({"protocol": PROTOCOL, "players": players, "seed": seed, "settings": settings});
        session.tell(&start, None);
        session
    }

    /// What the referee did wrong, if anything.
    pub fn failure(&self) -> Option<&str> {
        if let State::Failed(cause) = &self.state { Some(cause) } else { None }
    }

    /// For [`crate::Record::frames`].
    pub fn frames(&self) -> &[(usize, String)] {
        &self.frames
    }

    /// Follows the referee up to its next await or its finish. Returns its reason if it rejects the
    /// reply of the seat `replied`.
    fn tell(&mut self, news: &Value, mut replied: Option<usize>) -> Option<String> {
        let (mut news, mut rejection) = (format!("{news}\n"), None);
        self.state = loop {
            let command = match self.next_command(&std::mem::take(&mut news)) {
                Ok(command) => command,
                Err(cause) => break State::Failed(cause),
            };
            match command {
                Command::Send { seat, text } => self.seats[seat].unsent.extend(text.bytes()),
                Command::Await { seat, .. } if self.seats[seat].out => {
                    (news, replied) = (format!("{}\n", silence()), None);
                }
                Command::Await { seat, limit_ms } => {
                    break State::Awaiting { seat, limit: Duration::from_millis(limit_ms) };
                }
                Command::Reject { reason } => match replied.take() {
                    Some(seat) => (self.seats[seat].out, rejection) = (true, Some(reason)),
                    None => break State::Failed("it rejected a reply when there was none".into()),
                },
                Command::Frame { text } => {
                    self.frame_bytes += Value::from(&*text).to_string().len() + 16;
                    if self.frame_bytes <= MAX_FRAME_BYTES {
                        self.frames.push((self.awaits as usize, text));
                    }
                }
                Command::Finish { scores } => break State::Finished(scores),
            }
        };
        rejection.map(|reason| reason.chars().take(300).collect())
    }

    fn next_command(&mut self, news: &str) -> Result<Command, String> {
        let line = (self.talk)(news.as_bytes())?;
        (self.commands, self.output_bytes) = (self.commands + 1, self.output_bytes + line.len());
        if self.commands > MAX_COMMANDS || self.output_bytes > MAX_OUTPUT_BYTES {
            return Err(format!("it wrote over {MAX_COMMANDS} lines or 256 MiB without finishing"));
        }
        let players = self.seats.len();
        let fault = match serde_json::from_str(&line) {
            Err(error) => format!("that is no command: {error}"),
            Ok(Command::Send { seat, .. } | Command::Await { seat, .. }) if seat >= players => {
                format!("the seats are 0 to {}", players - 1)
            }
            Ok(Command::Await { limit_ms, .. }) if !(1..=MAX_LIMIT_MS).contains(&limit_ms) => {
                format!("limit_ms must be from 1 to {MAX_LIMIT_MS}")
            }
            Ok(Command::Await { .. }) if self.awaits == MAX_AWAITS => {
                format!("a game has at most {MAX_AWAITS} replies")
            }
            Ok(Command::Finish { scores })
                if scores.len() != players
                    || scores.iter().any(|score| score.unsigned_abs() > MAX_SCORE as u64) =>
            {
                format!("there must be {players} scores, from -{MAX_SCORE} to {MAX_SCORE}")
            }
            Ok(command) => return Ok(command),
        };
        Err(format!("it wrote `{}`, but {fault}", line.chars().take(120).collect::<String>()))
    }

    fn awaited(&mut self) -> Option<usize> {
        let State::Awaiting { seat, .. } = self.state else { return None };
        self.awaits += 1;
        Some(seat)
    }

    fn put_out(&mut self, seat: usize) {
        self.seats[seat].out = true;
        self.tell(&silence(), None);
    }
}

fn silence() -> Value {
    json!({"reply": null, "elapsed_us": 0})
}

impl<T: FnMut(&[u8]) -> Result<String, String>> Play for Session<T> {
    fn step(&mut self) -> Option<Step> {
        match self.state {
            State::Awaiting { seat, limit } => Some(Step::Ask(Ask {
                seat,
                message: std::mem::take(&mut self.seats[seat].unsent),
                limit,
                turn: Some(self.awaits),
                reader: Box::new(LineReader::new(MAX_REPLY_BYTES)),
            })),
            State::Finished(_) => {
                let seat =
                    self.seats.iter().position(|seat| !seat.out && !seat.unsent.is_empty())?;
                Some(Step::Tell { seat, message: std::mem::take(&mut self.seats[seat].unsent) })
            }
            State::Failed(_) => None,
        }
    }

    fn reply(&mut self, reply: &str, elapsed: Duration) -> Result<(), BadReply> {
        let seat = self.awaited().ok_or_else(|| BadReply("no reply was asked for".into()))?;
        self.seats[seat].replied_bytes += reply.len();
        let fault = if reply.contains(|c: char| c.is_control() && c != '\t') {
            "the line holds a control character".into()
        } else if self.seats[seat].replied_bytes > MAX_SEAT_BYTES {
            format!("its replies pass {} KiB in all", MAX_SEAT_BYTES >> 10)
        } else {
            let news = json!({"reply": reply, "elapsed_us": elapsed.as_micros() as u64});
            return self.tell(&news, Some(seat)).map_or(Ok(()), |reason| Err(BadReply(reason)));
        };
        self.put_out(seat);
        Err(BadReply(fault))
    }

    fn fault(&mut self) {
        if let Some(seat) = self.awaited() {
            self.put_out(seat);
        }
    }

    fn scores(&self) -> Vec<Score> {
        match &self.state {
            State::Finished(scores) => {
                scores.iter().map(|&occupation| Score { occupation, winning: 0 }).collect()
            }
            _ => vec![Score::default(); self.seats.len()],
        }
    }

    fn picture(&self) -> Picture {
        Picture::Text(self.frames.last().map(|(_, text)| text.clone()).unwrap_or_default())
    }
}
