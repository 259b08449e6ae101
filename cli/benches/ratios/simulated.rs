//! Simulated slots. They speak gRPC as a worker does and return valid records, but start no program.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use serde_json::json;
use shiai_proto::v1::assignment::Work;
use shiai_proto::v1::from_worker::Message as Sent;
use shiai_proto::v1::report::Outcome;
use shiai_proto::v1::to_worker::Message as Received;
use shiai_proto::v1::{Assignment, FromWorker, Heartbeat, Hello, Played, Report};
use shiai_proto::{Dialer, PROTOCOL};
use shiai_rules::{Record, SeatRecord, Step, Turn};
use shiai_tournament::{Fixture, Job, Runnable, lot};
use tokio::sync::{mpsc, watch};
use tokio::task::JoinSet;
use tokio_stream::wrappers::UnboundedReceiverStream;

use crate::rig::GAME;

const SLOTS_A_WORKER: u32 = 8;

/// What a team of simulated workers did.
pub struct Shift {
    pub first_assignment: Instant,
    pub last_result: Instant,
    /// Each game's section, and the time for which it held its slot.
    pub games: Vec<(u32, Duration)>,
}

struct Crew {
    /// Whole games between random players, whose replies are valid whatever the ranks.
    templates: Vec<Record>,
    /// How many more assignments are to be played.
    left: AtomicUsize,
    games: Mutex<Vec<(u32, Duration, Instant)>>,
    stored: watch::Sender<usize>,
}

/// Works until the coordinator has stored `games` results, and leaves later assignments unplayed.
/// The seat of a thinker takes its time, give or take a fifth in each game. Others take none.
pub fn work(url: &str, slots: u32, games: usize) -> Shift {
    assert!(slots.is_multiple_of(SLOTS_A_WORKER));
    let crew = Arc::new(Crew {
        templates: (0..101).map(template).collect(),
        left: games.into(),
        games: Mutex::default(),
        stored: watch::Sender::new(0),
    });
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    runtime.block_on(async {
        let (dialer, mut stored) = (Dialer::new(url, None, None).unwrap(), crew.stored.subscribe());
        let start = |number| crew.clone().worker(dialer.clone(), number);
        let mut workers: JoinSet<()> = (0..slots / SLOTS_A_WORKER).map(start).collect();
        tokio::select! {
            _ = stored.wait_for(|&stored| stored == games) => {}
            _ = workers.join_next() => panic!("a simulated worker lost its coordinator"),
        }
    });
    let (last_result, games) = (Instant::now(), crew.games.lock().unwrap());
    let lengths = games.iter().map(|&(section, length, _)| (section, length));
    Shift { first_assignment: games[0].2, last_result, games: lengths.collect() }
}

impl Crew {
    async fn worker(self: Arc<Self>, dialer: Dialer, number: u32) {
        let (outgoing, stream) = mpsc::unbounded_channel();
        let send = move |message| drop(outgoing.send(FromWorker { message: Some(message) }));
        let games = shiai_rules::GAMES.iter();
        send(Sent::Hello(Hello {
            protocol: PROTOCOL,
            name: format!("simulated-{number}"),
            slots: SLOTS_A_WORKER,
            architecture: std::env::consts::ARCH.into(),
            rules_versions: games.map(|game| (game.id().into(), game.rules_version())).collect(),
            ..Hello::default()
        }));
        let mut workers = dialer.dial().await.unwrap().workers();
        let call = workers.work(UnboundedReceiverStream::new(stream)).await;
        let mut incoming = call.unwrap().into_inner();
        while let Some(message) = incoming.message().await.unwrap() {
            let (crew, send) = (self.clone(), send.clone());
            match message.message {
                Some(Received::Welcome(welcome)) => drop(tokio::spawn(async move {
                    loop {
                        tokio::time::sleep(Duration::from_millis(welcome.heartbeat_ms.into()))
                            .await;
                        send(Sent::Heartbeat(Heartbeat {}));
                    }
                })),
                Some(Received::Assignment(assignment)) if self.left.load(Ordering::Relaxed) > 0 => {
                    self.left.fetch_sub(1, Ordering::Relaxed);
                    tokio::spawn(async move { send(Sent::Report(crew.play(assignment).await)) });
                }
                Some(Received::Settled(_)) => self.stored.send_modify(|stored| *stored += 1),
                _ => {}
            }
        }
    }

    async fn play(&self, Assignment { ticket, work, .. }: Assignment) -> Report {
        let (began, job) = (Instant::now(), Job::from_key(&ticket.as_ref().unwrap().job));
        let (Some(Work::Game(fixture)), Some(Job::Game(game))) = (work, job) else {
            panic!("a simulated slot only plays games");
        };
        let Fixture { setup, programs, seeds, .. } = fixture.try_into().unwrap();
        let template = &self.templates[seeds[0] as usize % self.templates.len()];
        let mut record = Record { setup, ..template.clone() };
        record.seats.iter_mut().zip(&seeds).for_each(|(seat, &seed)| seat.seed = seed);
        let pace = |(program, seed)| thinking_us(program) * u64::from(80 + seed % 41) / 100;
        let paces: Vec<u64> = programs.iter().zip(seeds).map(pace).collect();
        let mut length = Duration::ZERO;
        for turn in &mut record.turns[paces.len()..] {
            turn.wall_us += paces[turn.seat];
            length += Duration::from_micros(paces[turn.seat]);
        }
        self.games.lock().unwrap().push((game.section, length, began));
        let points = record.scores.iter().map(Into::into).collect();
        let played = Played { points, record_json: serde_json::to_vec(&record).unwrap() };
        if !length.is_zero() {
            tokio::time::sleep_until((began + length).into()).await;
        }
        Report { ticket, outcome: Some(Outcome::Played(played)) }
    }
}

/// The time a turn that a thinker's name gives.
fn thinking_us(program: &Runnable) -> u64 {
    let Runnable::House(name) = program else { return 0 };
    name.rsplit_once('-').and_then(|(_, us)| us.parse().ok()).unwrap_or(0)
}

fn template(seed: u32) -> Record {
    let player = |seat| shiai_bots::player(GAME, "random", 6 * seed + seat).unwrap();
    let mut players: Vec<_> = (0..6).map(player).collect();
    let mut play = shiai_rules::game(GAME).unwrap().start(&json!({})).unwrap();
    let mut turns = Vec::new();
    while let Some(Step::Ask(ask)) = play.step() {
        let reply = players[ask.seat].answer(&mut &ask.message[..]).unwrap().unwrap();
        play.reply(reply.trim(), Duration::ZERO).unwrap();
        // Times that vary, as equal ones would make the record too easy to compress.
        let [wall_us, cpu_us] =
            ["wall", "cpu"].map(|clock| 20 + lot(seed.into(), clock, turns.len() as u32, &[]) % 80);
        turns.push(Turn { seat: ask.seat, reply: Some(reply.trim().into()), wall_us, cpu_us });
    }
    Record {
        version: Record::VERSION,
        game: GAME.into(),
        setup: json!({}),
        turns,
        seats: vec![SeatRecord::default(); 6],
        scores: play.scores(),
        frames: Vec::new(),
    }
}
