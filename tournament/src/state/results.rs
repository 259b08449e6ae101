//! What has come of a tournament so far.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use super::Tournament;
use crate::section::sum;
use crate::standings::{self, Standing, Tally};
use crate::{EntrantId, GameId, Hash, Hasher, Origin, Section, Table, digest};

/// A match or a lone game between two sides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bout {
    pub sides: [Vec<EntrantId>; 2],
    /// `Greater` if the first side scored more.
    pub outcome: Ordering,
}

impl Tournament {
    /// The sections paired so far.
    pub fn sections(&self) -> &[Section] {
        &self.sections
    }

    pub fn table(&self, game: GameId) -> Option<&Table> {
        self.sections.get(game.section as usize)?.tables.get(game.table as usize)
    }

    /// The tables of the sections in `range`, in order.
    pub fn tables(&self, range: Range<usize>) -> impl Iterator<Item = (GameId, &Table)> {
        let [start, end] = [range.start, range.end].map(|bound| bound.min(self.sections.len()));
        let sections = (start as u32..).zip(&self.sections[start..end]);
        sections.flat_map(|(section, paired)| {
            (0..).zip(&paired.tables).map(move |(table, at)| (GameId { section, table }, at))
        })
    }

    /// Who sits at a table, by player.
    pub fn names(&self, game: GameId) -> Vec<Cow<'_, str>> {
        let Some(table) = self.table(game) else { return Vec::new() };
        table
            .players
            .iter()
            .map(|&id| self.plan.name_in(id, table.identity(game).section))
            .collect()
    }

    pub fn sections_planned(&self) -> u32 {
        self.planned.0
    }

    pub fn sections_closed(&self) -> u32 {
        self.closed as u32
    }

    pub fn games_planned(&self) -> u64 {
        self.planned.1
    }

    pub fn games_played(&self) -> u64 {
        self.played
    }

    pub fn tally(&self, entrant: EntrantId) -> Tally {
        self.tallies[entrant.index()]
    }

    pub fn standings(&self) -> Vec<Standing<'_>> {
        self.standings_in(u32::MAX)
    }

    /// The same, but without the withdrawals that begin after this section.
    pub fn standings_in(&self, section: u32) -> Vec<Standing<'_>> {
        standings::standings(&self.plan, &self.tallies, &self.course().merits(), section)
    }

    /// Those that are over, without stand-ins. `None` unless the game has two sides.
    pub fn bouts(&self) -> Option<Vec<Bout>> {
        let sides = Some(self.game.sides()).filter(|sides| sides.iter().max() == Some(&1))?;
        let bout = |(id, table): (GameId, &Table)| {
            let tables = self.sections[id.section as usize].bout(id.table as usize);
            let counts = std::ptr::eq(table, &tables[0])
                && tables.iter().all(|table| table.result.is_some())
                && !table
                    .players
                    .iter()
                    .any(|&one| self.plan.is_withdrawn_in(one, table.identity(id).section));
            let sides = [0, 1].map(|side| -> Vec<EntrantId> {
                let players = table.players.iter().zip(&sides);
                players.filter(|(_, own)| **own == side).map(|(&id, _)| id).collect()
            });
            let [a, b] =
                sides.each_ref().map(|side| side.iter().map(|&id| sum(tables, id)).sum::<i64>());
            counts.then(|| Bout { sides, outcome: a.cmp(&b) })
        };
        Some(self.tables(0..usize::MAX).filter_map(bout).collect())
    }

    /// The digest of every game played.
    pub fn digest(&self) -> Hash {
        self.digest_with(self.closed..usize::MAX).finish()
    }

    /// The digest that the tournament would have with only these games, which are in order.
    pub fn digest_of(&self, games: impl IntoIterator<Item = GameId>) -> Hash {
        self.hash_games(Hasher::default(), games).finish()
    }

    pub(super) fn digest_with(&self, sections: Range<usize>) -> Hasher {
        self.hash_games(self.digest.clone(), self.tables(sections).map(|(id, _)| id))
    }

    fn hash_games(&self, mut hasher: Hasher, games: impl IntoIterator<Item = GameId>) -> Hasher {
        for id in games {
            if let Some(table @ Table { result: Some(result), .. }) = self.table(id) {
                digest::add_game(&mut hasher, table.identity(id), &self.names(id), result.digest);
            }
        }
        hasher
    }

    /// How another tournament refers to this one.
    pub fn origin(&self) -> Origin {
        Origin { name: self.plan.name.clone(), digest: self.digest() }
    }
}
