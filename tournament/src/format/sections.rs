//! `sections`: neighbours in the standings meet, in seats that even out.

use shiai_rules::Game;

use super::armies::Armies;
use super::script::{Draw, Script, Waiting};
use crate::{EntrantId, Section, Table};

/// What the seating of earlier sections has been.
pub(crate) enum History {
    Armies(Armies),
    /// By entrant, how often it has had each seat.
    Seats(Vec<Vec<u32>>),
}

impl History {
    pub(crate) fn new(game: &dyn Game, entrants: usize) -> Self {
        match game.sides()[..] {
            [0, 0, 0, 1, 1, 1] => Self::Armies(Armies::new(entrants)),
            _ => Self::Seats(vec![vec![0; game.players()]; entrants]),
        }
    }

    pub(crate) fn add(&mut self, table: &[EntrantId]) {
        match self {
            Self::Armies(armies) => armies.add(table),
            Self::Seats(had) => {
                table.iter().enumerate().for_each(|(seat, id)| had[id.index()][seat] += 1);
            }
        }
    }

    fn seat(&self, draw: &Draw, table: usize, players: &[EntrantId]) -> Vec<EntrantId> {
        match self {
            Self::Armies(armies) => {
                armies.seat(draw, players.try_into().expect("armies are of six"))
            }
            Self::Seats(had) => {
                let round = draw.seat(table, players);
                let turned = (0..round.len()).map(|by| [&round[by..], &round[..by]].concat());
                draw.least("first", turned, Vec::as_slice, |seated| {
                    seated.iter().enumerate().map(|(seat, id)| had[id.index()][seat]).sum()
                })
            }
        }
    }
}

impl Section {
    /// Section `number` of this format, from its tables' players.
    pub(crate) fn of_neighbours(number: u32, tables: Vec<Vec<EntrantId>>) -> Self {
        let table = |(draw, players)| Table { players, board: number, draw, ..Table::default() };
        Self {
            tables: (0..).zip(tables).map(table).collect(),
            follows_results: true,
            ..Self::default()
        }
    }
}

pub(super) fn run(script: &mut Script, sections: u32) -> Result<(), Waiting> {
    script.rank_by_total();
    let (paired, course) = (script.skip_paired(), script.course);
    script.await_results()?;
    if paired < sections {
        script.section(|draw| {
            let mut order: Vec<EntrantId> = course.plan.ids().collect();
            order.sort_by_cached_key(|&id| {
                (-course.tallies[id.index()].total, draw.lot("order", &[id]))
            });
            let tables = order.chunks(course.game.players()).enumerate();
            let tables = tables.map(|(table, players)| course.history.seat(draw, table, players));
            Section::of_neighbours(paired, tables.collect())
        })?;
    }
    Ok(())
}
