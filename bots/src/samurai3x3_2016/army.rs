//! What a player knows of its three samurai, and which of them goes next.

use std::io;

use shiai_rules::random::Random;
use shiai_rules::samurai3x3::{Cell, SamuraiId};
use shiai_rules::samurai3x3_2016::opening;

use crate::lines::Lines;
use crate::samurai3x3::{OWN_SIDE, Plan, Strategy, View};

const OWN: [SamuraiId; 3] = [SamuraiId::ALL[0], SamuraiId::ALL[1], SamuraiId::ALL[2]];

pub struct Army {
    view: View,
    /// By samurai: it has had its order in this period.
    done: [bool; 6],
}

impl Army {
    pub fn read_game(lines: &mut Lines) -> io::Result<Self> {
        let side = match lines.next()? {
            "0" => 0,
            "1" => 1,
            _ => return Err(lines.unexpected()),
        };
        let view = View { me: OWN[0], field: opening(side), enemies: Vec::new() };
        Ok(Self { view, done: [false; 6] })
    }

    pub fn read_turn(&mut self, lines: &mut Lines) -> io::Result<()> {
        let [_turn] = lines.integers()?;
        self.view.enemies.clear();
        for id in SamuraiId::ALL {
            let [x, y, done, hidden, cure] = lines.integers()?;
            let located = self.view.place(id, Cell::new(x, y), hidden == 1);
            self.view.field[id].cure = cure.unsigned_abs();
            self.done[id.index()] = done == 1;
            if located && cure == 0 && id.side() != OWN_SIDE {
                self.view.enemies.push(id);
            }
        }
        self.view.read_rows(lines)
    }

    /// Of the samurai that can act, the one with the most to gain. A lot breaks ties.
    pub fn best_order(&mut self, strategy: Strategy, random: &mut Random) -> (SamuraiId, Plan) {
        let Self { view, done } = self;
        let state = |view: &View, id: SamuraiId| (done[id.index()], view.field[id].cure);
        let mut own = OWN;
        random.shuffle(&mut own);
        let plans = own.into_iter().filter_map(|id| {
            view.me = id;
            (state(view, id) == (false, 0)).then(|| (id, strategy(view, random)))
        });
        plans.max_by_key(|(_, plan)| plan.benefit).unwrap_or_else(|| {
            // An empty order makes its samurai done, so spare one that may yet recover in time.
            own.sort_by_key(|&id| state(view, id));
            (own[2], Plan::default())
        })
    }
}
