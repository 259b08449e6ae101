//! Keeps up with a feed, and makes each page once for all who ask.

use std::collections::HashMap;
use std::io::Write;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::time::{Duration, Instant};

use axum::body::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;
use shiai_proto::Token;
use shiai_tournament::{EntrantId, GameId, Hash};
use tokio::sync::{OwnedMutexGuard, Semaphore, watch};
use tokio::task::block_in_place;
use tokio::time::{sleep, timeout};

use crate::index::{self, Index};
use crate::mirror::Mirror;
use crate::pages::replay::Billing;
use crate::pages::times::Times;
use crate::pages::{Route, bracket, cross, entrant, replay, section, standings, times};
use crate::{Error, Feed};

const LOOK_EVERY: Duration = Duration::from_secs(1);
/// A mirror that nobody has asked for in this time is dropped.
const IDLE: Duration = Duration::from_secs(600);
/// Each cache of a tournament is emptied when it reaches its size.
const PAGE_BYTES: usize = 32 << 20;
const TIMED_GAMES: usize = 20_000;

#[derive(Clone)]
pub struct Site(pub(crate) Arc<Shared>);

pub(crate) struct Shared {
    pub(crate) feed: Feed,
    pub(crate) admin: Option<Token>,
    /// The public index, whenever it has changed.
    pub(crate) news: watch::Sender<Arc<str>>,
    index: Mutex<Index>,
    /// By name, each with when it was last wanted.
    desks: Mutex<HashMap<String, (Arc<tokio::sync::Mutex<Desk>>, Instant)>>,
    /// Records are read and replayed one at a time, so that visitors cannot take the host's cores.
    records: Semaphore,
}

/// What is kept of one tournament.
#[derive(Default)]
struct Desk {
    mirror: Option<Mirror>,
    /// The journal's length by the index, when the mirror last caught up.
    version: u64,
    pages: HashMap<Route, Arc<Page>>,
    page_bytes: usize,
    /// By player. With the record's digest, in case the journal is replaced.
    times: HashMap<(GameId, Hash), Vec<Times>>,
}

pub(crate) struct Page {
    pub(crate) plain: Bytes,
    gzip: OnceLock<Bytes>,
}

impl Page {
    pub(crate) fn new(plain: impl Into<Bytes>) -> Arc<Self> {
        Arc::new(Self { plain: plain.into(), gzip: OnceLock::new() })
    }

    fn of(json: impl Serialize) -> Arc<Self> {
        Self::new(serde_json::to_vec(&json).expect("pages have only string keys"))
    }

    pub(crate) fn gzip(&self) -> Bytes {
        let pack = || {
            let mut packer = GzEncoder::new(Vec::new(), Compression::new(2));
            packer
                .write_all(&self.plain)
                .and_then(|()| packer.finish())
                .expect("memory takes any bytes")
                .into()
        };
        self.gzip.get_or_init(pack).clone()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("no holder panics")
}

impl Site {
    /// Whoever has the `admin` token also sees standard error, seeds and hosts.
    pub fn new(feed: Feed, admin: Option<Token>) -> Self {
        let (news, records) = (watch::Sender::new("".into()), Semaphore::new(1));
        Self(Arc::new(Shared {
            feed,
            admin,
            news,
            index: Mutex::default(),
            desks: Mutex::default(),
            records,
        }))
    }

    /// Asks the feed for its status, and tells the viewers.
    pub async fn look(&self) -> Result<(), Error> {
        let status = timeout(5 * LOOK_EVERY, self.0.feed.status()).await;
        let status = status
            .unwrap_or_else(|_| Err(Error::Unavailable("the coordinator does not answer".into())));
        let looked = {
            let mut index = lock(&self.0.index);
            index.stale = true;
            status.map(|status| index.update(status, Instant::now()))
        };
        let news: Arc<str> = self.index(self.0.feed.is_live(), false).to_string().into();
        self.0.news.send_if_modified(|told| std::mem::replace(told, news.clone()) != news);
        looked
    }

    pub(crate) async fn keep_looking(self) {
        while self.0.feed.is_live() {
            sleep(LOOK_EVERY).await;
            // Viewers learn of a failure from the index, and the coordinator logs its own.
            let _ = self.look().await;
            let names: Vec<String> = self.names();
            lock(&self.0.desks)
                .retain(|name, (_, wanted)| wanted.elapsed() < IDLE && names.contains(name));
        }
    }

    /// If anyone is watching, gives them a moment to fetch the last results.
    pub async fn bid_farewell(&self) {
        if self.0.news.receiver_count() > 0 && self.look().await.is_ok() {
            sleep(2 * LOOK_EVERY).await;
        }
    }

    pub(crate) fn names(&self) -> Vec<String> {
        lock(&self.0.index).status.tournaments.iter().map(|one| one.name.clone()).collect()
    }

    pub(crate) fn index(&self, live: bool, admin: bool) -> serde_json::Value {
        lock(&self.0.index).page(live, self.0.feed.lone_game().is_some(), admin)
    }

    /// `path` is what follows `api/`.
    pub(crate) async fn page(&self, path: &str, admin: bool) -> Result<Arc<Page>, Error> {
        match (path, self.0.feed.lone_game()) {
            ("index.json", _) => Ok(Page::of(self.index(self.0.feed.is_live(), admin))),
            ("game.json", Some(log)) => {
                Ok(Page::of(replay::page(&log.record, Billing::lone(log), admin)?))
            }
            _ => {
                let (id, route) = path.split_once('/').unwrap_or_default();
                let route = Route::parse(route).ok_or_else(|| Error::missing("page"))?;
                let name = self.names().into_iter().find(|name| index::id(name) == id);
                self.page_of(&name.ok_or_else(|| Error::missing("tournament"))?, route, admin).await
            }
        }
    }

    pub(crate) async fn routes(&self, name: &str) -> Result<Vec<Route>, Error> {
        Ok(Route::all(&self.desk(name).await?.mirror().tournament))
    }

    pub(crate) async fn page_of(
        &self,
        name: &str,
        route: Route,
        admin: bool,
    ) -> Result<Arc<Page>, Error> {
        let mut desk = self.desk(name).await?;
        if let Some(page) = desk.pages.get(&route).filter(|_| !admin) {
            return Ok(Arc::clone(page));
        }
        let (mirror, tournament) = (desk.mirror(), &desk.mirror().tournament);
        let page = match route {
            Route::Standings => block_in_place(|| Page::of(standings::page(mirror))),
            Route::Ratings => block_in_place(|| Page::of(standings::ratings(tournament))),
            Route::Cross => block_in_place(|| cross::page(tournament).map(Page::of))?,
            Route::Bracket => block_in_place(|| bracket::page(tournament).map(Page::of))?,
            Route::Section(number) => {
                block_in_place(|| section::page(tournament, number).map(Page::of))?
            }
            Route::Entrant(id) => {
                block_in_place(|| entrant::page(mirror, id, admin).map(Page::of))?
            }
            Route::Times(id) => return self.times(name, desk, id).await,
            Route::Game(id) => {
                let billing = Billing::of(tournament, id, admin)?;
                drop(desk);
                let _turn = self.0.records.acquire().await;
                let record = self.0.feed.record(name, id).await?;
                return block_in_place(|| replay::page(&record, billing, admin).map(Page::of));
            }
        };
        if !admin {
            desk.keep(route, &page);
        }
        Ok(page)
    }

    /// Reading the records takes long, so the leaderboard's readers get the desk meanwhile.
    async fn times(
        &self,
        name: &str,
        desk: OwnedMutexGuard<Desk>,
        id: EntrantId,
    ) -> Result<Arc<Page>, Error> {
        let tournament = &desk.mirror().tournament;
        tournament.plan().entrants.get(id.index()).ok_or_else(|| Error::missing("entrant"))?;
        let games = entrant::games(tournament, id).filter_map(|(game, table, player)| {
            Some((game, table.result.as_ref()?.digest, player))
        });
        let games: Vec<_> = games.collect();
        let shared = Arc::clone(OwnedMutexGuard::mutex(&desk));
        drop(desk);
        let mut found: Vec<(GameId, Times)> = Vec::new();
        for &(game, digest, player) in &games[games.len().saturating_sub(times::GAMES)..] {
            let known = shared
                .lock()
                .await
                .times
                .get(&(game, digest))
                .map(|times| times.get(player).copied());
            let times = match known {
                Some(times) => times,
                None => {
                    let _turn = self.0.records.acquire().await;
                    let times = Times::of(&self.0.feed.record(name, game).await?);
                    shared.lock().await.keep_times((game, digest), &times);
                    times.get(player).copied()
                }
            };
            found.extend(times.map(|times| (game, times)));
        }
        Ok(Page::of(times::page(&found)))
    }

    /// With a mirror that is as new as the index, or the last one if the feed is away.
    async fn desk(&self, name: &str) -> Result<OwnedMutexGuard<Desk>, Error> {
        let desk = {
            let mut desks = lock(&self.0.desks);
            let (desk, wanted) =
                desks.entry(name.into()).or_insert_with(|| (Arc::default(), Instant::now()));
            *wanted = Instant::now();
            Arc::clone(desk)
        };
        let mut desk = desk.lock_owned().await;
        let version = lock(&self.0.index)
            .status
            .tournaments
            .iter()
            .find(|one| one.name == name)
            .map(|one| one.events);
        let version = version.ok_or_else(|| Error::missing("tournament"))?;
        if desk.mirror.is_some() && desk.version == version {
            return Ok(desk);
        }
        // In a task, so that the work is not lost if this viewer leaves.
        let (site, name) = (self.clone(), name.to_owned());
        let catching_up = tokio::spawn(async move {
            let followed = site.0.feed.follow(&name, &mut desk.mirror).await;
            (desk.pages, desk.page_bytes) = Default::default();
            match followed {
                Ok(()) => desk.version = version,
                Err(Error::Unavailable(_)) if desk.mirror.is_some() => {}
                Err(error) => return Err(error),
            }
            Ok(desk)
        });
        catching_up.await.map_err(Error::failed)?
    }
}

impl Desk {
    fn mirror(&self) -> &Mirror {
        self.mirror.as_ref().expect("a desk is handed out only with a mirror")
    }

    fn keep(&mut self, route: Route, page: &Arc<Page>) {
        if self.page_bytes > PAGE_BYTES {
            (self.pages, self.page_bytes) = Default::default();
        }
        self.page_bytes += page.plain.len();
        self.pages.insert(route, Arc::clone(page));
    }

    fn keep_times(&mut self, game: (GameId, Hash), times: &[Times]) {
        if self.times.len() >= TIMED_GAMES {
            self.times.clear();
        }
        self.times.insert(game, times.into());
    }
}
