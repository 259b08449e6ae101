//! A worker's side of the protocol, over a network that delays and repeats.

use std::collections::BTreeMap;

use shiai_proto::v1::to_worker::Message;
use shiai_proto::v1::{Assignment, Hello, Ticket};
use tokio::sync::mpsc::unbounded_channel;

use super::super::games::{fixture, play, played};
use super::super::rig::{Incoming, hello, ticket};
use super::coordinator::{Content, Packet};
use super::world::{Scene, Tick};
use crate::engine::Link;
use crate::vet::Finding;

const HEARTBEAT: Tick = 4;
const PATIENCE: Tick = 16;

struct Call {
    coordinator: usize,
    link: Link,
    incoming: Incoming,
    welcomed: bool,
    silence: Tick,
    /// When the last packet arrives, since a stream keeps its order.
    last_due: Tick,
}

struct Attempt {
    ends: Tick,
    finding: Finding,
    /// On the current call.
    reported: bool,
}

pub(super) struct Worker {
    hello: Hello,
    call: Option<Call>,
    attempts: BTreeMap<Ticket, Attempt>,
    /// Dead or frozen until then.
    pub(super) away_until: Tick,
    /// Nothing gets through either way until then.
    pub(super) cut_off_until: Tick,
    /// How many of its next jobs its host fails at.
    pub(super) host_faults: usize,
    pub(super) garbles_next_record: bool,
}

impl Worker {
    pub(super) fn new(name: &str, slots: u32) -> Self {
        Self {
            hello: hello(name, slots),
            call: None,
            attempts: BTreeMap::new(),
            away_until: 0,
            cut_off_until: 0,
            host_faults: 0,
            garbles_next_record: false,
        }
    }

    pub(super) fn is_busy(&self) -> bool {
        !self.attempts.is_empty()
    }

    pub(super) fn unread(&self) -> usize {
        self.call.as_ref().map_or(0, |call| call.incoming.len())
    }

    pub(super) fn crash(&mut self, scene: &mut Scene) {
        self.hang_up(scene);
        self.attempts.clear();
        (self.hello.instance, self.hello.call) = (self.hello.instance + 1, 0);
        self.away_until = scene.within(40);
    }

    pub(super) fn hang_up(&mut self, scene: &mut Scene) {
        self.send(scene, Content::HungUp);
        self.call = None;
    }

    pub(super) fn step(&mut self, scene: &mut Scene) {
        if scene.tick < self.away_until {
            return;
        }
        if self.call.is_none() {
            self.dial(scene);
        }
        if self.listen(scene).is_none() {
            return self.hang_up(scene);
        }
        if self.call.as_ref().is_some_and(|call| call.welcomed) {
            if scene.tick.is_multiple_of(HEARTBEAT) {
                self.send(scene, Content::Heartbeat);
            }
            self.report(scene);
        }
    }

    fn dial(&mut self, scene: &mut Scene) {
        let ((link, incoming), coordinator) = (unbounded_channel(), scene.chance.below(2));
        self.call =
            Some(Call { coordinator, link, incoming, welcomed: false, silence: 0, last_due: 0 });
        self.hello.call += 1;
        self.attempts.values_mut().for_each(|attempt| attempt.reported = false);
        let holding = self.attempts.keys().cloned().collect();
        self.send(scene, Content::Hello(Hello { holding, ..self.hello.clone() }));
    }

    /// `None` if the call has ended.
    fn listen(&mut self, scene: &mut Scene) -> Option<()> {
        while scene.tick >= self.cut_off_until {
            let call = self.call.as_mut()?;
            let Ok(message) = call.incoming.try_recv() else { break };
            call.silence = 0;
            match message.ok()?.message.unwrap() {
                Message::Welcome(_) => call.welcomed = true,
                Message::Assignment(assignment) => self.begin(scene, &assignment),
                Message::Settled(ticket) => drop(self.attempts.remove(&ticket)),
                Message::Heartbeat(_) | Message::Drain(_) => {}
            }
        }
        let call = self.call.as_mut()?;
        call.silence += 1;
        (call.silence <= PATIENCE).then_some(())
    }

    fn begin(&mut self, scene: &mut Scene, assignment: &Assignment) {
        let ticket = ticket(assignment);
        let finding = if self.host_faults > 0 {
            self.host_faults -= 1;
            Finding::void("the host failed")
        } else if ticket.job.starts_with("game") && std::mem::take(&mut self.garbles_next_record) {
            let mut record = play(fixture(assignment));
            record.scores[0].occupation += 1;
            Finding::of_game(&played(&record))
        } else {
            scene.honest(assignment)
        };
        if ticket.job == "canary" {
            scene.count("a canary was played", 1);
        }
        let attempt = Attempt { ends: scene.within(12), finding, reported: false };
        assert!(self.attempts.insert(ticket, attempt).is_none(), "an attempt was assigned twice");
        assert!(self.attempts.len() <= self.hello.slots as usize, "more jobs than slots");
    }

    /// Reports are checked beside the stream, so they can arrive in any order and after its end.
    fn report(&mut self, scene: &mut Scene) {
        let Some(call) = &self.call else { return };
        for (ticket, attempt) in &mut self.attempts {
            if attempt.ends > scene.tick || std::mem::replace(&mut attempt.reported, true) {
                continue;
            }
            scene.reported.insert((self.hello.name.clone(), ticket.clone()));
            let mut times = vec![scene.tick];
            if scene.chance.one_in(10) {
                times[0] = scene.within(20);
                scene.count("a report was delayed", 1);
            }
            if scene.chance.one_in(5) {
                times.push(scene.within(60));
                scene.count("a report was repeated", 1);
            }
            scene.packets[call.coordinator].extend(times.into_iter().map(|time| Packet {
                due: time.max(self.cut_off_until),
                worker: self.hello.name.clone(),
                link: call.link.clone(),
                content: Content::Report(ticket.clone(), attempt.finding.clone()),
            }));
        }
    }

    fn send(&mut self, scene: &mut Scene, content: Content) {
        let Some(call) = &mut self.call else { return };
        let lag = if scene.chance.one_in(10) { scene.chance.below(8) } else { 0 };
        call.last_due = call.last_due.max(scene.tick.max(self.cut_off_until) + lag);
        let (worker, link) = (self.hello.name.clone(), call.link.clone());
        scene.packets[call.coordinator].push(Packet { due: call.last_due, worker, link, content });
    }
}
