//! `tables`: rounds at tables of four, from each of which the best two go on.

use std::cmp::Reverse;

use super::script::{Script, Seeds, Waiting, snake};
use crate::section::Scoring;
use crate::{EntrantId, Section, Table};

pub(super) const SEATS: usize = 4;
/// How often a tied game is played again. The last time, it stands.
const REPLAYS: u32 = 2;

pub(super) fn size(tables: u32, final_games: u32) -> (u32, u64) {
    (tables.ilog2() + 1, 2 * (u64::from(tables) - 1) + u64::from(final_games))
}

pub(super) fn run(script: &mut Script, count: usize, final_games: u32) -> Result<(), Waiting> {
    let (seeds, tallies) = (script.seeds(), script.course.tallies);
    let mut tables = snake(&seeds.order, count);
    for round in 0.. {
        let (title, games) = match tables.len() {
            1 => ("final".into(), final_games),
            2 => ("semi-finals".into(), 1),
            _ => (format!("round {}", round + 1), 1),
        };
        let level = i64::from(round);
        script.rank(tables.concat(), |id| [level, 1, tallies[id.index()].total, 0, 0]);
        let placed = Round { title, games, first_board: round }.play(script, &seeds, &tables)?;
        for (place, &(id, score)) in placed.iter().flat_map(|table| (0..).zip(table)) {
            script.rank([id], |_| [level, -place, score, seeds.merit(id), 0]);
        }
        if tables.len() == 1 {
            break;
        }
        // The winners of a table and of its mirror image meet the runners-up of two other tables.
        let (last, half) = (tables.len() - 1, tables.len() / 2);
        let pair = |table: usize, place: usize| [table, last - table].map(|at| placed[at][place].0);
        tables =
            (0..half).map(|table| [pair(table, 0), pair(half - 1 - table, 1)].concat()).collect();
    }
    Ok(())
}

struct Round {
    title: String,
    /// At each table.
    games: u32,
    first_board: u32,
}

impl Round {
    /// Returns each table's entrants with their sums, best first.
    fn play(
        &self,
        script: &mut Script,
        seeds: &Seeds,
        tables: &[Vec<EntrantId>],
    ) -> Result<Vec<Vec<(EntrantId, i64)>>, Waiting> {
        let mut sums: Vec<Vec<_>> =
            tables.iter().map(|four| four.iter().map(|&id| (id, 0)).collect()).collect();
        let boards = self.first_board..self.first_board + self.games;
        let mut open: Vec<(u32, u32)> = (0..tables.len() as u32)
            .flat_map(|group| boards.clone().map(move |board| (group, board)))
            .collect();
        for replay in 0..=REPLAYS {
            if open.is_empty() {
                break;
            }
            let section = script.section(|draw| {
                let games = open.iter().enumerate().map(|(table, &(group, board))| Table {
                    players: draw.seat(table, &tables[group as usize]),
                    group,
                    scoring: if replay < REPLAYS { Scoring::UnlessTied } else { Scoring::Sum },
                    board,
                    draw: table as u32,
                    ..Table::default()
                });
                let fresh = if replay == 0 { tables.concat() } else { Vec::new() };
                Section {
                    tables: games.collect(),
                    fresh,
                    ..Section::titled(&self.title, replay, "replay")
                }
            })?;
            script.await_results()?;
            let (void, stand): (Vec<_>, Vec<_>) =
                section.tables.iter().partition(|table| table.is_void(script.course.game));
            for table in stand {
                sums[table.group as usize]
                    .iter_mut()
                    .for_each(|(id, sum)| *sum += table.score(*id));
            }
            open = void.iter().map(|table| (table.group, table.board)).collect();
        }
        for four in &mut sums {
            four.sort_by_key(|&(id, sum)| Reverse((script.is_in(id), sum, seeds.merit(id))));
        }
        Ok(sums)
    }
}
