//! A round of tables, and what each result is worth.

use std::cmp::Ordering;

use shiai_rules::{Game, Verdict};

use crate::{EntrantId, GameId, GameResult, Given, Plan, SeatResult, Tally};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Section {
    /// Such as "semi-finals". Empty where its number says all.
    pub title: String,
    pub tables: Vec<Table>,
    /// It settles a tie, so nobody could count on it.
    pub extra: bool,
    /// The entrants whose points start again from 0 here.
    pub(crate) fresh: Vec<EntrantId>,
    /// It could be paired only once all earlier games were played.
    pub(crate) follows_results: bool,
}

/// Who plays one game, and how it ended if it has.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    pub players: Vec<EntrantId>,
    /// Its group, its league or its match in the bracket, from 0.
    pub group: u32,
    pub result: Option<GameResult>,
    pub(crate) scoring: Scoring,
    /// Which of the settings' boards it is played on.
    pub(crate) board: u32,
    /// The tables of a section that have the same number share their `setup` lot.
    pub(crate) draw: u32,
    pub(crate) given: Option<Box<Given>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Scoring {
    #[default]
    Sum,
    /// Tables 0 and 1 are a match, 2 and 3 the next, and so on. With `forfeit`, an entrant that is
    /// disqualified in either game gets no points for the match.
    Match { forfeit: bool },
    /// A tie makes the game void.
    UnlessTied,
    /// It only settles a tie.
    None,
}

impl Table {
    /// Which game it is for lots, amendments and the digest: its own `id`, unless it was given.
    pub fn identity(&self, id: GameId) -> GameId {
        self.given.as_ref().map_or(id, |given| given.game)
    }

    /// The entrant's score, or 0 before the result.
    pub fn score(&self, id: EntrantId) -> i64 {
        let player = self.players.iter().position(|&other| other == id);
        player.zip(self.result.as_ref()).map_or(0, |(player, result)| result.scores[player].total())
    }

    /// The first of the player's seats that has a verdict against it.
    pub fn fault(&self, game: &dyn Game, player: usize) -> Option<(usize, &SeatResult)> {
        let mut seats = self.result.as_ref()?.seats.iter().enumerate();
        seats.find(|&(seat, it)| {
            game.seats().get(seat) == Some(&player) && it.verdict != Verdict::Ok
        })
    }

    fn is_out(&self, game: &dyn Game, player: usize) -> bool {
        self.fault(game, player).is_some()
    }

    /// Whether it must be played again. Two that are both out could never break their tie.
    pub fn is_void(&self, game: &dyn Game) -> bool {
        let pairs = (0..self.players.len()).flat_map(|a| (0..a).map(move |b| [a, b]));
        let tied = |pair: [usize; 2]| {
            let [a, b] = pair.map(|player| self.score(self.players[player]));
            a == b && !pair.iter().all(|&player| self.is_out(game, player))
        };
        self.scoring == Scoring::UnlessTied && pairs.into_iter().any(tied)
    }
}

impl Section {
    /// Whether it sets some entrants' points back to 0.
    pub fn starts_afresh(&self) -> bool {
        !self.fresh.is_empty()
    }

    /// The two tables of the match that `table` is in, or else that one alone.
    pub fn bout(&self, table: usize) -> &[Table] {
        match self.tables[table].scoring {
            Scoring::Match { .. } => &self.tables[table & !1..][..2],
            _ => &self.tables[table..=table],
        }
    }

    /// What the match that `table` is in gives one of its two entrants.
    pub fn match_points(&self, game: &dyn Game, table: usize, entrant: EntrantId) -> i64 {
        let bout = self.bout(table);
        let player = |one: &Table| usize::from(one.players[1] == entrant);
        let forfeits = bout[0].scoring == Scoring::Match { forfeit: true }
            && bout.iter().any(|one| one.is_out(game, player(one)));
        let rival = bout[0].players[1 - player(&bout[0])];
        if forfeits { 0 } else { 1 + compare(bout, entrant, rival) as i64 }
    }

    /// Adds the result of the game `id`. `completes` says that the rest of its bout is counted.
    pub(crate) fn count(&self, plan: &Plan, id: GameId, completes: bool, tallies: &mut [Tally]) {
        let table = &self.tables[id.table as usize];
        let (Some(result), Some(game)) = (&table.result, plan.game()) else { return };
        let counts = table.scoring != Scoring::None && !table.is_void(game);
        for (player, (&entrant, score)) in table.players.iter().zip(&result.scores).enumerate() {
            if plan.is_withdrawn_in(entrant, table.identity(id).section) {
                continue;
            }
            let tally = &mut tallies[entrant.index()];
            tally.games += 1;
            tally.disqualifications += u32::from(table.is_out(game, player));
            if let Scoring::Match { .. } = table.scoring {
                let rival = table.players[1 - player];
                tally.occupation_points += score.total();
                tally.difference += score.total() - table.score(rival);
                if completes {
                    let points = self.match_points(game, id.table as usize, entrant);
                    tally.winning_points += points;
                    tally.total += points;
                }
            } else if counts {
                tally.occupation_points += score.occupation;
                tally.winning_points += score.winning;
                tally.total += score.total();
            }
        }
    }
}

pub(crate) fn sum(tables: &[Table], id: EntrantId) -> i64 {
    tables.iter().map(|table| table.score(id)).sum()
}

pub(crate) fn compare(tables: &[Table], a: EntrantId, b: EntrantId) -> Ordering {
    sum(tables, a).cmp(&sum(tables, b))
}
