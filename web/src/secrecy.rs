//! Whether a replay could give away what is hidden in a game that is still to be played.

use shiai_proto::v1::Progress;
use shiai_tournament::GameId;

use crate::index::is_over;
use crate::mirror::Mirror;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Secrecy {
    None,
    /// Its setup was drawn by a lot that such a game may share.
    Drawn,
    /// Setups are not drawn, so any board with something hidden on it may come again as it is.
    IfAnythingIsHidden,
}

impl Secrecy {
    /// Another of `all` tournaments, such as a rewind, may have that game too.
    pub(crate) fn of(mirror: &Mirror, id: GameId, all: &[Progress]) -> Self {
        let (tournament, plan) = (&mirror.tournament, mirror.tournament.plan());
        let goes_on = !tournament.finished() && !tournament.cancelled();
        let mut others = all
            .iter()
            .filter(|one| !is_over(one) && one.name != plan.name && one.game == plan.game);
        if !mirror.draws {
            let may_recur = goes_on || others.next().is_some();
            return if may_recur { Self::IfAnythingIsHidden } else { Self::None };
        }
        let seed = all.iter().find(|one| one.name == plan.name).map(|own| &own.seed_hash);
        let section = tournament.table(id).map_or(id, |table| table.identity(id)).section;
        // A rerun at given tables numbers its sections afresh.
        let is_behind = |one: &Progress| one.sections_played <= section || one.format == "given";
        let mut tables = tournament.tables(id.section as usize..id.section as usize + 1);
        let is_due = goes_on && tables.any(|(_, table)| table.result.is_none())
            || others.any(|one| Some(&one.seed_hash) == seed && is_behind(one));
        if is_due { Self::Drawn } else { Self::None }
    }
}
