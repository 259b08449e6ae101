//! The samurai of `hunter` tries every short walk, and weighs its bonuses against the dogs.

use shiai_rules::samurai_dogs_2011::{Bonus, Cell, Direction, LOOT_DIVISOR, State};

use super::Preference;
use super::greedy::worth;
use super::routes::Routes;
use super::view::View;

/// The steps of a walk.
const DEPTH: i64 = 6;

/// The value of one point. A step towards a bonus beyond the walk's end is worth `APPROACH`.
const POINT: i64 = 64;
const APPROACH: i64 = 32;

/// The points that a caught samurai misses while it is invisible.
const SETBACK: i64 = 80;

pub fn samurai(view: &View, preference: Preference) -> Option<Direction> {
    let me = view.own_samurai();
    let bonuses = Cell::all().filter(|&cell| view.grid.bonus(cell).is_some());
    let mut search = Search {
        view,
        taken: [false; Cell::INDICES],
        from_dogs: Routes::from_any(&view.grid, view.enemy_dogs().map(|dog| dog.cell)),
        from_bonuses: Routes::from_any(&view.grid, bonuses),
        loss: POINT * (me.points / i64::from(LOOT_DIVISOR) + SETBACK),
    };
    let is_free = |cell| {
        !view.grid.is_wall(cell)
            && (me.state == State::Invisible || view.enemy_samurai().all(|it| it.cell != cell))
    };
    let steps = preference.map(|direction| (Some(direction), me.cell.towards(direction)));
    let choices = steps.into_iter().filter(|&(_, cell)| is_free(cell)).chain([(None, me.cell)]);
    let start = Walk { steps: 0, safe_until: me.timer, fetched: false };
    choices.min_by_key(|&(_, cell)| -search.value(start, cell))?.0
}

#[derive(Clone, Copy)]
struct Walk {
    steps: i64,
    /// The step at which the samurai is normal again.
    safe_until: i64,
    /// It has met a dog that gave it points.
    fetched: bool,
}

struct Search<'a> {
    view: &'a View,
    /// By cell: the walk has taken its bonus.
    taken: [bool; Cell::INDICES],
    from_dogs: Routes,
    from_bonuses: Routes,
    /// What a catch costs.
    loss: i64,
}

impl Search<'_> {
    /// The value of the best way to go on with a walk whose next step is onto `cell`.
    fn value(&mut self, mut walk: Walk, cell: Cell) -> i64 {
        walk.steps += 1;
        let me = self.view.own_samurai();
        let visible = me.state != State::Invisible || walk.steps >= me.timer;
        let taken = self.taken[cell.index()];
        let bonus = self.view.grid.bonus(cell).filter(|_| visible && !taken);
        if bonus == Some(Bonus::Power) {
            walk.safe_until = i64::MAX;
        }
        let safe = walk.steps < walk.safe_until;
        let fetched = if visible && !walk.fetched { self.carried_at(cell, safe) } else { 0 };
        walk.fetched |= fetched > 0;

        let mut value = POINT * (bonus.map_or(0, worth) + fetched);
        // A dog gets one step for each of ours. The later a catch, the likelier it goes elsewhere.
        if !safe && self.from_dogs.distance(cell).is_some_and(|steps| steps <= walk.steps) {
            value -= self.loss / walk.steps;
        } else if walk.steps == DEPTH {
            value -= APPROACH * self.from_bonuses.distance(cell).unwrap_or(0);
        } else {
            self.taken[cell.index()] |= visible;
            value += self.best_after(walk, cell) * 7 / 8;
            self.taken[cell.index()] = taken;
        }
        value
    }

    fn best_after(&mut self, walk: Walk, cell: Cell) -> i64 {
        let grid = &self.view.grid;
        let next = Direction::ALL.map(|step| cell.towards(step)).into_iter();
        next.filter(|&to| !grid.is_wall(to)).map(|to| self.value(walk, to)).max().unwrap_or(0)
    }

    /// The points that dogs on this cell would hand over.
    fn carried_at(&self, cell: Cell, shogun: bool) -> i64 {
        let dogs = self.view.enemy_dogs().filter(|_| shogun).chain([self.view.own_dog()]);
        dogs.filter(|dog| dog.cell == cell).map(|dog| dog.points).sum()
    }
}
