//! The pages of one tournament, as JSON.

pub(crate) mod bracket;
pub(crate) mod cross;
pub(crate) mod entrant;
pub(crate) mod replay;
pub(crate) mod section;
pub(crate) mod standings;
pub(crate) mod times;

use std::fmt;

use shiai_archive::public_reason;
use shiai_rules::Verdict;
use shiai_tournament::{EntrantId, Format, GameId, Tournament};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Route {
    Standings,
    Ratings,
    Cross,
    Bracket,
    Section(u32),
    Entrant(EntrantId),
    Times(EntrantId),
    Game(GameId),
}

impl Route {
    /// From what follows the tournament's id in a path.
    pub(crate) fn parse(path: &str) -> Option<Self> {
        Some(match path.strip_suffix(".json")?.split('/').collect::<Vec<_>>()[..] {
            ["standings"] => Self::Standings,
            ["ratings"] => Self::Ratings,
            ["cross"] => Self::Cross,
            ["bracket"] => Self::Bracket,
            ["sections", section] => Self::Section(section.parse().ok()?),
            ["entrants", id] => Self::Entrant(EntrantId(id.parse().ok()?)),
            ["times", id] => Self::Times(EntrantId(id.parse().ok()?)),
            ["games", section, table] => {
                Self::Game(GameId { section: section.parse().ok()?, table: table.parse().ok()? })
            }
            _ => return None,
        })
    }

    /// Every page that the tournament has.
    pub(crate) fn all(tournament: &Tournament) -> Vec<Self> {
        let overview = match tournament.plan().format {
            Format::RoundRobin(_) => Some(Self::Cross),
            Format::Knockout { .. } => Some(Self::Bracket),
            _ => None,
        };
        let mut all = vec![Self::Standings, Self::Ratings];
        all.extend(overview);
        all.extend((0..tournament.sections().len() as u32).map(Self::Section));
        all.extend(tournament.plan().ids().flat_map(|id| [Self::Entrant(id), Self::Times(id)]));
        let played = tournament.tables(0..usize::MAX).filter(|(_, table)| table.result.is_some());
        all.extend(played.map(|(id, _)| Self::Game(id)));
        all
    }
}

impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Standings => write!(f, "standings.json"),
            Self::Ratings => write!(f, "ratings.json"),
            Self::Cross => write!(f, "cross.json"),
            Self::Bracket => write!(f, "bracket.json"),
            Self::Section(section) => write!(f, "sections/{section}.json"),
            Self::Entrant(id) => write!(f, "entrants/{}.json", id.0),
            Self::Times(id) => write!(f, "times/{}.json", id.0),
            Self::Game(game) => write!(f, "games/{}/{}.json", game.section, game.table),
        }
    }
}

/// A verdict's reason, as much of it as the viewer may see.
fn evidence(verdict: Verdict, reason: &str, admin: bool) -> &str {
    if admin { reason } else { public_reason(verdict, reason) }
}
