//! Keeps up with a feed, and makes each page once for all who ask.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use shiai_proto::Token;
use shiai_tournament::{GameId, Hash};
use tokio::sync::{OwnedMutexGuard, Semaphore, watch};
use tokio::task::block_in_place;
use tokio::time::{sleep, timeout};

use crate::desk::{Desk, Draft, Shelf};
use crate::index::{self, Index};
use crate::page::Page;
use crate::pages::replay::Billing;
use crate::pages::times::Times;
use crate::pages::{Route, replay, standings, times};
use crate::secrecy::Secrecy;
use crate::{Error, Feed};

const LOOK_EVERY: Duration = Duration::from_secs(1);
/// A mirror that nobody has asked for in this time is dropped.
const IDLE: Duration = Duration::from_secs(600);
/// How long the last viewers are waited for.
const FAREWELL: Duration = Duration::from_secs(15);

type SharedDesk = Arc<tokio::sync::Mutex<Desk>>;

#[derive(Clone)]
pub struct Site(pub(crate) Arc<Shared>);

pub(crate) struct Shared {
    pub(crate) feed: Feed,
    pub(crate) admin: Option<Token>,
    /// The public index, whenever it has changed.
    pub(crate) news: watch::Sender<Arc<str>>,
    index: Mutex<Index>,
    /// By name, each with when it was last wanted.
    desks: Mutex<HashMap<String, (SharedDesk, Instant)>>,
    /// Records are read and replayed one at a time, so that visitors cannot take the host's cores.
    records: Semaphore,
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
            index: Mutex::new(Index::new()),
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
        self.tell();
        looked
    }

    fn tell(&self) {
        let news: Arc<str> = self.index(self.0.feed.is_live(), false).to_string().into();
        self.0.news.send_if_modified(|told| std::mem::replace(told, news.clone()) != news);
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

    /// Tells the viewers that the site is closing. Each leaves once it has the last results.
    pub async fn bid_farewell(&self) {
        // So that no index says so before it has them.
        if self.0.news.receiver_count() > 0 && self.look().await.is_ok() {
            lock(&self.0.index).closing = true;
            self.tell();
            let _ = timeout(FAREWELL, self.0.news.closed()).await;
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
        let secrecy = match route {
            Route::Game(id) if !admin => {
                Secrecy::of(desk.mirror(), id, &lock(&self.0.index).status.tournaments)
            }
            _ => Secrecy::None,
        };
        let key = Some((route, secrecy)).filter(|_| !admin);
        if let Some(page) = key.and_then(|key| desk.pages.get(&key)?.get()) {
            return Ok(Arc::clone(page));
        }
        let draft = block_in_place(|| desk.draft(route, secrecy, admin))?;
        let shelf =
            key.map_or_else(Shelf::default, |key| desk.pages.entry(key).or_default().clone());
        if let Draft::Ready(page) = draft {
            let _ = shelf.set(Arc::clone(&page));
            desk.weigh(&page);
            return Ok(page);
        }
        // The leaderboard's readers get the desk meanwhile.
        let shared = Arc::clone(OwnedMutexGuard::mutex(&desk));
        drop(desk);
        shelf.get_or_try_init(|| self.finish(name, draft, &shared, admin)).await.cloned()
    }

    async fn finish(
        &self,
        name: &str,
        draft: Draft,
        desk: &SharedDesk,
        admin: bool,
    ) -> Result<Arc<Page>, Error> {
        let page = match draft {
            Draft::Ready(page) => page,
            Draft::Ratings(entrants, bouts) => {
                block_in_place(|| Page::of(standings::ratings(entrants, bouts)))
            }
            Draft::Times(games) => Page::of(times::page(&self.times(name, games, desk).await?)),
            Draft::Replay(id, billing) => {
                let _turn = self.0.records.acquire().await;
                let record = self.0.feed.record(name, id).await?;
                block_in_place(|| replay::page(&record, billing, admin).map(Page::of))?
            }
        };
        desk.lock().await.weigh(&page);
        Ok(page)
    }

    async fn times(
        &self,
        name: &str,
        games: Vec<(GameId, Hash, usize)>,
        desk: &SharedDesk,
    ) -> Result<Vec<(GameId, Times)>, Error> {
        let mut found = Vec::new();
        for (game, digest, player) in games {
            let known = desk.lock().await.times.get(&(game, digest)).cloned();
            let times = match known {
                Some(times) => times,
                None => {
                    let _turn = self.0.records.acquire().await;
                    let times = Times::of(&self.0.feed.record(name, game).await?);
                    desk.lock().await.keep_times((game, digest), &times);
                    times
                }
            };
            found.extend(times.get(player).map(|&times| (game, times)));
        }
        Ok(found)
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
            desk.forget_pages();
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
