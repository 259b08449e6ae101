//! Where a site's results come from.

use std::collections::HashMap;
use std::fs::File;
use std::io::Write;
use std::os::unix::fs::FileExt;

use shiai_archive::Archive;
use shiai_proto::v1::{ClusterStatus, GamesRequest, JournalRequest, Progress};
use shiai_proto::{Connection, Dialer};
use shiai_rules::{Log, Record};
use shiai_tournament::{Event, GameId};

use crate::Error;
use crate::leader::Leader;
use crate::mirror::Mirror;

pub struct Feed(Kind);

enum Kind {
    Coordinator { leader: Leader, only: String, live: bool },
    Archive(Box<Unpacked>),
    Game(Log),
}

/// A zip can only be read from its start, so its records are copied to a file with an index.
struct Unpacked {
    progress: Progress,
    events: Vec<String>,
    records: File,
    places: HashMap<GameId, (u64, usize)>,
}

impl Feed {
    /// All its tournaments, or `only` one if that is not empty. One that is not `live` never
    /// changes. If the connection fails, the `candidates` are tried in turn.
    pub fn coordinator(
        connection: Connection,
        candidates: Vec<Dialer>,
        only: &str,
        live: bool,
    ) -> Self {
        Self(Kind::Coordinator {
            leader: Leader::new(connection, candidates),
            only: only.into(),
            live,
        })
    }

    pub fn game(log: Log) -> Self {
        Self(Kind::Game(log))
    }

    pub fn archive(archive: &mut Archive) -> Result<Self, Error> {
        let no_room =
            |error| shiai_archive::Error::Host(format!("cannot use a temporary file: {error}"));
        let (mut records, mut length) = (tempfile::tempfile().map_err(no_room)?, 0);
        let (mut events, mut places) = (Vec::new(), HashMap::new());
        let first = Event::created(archive.plan()?);
        events.push(serde_json::to_string(&first).map_err(Error::failed)?);
        let tournament = archive.read(|_, entry| {
            let (event, attachment) = entry.to_parts();
            events.push(event);
            if let Event::Played { game, .. } = entry.event {
                records.write_all(&attachment).map_err(no_room)?;
                places.insert(game, (length, attachment.len()));
                length += attachment.len() as u64;
            }
            Ok(())
        })?;
        // An archive waits for nothing.
        let progress =
            Progress { builds_left: 0, reason: String::new(), ..Progress::from(&tournament) };
        Ok(Self(Kind::Archive(Unpacked { progress, events, records, places }.into())))
    }

    pub(crate) fn is_live(&self) -> bool {
        matches!(self.0, Kind::Coordinator { live: true, .. })
    }

    pub(crate) fn lone_game(&self) -> Option<&Log> {
        if let Kind::Game(log) = &self.0 { Some(log) } else { None }
    }

    pub(crate) async fn status(&self) -> Result<ClusterStatus, Error> {
        Ok(match &self.0 {
            Kind::Coordinator { leader, only, .. } => leader.status(only).await?,
            Kind::Archive(held) => {
                ClusterStatus { tournaments: vec![held.progress.clone()], workers: Vec::new() }
            }
            Kind::Game(_) => ClusterStatus::default(),
        })
    }

    /// Brings a mirror up to date, or makes one. A journal that has been replaced is read afresh.
    pub(crate) async fn follow(
        &self,
        name: &str,
        mirror: &mut Option<Mirror>,
    ) -> Result<(), Error> {
        if mirror.is_some() && self.read_on(name, mirror).await.is_ok() {
            return Ok(());
        }
        let mut fresh = None;
        self.read_on(name, &mut fresh).await?;
        *mirror = fresh;
        Ok(())
    }

    async fn read_on(&self, name: &str, mirror: &mut Option<Mirror>) -> Result<(), Error> {
        // The last event is read again, to see that this is still the same journal.
        let mut overlap = mirror.as_ref().map(|mirror| mirror.last_event.clone());
        let after = mirror.as_ref().map_or(0, |mirror| mirror.tournament.events() - 1);
        let mut take = |event: String| match (overlap.take(), &mut *mirror) {
            (Some(last), _) if last == event => Ok(()),
            (Some(_), _) => Err(Error::failed("the journal has changed")),
            (None, Some(mirror)) => mirror.add(event),
            (None, None) => Mirror::new(event).map(|new| *mirror = Some(new)),
        };
        match &self.0 {
            Kind::Coordinator { leader, .. } => {
                let request = JournalRequest { name: name.into(), after, events_only: true };
                let mut journal =
                    leader.connection().admin().read_journal(request).await?.into_inner();
                while let Some(entry) = journal.message().await? {
                    take(entry.event_json)?;
                }
            }
            Kind::Archive(held) => {
                held.events.iter().skip(after as usize).cloned().try_for_each(take)?
            }
            Kind::Game(_) => {}
        }
        if overlap.is_some() || mirror.is_none() {
            Err(Error::missing("tournament"))
        } else {
            Ok(())
        }
    }

    pub(crate) async fn record(&self, name: &str, game: GameId) -> Result<Record, Error> {
        let json = match &self.0 {
            Kind::Coordinator { leader, .. } => {
                let (section, table) = (Some(game.section), Some(game.table));
                let request = GamesRequest { name: name.into(), section, table, records: true };
                let mut games = leader.connection().admin().list_games(request).await?.into_inner();
                games.message().await?.ok_or_else(|| Error::missing("game"))?.record_json
            }
            Kind::Archive(held) => {
                let &(place, length) =
                    held.places.get(&game).ok_or_else(|| Error::missing("game"))?;
                let mut json = vec![0; length];
                held.records.read_exact_at(&mut json, place).map_err(Error::failed)?;
                json
            }
            Kind::Game(_) => return Err(Error::missing("game")),
        };
        serde_json::from_slice(&json)
            .map_err(|error| Error::failed(format!("the record of {game} is damaged: {error}")))
    }
}
