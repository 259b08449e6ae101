//! What a site keeps of one tournament.

use std::collections::HashMap;
use std::sync::Arc;

use shiai_tournament::{Bout, GameId, Hash};
use tokio::sync::OnceCell;

use crate::Error;
use crate::mirror::Mirror;
use crate::page::Page;
use crate::pages::replay::Billing;
use crate::pages::times::{self, Times};
use crate::pages::{Route, bracket, cross, entrant, section, standings};
use crate::secrecy::Secrecy;

/// Each cache is emptied when it reaches its size.
const PAGE_BYTES: usize = 32 << 20;
const TIMED_GAMES: usize = 20_000;

/// The place of a page, which the first to come makes while the others wait.
pub(crate) type Shelf = Arc<OnceCell<Arc<Page>>>;

#[derive(Default)]
pub(crate) struct Desk {
    pub(crate) mirror: Option<Mirror>,
    /// The journal's length by the index, when the mirror last caught up.
    pub(crate) version: u64,
    /// The public ones, of this version.
    pub(crate) pages: HashMap<(Route, Secrecy), Shelf>,
    page_bytes: usize,
    /// By player. With the record's digest, in case the journal is replaced.
    pub(crate) times: HashMap<(GameId, Hash), Vec<Times>>,
}

/// A page, or what it takes to make a slow one after the desk has been given up.
pub(crate) enum Draft {
    Ready(Arc<Page>),
    Ratings(usize, Option<Vec<Bout>>),
    /// Each game with its record's digest, and the entrant's place in it.
    Times(Vec<(GameId, Hash, usize)>),
    Replay(GameId, Billing),
}

impl Desk {
    pub(crate) fn mirror(&self) -> &Mirror {
        self.mirror.as_ref().expect("a desk is handed out only with a mirror")
    }

    pub(crate) fn draft(
        &self,
        route: Route,
        secrecy: Secrecy,
        admin: bool,
    ) -> Result<Draft, Error> {
        let (mirror, tournament) = (self.mirror(), &self.mirror().tournament);
        let entrants = tournament.plan().entrants.len();
        Ok(match route {
            Route::Standings => Draft::Ready(Page::of(standings::page(mirror))),
            Route::Cross => Draft::Ready(Page::of(cross::page(tournament)?)),
            Route::Bracket => Draft::Ready(Page::of(bracket::page(tournament)?)),
            Route::Section(number) => Draft::Ready(Page::of(section::page(tournament, number)?)),
            Route::Entrant(id) => Draft::Ready(Page::of(entrant::page(mirror, id, admin)?)),
            // They take seconds for a large field, so only a finished tournament has them.
            Route::Ratings => Draft::Ratings(
                entrants,
                tournament.finished().then(|| tournament.bouts()).flatten(),
            ),
            Route::Times(id) if id.index() >= entrants => return Err(Error::missing("entrant")),
            Route::Times(id) => {
                let games = entrant::games(tournament, id).filter_map(|(game, table, player)| {
                    Some((game, table.result.as_ref()?.digest, player))
                });
                let mut games: Vec<_> = games.collect();
                Draft::Times(games.split_off(games.len().saturating_sub(times::GAMES)))
            }
            Route::Game(id) => Draft::Replay(id, Billing::of(tournament, id, secrecy, admin)?),
        })
    }

    pub(crate) fn forget_pages(&mut self) {
        (self.pages, self.page_bytes) = Default::default();
    }

    /// Notes that a page has been made.
    pub(crate) fn weigh(&mut self, page: &Page) {
        self.page_bytes += page.plain.len();
        if self.page_bytes > PAGE_BYTES {
            self.forget_pages();
        }
    }

    pub(crate) fn keep_times(&mut self, game: (GameId, Hash), times: &[Times]) {
        if self.times.len() >= TIMED_GAMES {
            self.times.clear();
        }
        self.times.insert(game, times.into());
    }
}
