//! Where a rerun parts from its original, and why.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, BufReader, Seek, SeekFrom, Write};

use serde::{Deserialize, Serialize};
use shiai_rules::{Exchange, Play, Record, Turn, Verdict, retrace};
use shiai_tournament::{Event, Format, GameId, Hash, Hasher, Tournament};

use crate::{Archive, Entry, Error};

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Comparison {
    pub identical: bool,
    /// How many were played again.
    pub games: u64,
    /// In order. Where the rerun was paired afresh, only the first means anything, and is given.
    pub divergences: Vec<Divergence>,
    /// Those that were the first to diverge in some game, the most frequent first.
    pub entrants: Vec<Culprit>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Culprit {
    pub name: String,
    /// How many it played again.
    pub games: u32,
    pub diverged_first: u32,
    pub causes: BTreeMap<Cause, u32>,
}

/// The first difference within one game.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Divergence {
    #[serde(flatten)]
    pub game: GameId,
    /// `None` for the greeting.
    pub turn: Option<u32>,
    pub seat: Option<usize>,
    pub entrant: Option<String>,
    pub cause: Cause,
    pub original: Option<Answer>,
    pub rerun: Option<Answer>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    /// A different answer to the same input.
    Answer,
    /// It was in time only once.
    Timing,
    /// A different answer to input that differed only in the time that it was told it had left.
    Clock,
    /// It could be built only once.
    Build,
    /// An organiser's own referee makes another game of the same replies.
    Referee,
}

/// What a seat did when it was asked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Answer {
    pub reply: Option<String>,
    /// Without a reply, why there was none.
    pub verdict: Verdict,
    pub wall_us: u64,
}

/// Checks a record, and shows each of its exchanges to a visitor.
pub type Retrace<'a> = &'a mut dyn FnMut(&Record, Visitor) -> Result<(), Error>;
pub type Visitor<'a> = &'a mut dyn FnMut(Exchange, &dyn Play);

/// The [`Retrace`] for the games that come with shiai.
pub fn through_the_rules(record: &Record, visit: Visitor) -> Result<(), Error> {
    let wrong = |error: &dyn std::fmt::Display| Error::Wrong(error.to_string());
    let game = record.rules().map_err(|error| wrong(&error))?;
    let mut play = game.start(&record.setup).map_err(|error| wrong(&error))?;
    retrace(record, &mut *play, visit).map_err(|error| wrong(&error))
}

/// `retrace` is called only for games that differ.
pub fn compare(
    original: &mut Archive,
    rerun: &mut Archive,
    retrace: Retrace,
) -> Result<Comparison, Error> {
    let (old, new) = (original.tournament()?, rerun.tournament()?);
    let before: HashMap<GameId, Hash> = digests(&old).collect();
    let differs =
        |(game, digest): (GameId, Hash)| (before.get(&game) != Some(&digest)).then_some(game);
    let most = if let Format::Given { .. } = new.plan().format { usize::MAX } else { 1 };
    let mut places: BTreeMap<GameId, u64> =
        digests(&new).filter_map(differs).take(most).map(|game| (game, 0)).collect();
    let mut comparison = Comparison {
        identical: places.is_empty(),
        games: new.games_played(),
        divergences: Vec::new(),
        entrants: Vec::new(),
    };
    if comparison.identical {
        return Ok(comparison);
    }

    // The two journals have their games in different orders, and may not fit into memory.
    let no_room = |error: io::Error| Error::Host(format!("cannot use a temporary file: {error}"));
    let mut spool = tempfile::tempfile().map_err(no_room)?;
    rerun.read(|tournament, entry| {
        let found = played(tournament, entry).and_then(|(_, game, _)| places.get_mut(&game));
        let Some(place) = found else { return Ok(()) };
        *place = spool.stream_position().map_err(no_room)?;
        spool.write_all(&entry.to_parts().1).map_err(no_room)
    })?;
    original.read(|tournament, entry| {
        let Some((id, game, old)) = played(tournament, entry) else { return Ok(()) };
        let Some(&place) = places.get(&game) else { return Ok(()) };
        spool.seek(SeekFrom::Start(place)).map_err(no_room)?;
        let new =
            Record::deserialize(&mut serde_json::Deserializer::from_reader(BufReader::new(&spool)));
        let mut divergence =
            Divergence::between(game, old, &new.map_err(|error| no_room(error.into()))?, retrace)?;
        let player = divergence.seat.and_then(|seat| tournament.game().seats().get(seat));
        divergence.entrant =
            player.and_then(|&player| Some(tournament.names(id).get(player)?.to_string()));
        comparison.divergences.push(divergence);
        Ok(())
    })?;
    comparison.divergences.sort_by_key(|divergence| divergence.game);
    comparison.entrants = culprits(&comparison.divergences, &new);
    Ok(comparison)
}

fn culprits(divergences: &[Divergence], rerun: &Tournament) -> Vec<Culprit> {
    let mut causes: BTreeMap<&str, BTreeMap<Cause, u32>> = BTreeMap::new();
    for divergence in divergences {
        if let Some(name) = &divergence.entrant {
            *causes.entry(name).or_default().entry(divergence.cause).or_default() += 1;
        }
    }
    let mut games: HashMap<String, u32> = HashMap::new();
    for name in rerun.tables(0..usize::MAX).flat_map(|(id, _)| rerun.names(id)) {
        *games.entry(name.into()).or_default() += 1;
    }
    let culprit = |(name, causes): (&str, BTreeMap<Cause, u32>)| Culprit {
        name: name.into(),
        games: games.get(name).copied().unwrap_or(0),
        diverged_first: causes.values().sum(),
        causes,
    };
    let mut culprits: Vec<Culprit> = causes.into_iter().map(culprit).collect();
    culprits.sort_by_key(|culprit| std::cmp::Reverse(culprit.diverged_first));
    culprits
}

fn digests(tournament: &Tournament) -> impl Iterator<Item = (GameId, Hash)> {
    let tables = tournament.tables(0..usize::MAX);
    tables.filter_map(|(id, table)| Some((table.identity(id), table.result.as_ref()?.digest)))
}

/// A played game's place, its identity and its record.
fn played<'a>(tournament: &Tournament, entry: &'a Entry) -> Option<(GameId, GameId, &'a Record)> {
    let Event::Played { game, .. } = entry.event else { return None };
    Some((game, tournament.table(game)?.identity(game), entry.record.as_ref()?))
}

impl Divergence {
    fn between(game: GameId, old: &Record, new: &Record, retrace: Retrace) -> Result<Self, Error> {
        let answer = |record: &Record, turn: &Turn| {
            let out = record.seats.get(turn.seat).filter(|_| turn.reply.is_none());
            Answer {
                reply: turn.reply.clone(),
                verdict: out.map_or(Verdict::Ok, |seat| seat.verdict),
                wall_us: turn.wall_us,
            }
        };
        let same_seats = old.turns.iter().zip(&new.turns).take_while(|(a, b)| a.seat == b.seat);
        let answers = same_seats.map(|(a, b)| (a.seat, answer(old, a), answer(new, b)));
        let first = answers
            .enumerate()
            .find(|(_, (_, a, b))| (&a.reply, a.verdict) != (&b.reply, b.verdict));
        let by_referee = Self {
            game,
            turn: None,
            seat: None,
            entrant: None,
            cause: Cause::Referee,
            original: None,
            rerun: None,
        };
        let Some((index, (seat, original, rerun))) = first else { return Ok(by_referee) };
        let inputs = input(old, seat, index, retrace)?.zip(input(new, seat, index, retrace)?);
        let Some(((turn, old_input), (_, new_input))) = inputs else { return Ok(by_referee) };
        let either = |verdict| original.verdict == verdict || rerun.verdict == verdict;
        let cause = match () {
            () if either(Verdict::BuildFailed) => Cause::Build,
            () if either(Verdict::Timeout) => Cause::Timing,
            () if old_input != new_input => Cause::Clock,
            () => Cause::Answer,
        };
        let (original, rerun) = (Some(original), Some(rerun));
        Ok(Self { game, turn, seat: Some(seat), entrant: None, cause, original, rerun })
    }
}

/// The number of the turn at `index`, and the hash of all that `seat` was sent until then. `None`
/// if the record does not replay, which only a referee that is not deterministic brings about.
fn input(
    record: &Record,
    seat: usize,
    index: usize,
    retrace: Retrace,
) -> Result<Option<(Option<u32>, Hash)>, Error> {
    let (mut turn, mut sent) = (None, Hasher::default());
    let retraced = retrace(record, &mut |exchange, _| {
        let asked = exchange.asked.filter(|asked| exchange.seat == seat && asked.index <= index);
        if let Some(asked) = asked {
            turn = asked.number;
            sent.update(&exchange.message);
        }
    });
    match retraced {
        Err(Error::Wrong(_)) => Ok(None),
        retraced => retraced.map(|()| Some((turn, sent.finish()))),
    }
}
