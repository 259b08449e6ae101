//! The loop around an engine, as the office runs it.

use std::path::PathBuf;

use shiai_proto::v1::{Hello, Ticket};
use shiai_tournament::Plan;
use tonic::Status;

use super::super::rig::take_office;
use super::worker::Worker;
use super::world::{Scene, Tick};
use crate::engine::{Engine, Link};
use crate::memo::Memo;
use crate::store::memory::Server;
use crate::vet::Finding;

pub(super) struct Packet {
    pub(super) due: Tick,
    pub(super) worker: String,
    pub(super) link: Link,
    pub(super) content: Content,
}

pub(super) enum Content {
    Hello(Hello),
    Heartbeat,
    Report(Ticket, Finding),
    HungUp,
}

pub(super) struct Coordinator {
    index: usize,
    folder: PathBuf,
    memo: Memo,
    pub(super) engine: Option<Engine<'static>>,
    /// Dead or frozen until then.
    pub(super) away_until: Tick,
    /// It froze just after reading its clock, and so wakes believing that it still leads.
    pub(super) stale_clock: Option<Tick>,
}

impl Coordinator {
    pub(super) fn new(index: usize, folder: PathBuf) -> Self {
        let memo = Memo::new(&folder);
        Self { index, folder, memo, engine: None, away_until: 0, stale_clock: None }
    }

    pub(super) fn crash(&mut self, until: Tick) {
        *self = Self { away_until: until, ..Self::new(self.index, self.folder.clone()) };
    }

    /// Takes one batch of inputs, among them an organiser's who submits what is missing and
    /// resumes what is paused. If that is stored, returns how many tournaments have finished.
    pub(super) fn step(
        &mut self,
        scene: &mut Scene,
        server: &Server,
        workers: &[Worker],
        plans: &[Plan],
    ) -> Option<usize> {
        if scene.tick < self.away_until {
            return None;
        }
        let (tick, now) =
            (scene.tick, scene.instant(self.stale_clock.take().unwrap_or(scene.tick)));
        if self.engine.is_none() {
            self.engine = take_office(server, &self.index.to_string(), &mut self.memo, now).ok();
            if self.engine.is_some()
                && std::mem::replace(&mut scene.leader, self.index) != self.index
            {
                scene.count("a standby took over", 1);
            }
        }
        let packets = scene.packets[self.index].extract_if(.., |packet| packet.due <= tick);
        for Packet { worker, link, content, .. } in packets {
            let refuse = |status| drop(link.send(Err(status)));
            match (&mut self.engine, content) {
                (None, _) => refuse(Status::unavailable("it does not lead")),
                (Some(engine), Content::Hello(hello)) => {
                    engine.connect(hello, link.clone(), now).unwrap_or_else(refuse);
                }
                (Some(engine), Content::Heartbeat) => engine.heartbeat(&worker, &link, now),
                (Some(engine), Content::Report(ticket, finding)) => {
                    engine.report(&worker, ticket, finding, now);
                }
                (Some(engine), Content::HungUp) => engine.disconnect(&worker, &link, now),
            }
        }
        let mut engine = self.engine.take()?;
        for plan in plans {
            if engine.tournaments().all(|state| state.plan().name != plan.name) {
                engine.submit(plan.clone()).unwrap();
            }
        }
        let paused = engine.tournaments().find(|it| it.paused().is_some() && !it.finished());
        if let Some(plan) = paused.filter(|_| scene.chance.one_in(8)).map(|it| it.plan().clone()) {
            engine.resume(&plan.name).unwrap();
        }
        let said = || workers.iter().map(Worker::unread).sum::<usize>();
        let (said_before, writes) = (said(), server.state().writes());
        let flushed = engine.flush(now);
        assert!(flushed.is_ok() || said() == said_before, "workers were told what is not stored");
        assert!(
            scene.leader == self.index || server.state().writes() == writes,
            "a deposed leader wrote"
        );
        flushed.and_then(|()| self.memo.note(&mut engine, now)).ok()?;
        Some(self.engine.insert(engine).tournaments().filter(|state| state.finished()).count())
    }
}
