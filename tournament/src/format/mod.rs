//! The ways to arrange a tournament's games. Each is a [`script`] in a file of its own.

mod armies;
mod knockout;
mod leagues;
mod qualifier;
mod round_robin;
mod script;
mod sections;
mod tables;

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use shiai_rules::{Game, own};

use crate::{Entrant, Plan};
pub use round_robin::{RoundRobin, TieBreak};
pub(crate) use script::{Course, Outlook};
use script::{Script, Waiting};
pub(crate) use sections::History;

/// How many sections a tournament may have.
pub const SECTIONS: RangeInclusive<u32> = 1..=100_000;
/// The most games of a format other than `sections`.
const MAX_GAMES: u64 = 1_000_000;
/// How often a drawn match of a knockout may be played again.
pub const REPLAYS: RangeInclusive<u32> = 0..=10;
/// How many games a qualifier may have for each entrant, or a final table in all.
pub const GAMES_EACH: RangeInclusive<u32> = 1..=1000;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Format {
    Sections {
        sections: u32,
        qualifiers: u32,
    },
    RoundRobin(RoundRobin),
    Knockout {
        third_place: bool,
        replays: u32,
    },
    Leagues {
        groups: u32,
    },
    /// The fillers are everyone's opponents.
    Qualifier {
        games: u32,
        qualifiers: u32,
    },
    Tables {
        tables: u32,
        final_games: u32,
    },
    /// Games of another tournament, which the journal lists.
    Given {
        sections: u32,
        games: u64,
    },
}

impl Format {
    /// As in a tournament file.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Sections { .. } => "sections",
            Self::RoundRobin(_) => "round-robin",
            Self::Knockout { .. } => "knockout",
            Self::Leagues { .. } => "leagues",
            Self::Qualifier { .. } => "qualifier",
            Self::Tables { .. } => "tables",
            Self::Given { .. } => "given",
        }
    }

    /// Whether [`Plan::seeding`] matters to it.
    pub fn is_seeded(&self) -> bool {
        !matches!(self, Self::Sections { .. } | Self::RoundRobin(_) | Self::Given { .. })
    }

    /// Why it cannot be played with this game, whoever enters.
    pub fn misfit(&self, game: &dyn Game) -> Option<String> {
        let wanted = match self {
            Self::RoundRobin(_) | Self::Knockout { .. } => 2,
            Self::Leagues { .. } => armies::TABLE,
            Self::Tables { .. } => tables::SEATS,
            Self::Sections { .. } | Self::Qualifier { .. } | Self::Given { .. } => return None,
        };
        let (kind, players) = (self.kind(), game.players());
        let name = if game.id() == own::ID { "this one" } else { game.id() };
        (players != wanted)
            .then(|| format!("`{kind}` needs a game of {wanted} players, and {name} has {players}"))
    }

    pub(crate) fn fillers(&self, players: usize, rivals: usize) -> usize {
        match self {
            Self::Sections { .. } => rivals.next_multiple_of(players) - rivals,
            Self::RoundRobin(format) => format.fillers(rivals),
            Self::Leagues { groups } => (*groups as usize * armies::TABLE).saturating_sub(rivals),
            Self::Qualifier { .. } => players - 1,
            Self::Tables { tables, .. } => {
                (*tables as usize * tables::SEATS).saturating_sub(rivals)
            }
            Self::Knockout { .. } | Self::Given { .. } => 0,
        }
    }

    /// Whether the standings show the entrant.
    pub fn lists(&self, entrant: &Entrant) -> bool {
        !(entrant.filler && matches!(self, Self::Qualifier { .. } | Self::Tables { .. }))
    }

    /// How many qualify, and whether lots settle a tie for the last place. Else all the tied do.
    pub(crate) fn cut(&self) -> (u32, bool) {
        match self {
            Self::Sections { qualifiers, .. } | Self::Qualifier { qualifiers, .. } => {
                (*qualifiers, false)
            }
            Self::RoundRobin(format) => (format.qualifiers, true),
            _ => (0, false),
        }
    }

    /// Its sections and games, without those that settle ties.
    pub(crate) fn size(&self, plan: &Plan, players: usize) -> (u32, u64) {
        let all = plan.entrants.len() as u64;
        let fillers = plan.entrants.iter().filter(|entrant| entrant.filler).count() as u64;
        match *self {
            Self::Sections { sections, .. } => {
                (sections, u64::from(sections) * all / players as u64)
            }
            Self::RoundRobin(ref format) => format.size(all - fillers, fillers),
            Self::Knockout { third_place, .. } => knockout::size(all, third_place),
            Self::Leagues { groups } => leagues::size(groups),
            Self::Qualifier { games, .. } => (games, u64::from(games) * (all - fillers)),
            Self::Tables { tables, final_games } => tables::size(tables, final_games),
            Self::Given { sections, games } => (sections, games),
        }
    }

    /// Why it cannot be played with this game and these entrants, beginning with the key at fault
    /// if there is one.
    pub(crate) fn check(&self, plan: &Plan, game: &dyn Game) -> Result<(), String> {
        let (all, players, kind) = (plan.entrants.len(), game.players(), self.kind());
        let rivals = plan.entrants.iter().filter(|entrant| !entrant.filler).count();
        self.misfit(game).map_or(Ok(()), Err)?;
        let within =
            |key: &str, value: u32, range: RangeInclusive<u32>| match range.contains(&value) {
                true => Ok(()),
                false => {
                    Err(format!("`{key}` is {value}, and not {} to {}", range.start(), range.end()))
                }
            };
        let seats = |key: &str, seats: usize| match all == seats {
            true => Ok(()),
            false => Err(format!("`{key}` gives {seats} places for {all} entrants")),
        };
        match *self {
            Self::Sections { sections, .. } if all % players == 0 => {
                return within("sections", sections, SECTIONS);
            }
            Self::Sections { .. } => Err(format!("{all} entrants do not fill tables of {players}")),
            Self::Given { sections, .. } => return within("sections", sections, SECTIONS),
            Self::RoundRobin(ref format) => format.check(rivals),
            Self::Knockout { .. } if all < 2 => Err("a knockout needs two entrants or more".into()),
            Self::Knockout { replays, .. } => within("replays", replays, REPLAYS),
            Self::Leagues { groups: groups @ (1 | 2 | 3 | 6) } => {
                seats("groups", groups as usize * players)
            }
            Self::Leagues { .. } => {
                Err("`groups` must be 1, 2, 3 or 6, to fill a final of six".into())
            }
            Self::Qualifier { games, .. } if rivals > 0 && all - rivals == players - 1 => {
                within("games", games, GAMES_EACH)
            }
            Self::Qualifier { .. } => Err(format!("a qualifier needs {} opponents", players - 1)),
            Self::Tables { tables, final_games } if tables.is_power_of_two() => seats(
                "tables",
                tables as usize * players,
            )
            .and(within("final_games", final_games, GAMES_EACH)),
            Self::Tables { .. } => {
                Err("`tables` must be 1, 2, 4, 8 or a higher power of two".into())
            }
        }?;
        match self.size(plan, players) {
            (_, ..=MAX_GAMES) => Ok(()),
            (_, games) => Err(format!(
                "this `{kind}` has {games} games, and the most is {MAX_GAMES}; a round robin has \
                 fewer with `groups`"
            )),
        }
    }

    fn run(&self, script: &mut Script) -> Result<(), Waiting> {
        match *self {
            Self::Sections { sections, .. } => sections::run(script, sections),
            Self::RoundRobin(ref format) => format.run(script),
            Self::Knockout { third_place, replays } => knockout::run(script, third_place, replays),
            Self::Leagues { groups } => leagues::run(script, groups as usize),
            Self::Qualifier { games, .. } => qualifier::run(script, games),
            Self::Tables { tables, final_games } => {
                tables::run(script, tables as usize, final_games)
            }
            Self::Given { sections, .. } => {
                script.rank_by_total();
                if script.skip_paired() < sections { Err(Waiting) } else { script.await_results() }
            }
        }
    }
}
