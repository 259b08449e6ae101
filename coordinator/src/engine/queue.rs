//! The open jobs that nobody holds, in the order in which they are handed out.
//!
//! A section ends with its last game, so the games that promise to be longest start first. The
//! order decides no result, so what it goes by is not stored: a new leader learns it in a section.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use shiai_tournament::{EntrantId, Job, Tournament};

/// Builds come first, and then games by section.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    /// A game's section, and the time that its players are expected to take.
    rank: Option<(u32, Reverse<u64>)>,
    pub(super) job: Job,
}

pub(super) struct Queue {
    pub(super) places: BTreeSet<Place>,
    /// By entrant, the microseconds that it has lately taken in a game.
    thought: Vec<Option<u64>>,
}

impl Queue {
    pub(super) fn new(entrants: usize) -> Self {
        Self { places: BTreeSet::new(), thought: vec![None; entrants] }
    }

    pub(super) fn add(&mut self, job: Job, state: &Tournament) {
        let rank = match job {
            Job::Build(_) => None,
            Job::Game(game) => {
                let players = state.table(game).into_iter().flat_map(|table| &table.players);
                let thought = players.filter_map(|id| self.thought[id.index()]);
                Some((game.section, Reverse(thought.fold(0, u64::saturating_add))))
            }
        };
        self.places.insert(Place { rank, job });
    }

    /// Notes how long the players of one game took. It weighs as much as all their earlier games.
    pub(super) fn learn(&mut self, players: &[EntrantId], thought_us: &[u64]) {
        for (id, &latest) in players.iter().zip(thought_us) {
            let known = &mut self.thought[id.index()];
            *known = Some(known.map_or(latest, |earlier| earlier.midpoint(latest)));
        }
    }
}
