//! What the store must hold at the end of every schedule.

use std::collections::BTreeMap;

use shiai_proto::v1::Standings;
use shiai_tournament::{Event, Job};

use super::super::rig::{TIMING, events};
use super::world::World;
use crate::engine::Engine;

impl World<'_> {
    /// As a reader with no coordinator finds them.
    pub(super) fn stored_standings(&self, name: &str) -> Option<Standings> {
        let (mut store, now) =
            (self.server.connect("reader", TIMING.lead()), self.scene.instant(0));
        Engine::load(&mut store, Some(name), false, TIMING, now).ok()?.standings(name).ok()
    }

    pub(super) fn audit(&mut self, expected: &Standings) {
        let name = &expected.name;
        let standings = self.stored_standings(name).unwrap();
        assert_eq!(Standings { voided_attempts: 0, ..standings }, *expected);

        let stored = self.server.state().tournaments[name].clone();
        let totals = expected.standings.iter().map(|line| (line.name.clone(), line.total));
        assert_eq!(stored.leaderboard, totals.collect());
        assert_eq!(stored.queue, BTreeMap::new());

        let mut counted = BTreeMap::new();
        for event in events(&stored) {
            match event {
                Event::Played { game, attempt, .. } => {
                    let job = Job::Game(game).key();
                    let was_reported = self.scene.reported.iter().any(|(worker, ticket)| {
                        (worker, &ticket.tournament, &ticket.job, ticket.attempt)
                            == (&attempt.worker, name, &job, attempt.number)
                    });
                    assert!(was_reported, "{job} counts for {attempt:?}, which was never reported");
                    assert!(stored.records.contains_key(&job), "{job} has no record");
                    assert_eq!(counted.insert(game, attempt), None, "{job} counts twice");
                }
                Event::Voided(void) => {
                    let kind = void.cause.split(':').next().unwrap();
                    self.scene.count(&format!("void: {kind}"), 1);
                }
                Event::Recovered { .. } => self.scene.count("a loss of events was noticed", 1),
                _ => {}
            }
        }
        assert_eq!(counted.len(), expected.sections as usize * expected.standings.len() / 6);
    }
}
