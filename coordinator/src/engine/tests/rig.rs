//! One engine with a clock that tests move, and workers that do only what they are told.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use shiai_proto::v1::to_worker::Message;
use shiai_proto::v1::{self, Assignment, Hello, Progress, Ticket, ToWorker};
use shiai_proto::{PROTOCOL, state};
use shiai_tournament::{Event, Plan, Void};
use tempfile::TempDir;
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tonic::Status;

use super::games::honest;
use crate::Error;
use crate::engine::{Engine, Link};
use crate::memo::Memo;
use crate::store::Store;
use crate::store::memory::{Server, Stored};
use crate::timing::Timing;
use crate::vet::Finding;

pub(super) const TIMING: Timing = Timing(Duration::from_secs(10));

pub(super) type Incoming = UnboundedReceiver<Result<ToWorker, Status>>;

pub(super) fn hello(name: &str, slots: u32) -> Hello {
    let games = shiai_rules::GAMES.iter();
    Hello {
        protocol: PROTOCOL,
        name: name.into(),
        instance: 1,
        slots,
        architecture: std::env::consts::ARCH.into(),
        rules_versions: games.map(|game| (game.id().into(), game.rules_version())).collect(),
        ..Hello::default()
    }
}

pub(super) fn ticket(assignment: &Assignment) -> Ticket {
    assignment.ticket.clone().unwrap()
}

/// Begins a term as the office does.
pub(super) fn take_office(
    server: &Server,
    identity: &str,
    memo: &mut Memo,
    now: Instant,
) -> Result<Engine<'static>, Error> {
    let mut store = server.connect(identity, TIMING.lead());
    store.lead()?;
    // The leak lets an engine be kept in a struct. A connection holds none of the server's data.
    let mut engine = Engine::load(Box::leak(Box::new(store)), None, true, TIMING, now)?;
    memo.remind(&mut engine, None)?;
    engine.flush(now)?;
    memo.note(&mut engine, now)?;
    Ok(engine)
}

pub(super) fn events(stored: &Stored) -> impl Iterator<Item = Event> {
    stored.journal.iter().map(|json| serde_json::from_str(json).unwrap())
}

/// The standings of a tournament in which nothing goes wrong.
pub(super) fn fault_free(plan: &Plan) -> v1::Standings {
    let mut rig = Rig::with(plan.clone(), &[("only", 1)]);
    rig.finish(&plan.name)
}

pub(super) struct Worker {
    pub(super) hello: Hello,
    pub(super) link: Link,
    incoming: Incoming,
    /// What it was assigned and has not had settled.
    pub(super) held: Vec<Assignment>,
    /// Sends no heartbeats.
    pub(super) silent: bool,
    pub(super) told_to_drain: bool,
    /// Why the coordinator ended its call.
    pub(super) hung_up: Option<String>,
}

impl Worker {
    fn listen(&mut self) {
        while let Ok(message) = self.incoming.try_recv() {
            match message.map(|message| message.message.unwrap()) {
                Ok(Message::Assignment(assignment)) => self.held.push(assignment),
                Ok(Message::Settled(settled)) => self.held.retain(|held| ticket(held) != settled),
                Ok(Message::Drain(_)) => self.told_to_drain = true,
                Ok(Message::Welcome(_) | Message::Heartbeat(_)) => {}
                Err(status) => self.hung_up = Some(status.message().into()),
            }
        }
    }
}

pub(super) struct Rig {
    pub(super) engine: Engine<'static>,
    pub(super) server: Server,
    pub(super) memo: Memo,
    pub(super) folder: TempDir,
    pub(super) now: Instant,
    workers: BTreeMap<String, Worker>,
}

impl Rig {
    pub(super) fn new() -> Self {
        let (server, folder, now) = (Server::default(), TempDir::new().unwrap(), Instant::now());
        let mut memo = Memo::new(folder.path());
        let engine = take_office(&server, "leader", &mut memo, now).unwrap();
        Self { engine, server, memo, folder, now, workers: BTreeMap::new() }
    }

    /// The workers, with their slots, have joined before the plan is submitted.
    pub(super) fn with(plan: Plan, workers: &[(&str, u32)]) -> Self {
        let mut rig = Self::new();
        workers.iter().for_each(|&(name, slots)| rig.join(name, slots));
        rig.submit(plan);
        rig
    }

    pub(super) fn try_flush(&mut self) -> Result<(), Error> {
        let flushed = self.engine.flush(self.now);
        self.workers.values_mut().for_each(Worker::listen);
        flushed.and_then(|()| self.memo.note(&mut self.engine, self.now))
    }

    /// Gives the engine an input, and flushes.
    pub(super) fn act<T>(&mut self, input: impl FnOnce(&mut Engine, Instant) -> T) -> T {
        let outcome = input(&mut self.engine, self.now);
        self.try_flush().unwrap();
        outcome
    }

    /// Replaces the engine with one loaded from the store. Workers do not call again by themselves.
    pub(super) fn reload(&mut self) {
        self.engine = take_office(&self.server, "leader", &mut self.memo, self.now).unwrap();
        self.workers.values_mut().for_each(Worker::listen);
    }

    pub(super) fn submit(&mut self, plan: Plan) {
        self.act(|engine, _| engine.submit(plan)).unwrap();
    }

    pub(super) fn join(&mut self, name: &str, slots: u32) {
        self.call(hello(name, slots), Vec::new()).unwrap();
    }

    /// The same process dials again, with what it holds.
    pub(super) fn call_again(&mut self, name: &str) {
        let Worker { hello, held, .. } = &self.workers[name];
        self.call(Hello { call: hello.call + 1, ..hello.clone() }, held.clone()).unwrap();
    }

    pub(super) fn call(&mut self, hello: Hello, held: Vec<Assignment>) -> Result<(), Status> {
        let (link, incoming) = unbounded_channel();
        let holding = held.iter().map(ticket).collect();
        self.engine.connect(Hello { holding, ..hello.clone() }, link.clone(), self.now)?;
        let worker = Worker {
            hello,
            link,
            incoming,
            held,
            silent: false,
            told_to_drain: false,
            hung_up: None,
        };
        self.workers.insert(worker.hello.name.clone(), worker);
        self.try_flush().unwrap();
        Ok(())
    }

    pub(super) fn hang_up(&mut self, name: &str) {
        let link = self.worker(name).link.clone();
        self.act(|engine, now| engine.disconnect(name, &link, now));
    }

    pub(super) fn worker(&mut self, name: &str) -> &mut Worker {
        self.workers.get_mut(name).unwrap()
    }

    /// The oldest assignment that the worker holds.
    pub(super) fn task(&self, name: &str) -> Assignment {
        self.workers[name].held.first().unwrap_or_else(|| panic!("{name} holds nothing")).clone()
    }

    /// What the worker holds, each as `tournament job #attempt`.
    pub(super) fn holds(&self, name: &str) -> Vec<String> {
        let tickets = self.workers[name].held.iter().map(ticket);
        tickets.map(|it| format!("{} {} #{}", it.tournament, it.job, it.attempt)).collect()
    }

    pub(super) fn report(&mut self, name: &str, task: &Assignment, finding: Finding) {
        self.act(|engine, now| engine.report(name, ticket(task), finding, now));
    }

    /// The worker does its oldest job well.
    pub(super) fn play(&mut self, name: &str) {
        let task = self.task(name);
        self.report(name, &task, honest(&task));
    }

    /// The worker's host fails at its oldest job.
    pub(super) fn fail(&mut self, name: &str) {
        self.report(name, &self.task(name), Finding::void("the disk is on fire"));
    }

    /// Lets time pass tick by tick, with heartbeats.
    pub(super) fn pass(&mut self, time: Duration) {
        let end = self.now + time;
        while self.now < end {
            self.now += TIMING.tick();
            self.server.state().pass(TIMING.tick());
            for (name, worker) in self.workers.iter().filter(|(_, worker)| !worker.silent) {
                self.engine.heartbeat(name, &worker.link, self.now);
            }
            self.try_flush().unwrap();
        }
    }

    /// Everyone who is in touch plays until the tournament ends. The count of voids is left out.
    pub(super) fn finish(&mut self, name: &str) -> v1::Standings {
        while self.progress(name).state != state::FINISHED {
            let busy = |it: &&Worker| !it.silent && it.hung_up.is_none() && !it.held.is_empty();
            let worker = self.workers.values().find(busy).expect("someone has work");
            self.play(&worker.hello.name.clone());
        }
        v1::Standings { voided_attempts: 0, ..self.engine.standings(name).unwrap() }
    }

    pub(super) fn progress(&self, name: &str) -> Progress {
        self.engine.progress(name).unwrap()
    }

    pub(super) fn stored(&self, name: &str) -> Stored {
        self.server.state().tournaments[name].clone()
    }

    /// The stored voids, each as `worker: cause`.
    pub(super) fn voids(&self, name: &str) -> Vec<String> {
        let void = |event| match event {
            Event::Voided(Void { attempt, cause, .. }) => {
                Some(format!("{}: {cause}", attempt.worker))
            }
            _ => None,
        };
        events(&self.stored(name)).filter_map(void).collect()
    }
}
