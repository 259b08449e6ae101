//! One schedule: a storm of faults, and then calm until every tournament has finished.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::time::Instant;

use prost::Message;
use shiai_proto::v1::{Assignment, Ticket};
use shiai_tournament::Plan;
use tempfile::TempDir;

use super::super::games::honest;
use super::super::rig::TIMING;
use super::chance::Chance;
use super::coordinator::{Coordinator, Packet};
use super::faults::FAULTS;
use super::worker::Worker;
use crate::store::memory::Server;
use crate::vet::Finding;

/// Time is counted in the engine's ticks, of which 40 make the failover time.
pub(super) type Tick = usize;

const STORM: Tick = 240;
/// How long the cluster may take to finish once nothing more goes wrong.
const CALM: Tick = 400;

/// What outlasts a schedule.
#[derive(Default)]
pub(super) struct Shared {
    pub(super) counts: BTreeMap<String, u64>,
    /// By the work that was assigned, so that each game is played only once for all schedules.
    findings: HashMap<Vec<u8>, Finding>,
}

/// What workers and coordinators have in common.
pub(super) struct Scene<'a> {
    pub(super) tick: Tick,
    pub(super) chance: Chance,
    /// The coordinator that last began a term.
    pub(super) leader: usize,
    /// What is on its way to each coordinator.
    pub(super) packets: [Vec<Packet>; 2],
    /// Every attempt that a worker has reported.
    pub(super) reported: BTreeSet<(String, Ticket)>,
    start: Instant,
    shared: &'a mut Shared,
}

impl Scene<'_> {
    pub(super) fn instant(&self, tick: Tick) -> Instant {
        self.start + TIMING.tick() * tick as u32
    }

    /// A time up to `most` ticks ahead.
    pub(super) fn within(&mut self, most: Tick) -> Tick {
        self.tick + 1 + self.chance.below(most)
    }

    pub(super) fn count(&mut self, what: &str, times: u64) {
        *self.shared.counts.entry(what.into()).or_default() += times;
    }

    pub(super) fn honest(&mut self, assignment: &Assignment) -> Finding {
        let work = Assignment { ticket: None, ..assignment.clone() }.encode_to_vec();
        self.shared.findings.entry(work).or_insert_with(|| honest(assignment)).clone()
    }
}

pub(super) struct World<'a> {
    pub(super) scene: Scene<'a>,
    pub(super) server: Server,
    pub(super) outage_until: Tick,
    pub(super) coordinators: [Coordinator; 2],
    pub(super) workers: [Worker; 3],
    plans: &'a [Plan],
    /// Whether both coordinators have one state folder, and so one memo.
    one_folder: bool,
    _folder: TempDir,
}

impl<'a> World<'a> {
    pub(super) fn new(seed: u64, plans: &'a [Plan], shared: &'a mut Shared) -> Self {
        // The memo syncs its files, which on a disk would take most of the time.
        let folder = TempDir::new_in("/dev/shm").or_else(|_| TempDir::new()).unwrap();
        let mut chance = Chance(seed);
        let one_folder = chance.one_in(2);
        let state = |index| folder.path().join(if one_folder || index == 0 { "a" } else { "b" });
        Self {
            coordinators: [0, 1].map(|index| Coordinator::new(index, state(index))),
            workers: ["x", "y", "z"].map(|name| Worker::new(name, 1 + chance.below(2) as u32)),
            scene: Scene {
                tick: 0,
                chance,
                leader: 0,
                packets: Default::default(),
                reported: BTreeSet::new(),
                start: Instant::now(),
                shared,
            },
            server: Server::default(),
            outage_until: 0,
            plans,
            one_folder,
            _folder: folder,
        }
    }

    pub(super) fn run(&mut self) {
        let (odds, mut submitted) = (3 + self.scene.chance.below(10), false);
        for tick in 0..STORM + CALM {
            self.scene.tick = tick;
            if tick < STORM && self.scene.chance.one_in(odds) {
                let (name, inject) = FAULTS[self.scene.chance.below(FAULTS.len())];
                let struck = inject(self).is_some();
                self.scene.count(name, struck.into());
            }
            self.server.state().pass(TIMING.tick());
            self.server.state().down = tick < self.outage_until;
            self.workers.iter_mut().for_each(|worker| worker.step(&mut self.scene));

            let mut finished = false;
            for coordinator in &mut self.coordinators {
                // Restoring a lost tournament is left to the memo if every leader has it.
                let submit = if submitted && self.one_folder { &[] } else { self.plans };
                let done = coordinator.step(&mut self.scene, &self.server, &self.workers, submit);
                submitted |= done.is_some();
                finished |= done == Some(self.plans.len());
            }
            if finished && self.is_finished_in_store() {
                let state = self.server.state();
                self.scene.count("a commit landed but reported failure", state.replies_lost);
                self.scene.count("a deposed leader's commit was refused", state.commits_fenced);
                return;
            }
        }
        let status = self.coordinators.each_ref().map(|it| Some(it.engine.as_ref()?.status("")));
        panic!("the tournaments did not finish: {status:#?}");
    }

    /// A leader may not have learnt yet that its store has lost something.
    fn is_finished_in_store(&self) -> bool {
        let stored = |plan: &Plan| self.stored_standings(&plan.name);
        self.plans.iter().all(|plan| stored(plan).is_some_and(|standings| standings.finished))
    }
}
