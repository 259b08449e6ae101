//! A site's own copy of a tournament, which also remembers how the standings have moved.

use shiai_rules::Context;
use shiai_tournament::{EntrantId, Tournament};

use crate::Error;

/// About the most sections after which the standings are kept. A chart has no room for more.
const MOMENTS: u32 = 300;

pub(crate) struct Mirror {
    pub(crate) tournament: Tournament,
    pub(crate) last_event: String,
    pub(crate) history: Vec<Moment>,
    /// Whether its games' setups depend on a lot.
    pub(crate) draws: bool,
}

/// The standings when a section had just closed.
pub(crate) struct Moment {
    /// How many had closed.
    pub(crate) sections: u32,
    games: u64,
    /// By entrant: its rank, or 0 if it has none, and its total.
    pub(crate) places: Vec<(u32, i64)>,
}

impl Mirror {
    pub(crate) fn new(first: String) -> Result<Self, Error> {
        let tournament = Tournament::new(serde_json::from_str(&first).map_err(Error::failed)?)
            .map_err(Error::failed)?;
        let setup = |seed| {
            tournament
                .game()
                .setup(&tournament.plan().rules, &Context { seed, ..Context::default() })
        };
        Ok(Self {
            draws: setup(0) != setup(u64::MAX),
            tournament,
            last_event: first,
            history: Vec::new(),
        })
    }

    pub(crate) fn add(&mut self, event: String) -> Result<(), Error> {
        let tournament = &mut self.tournament;
        tournament
            .apply(serde_json::from_str(&event).map_err(Error::failed)?)
            .map_err(Error::failed)?;
        self.last_event = event;
        let (sections, kept) =
            (tournament.sections_closed(), self.history.last().map_or(0, |last| last.sections));
        let stride =
            if tournament.finished() { 1 } else { tournament.sections_planned().div_ceil(MOMENTS) };
        if sections >= kept + stride.max(1) {
            let mut places = vec![(0, 0); tournament.plan().entrants.len()];
            tournament
                .standings_in(sections - 1)
                .iter()
                .for_each(|line| places[line.id.index()] = (line.rank, line.tally.total));
            self.history.push(Moment { sections, games: tournament.games_played(), places });
        }
        Ok(())
    }

    /// The entrant's rank before the latest results.
    pub(crate) fn former_rank(&self, id: EntrantId) -> Option<u32> {
        let before =
            self.history.iter().rfind(|moment| moment.games < self.tournament.games_played())?;
        Some(before.places[id.index()].0)
    }
}
