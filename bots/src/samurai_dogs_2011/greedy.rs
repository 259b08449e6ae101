//! `greedy` makes for what is near and pays no heed to danger.

use shiai_rules::samurai_dogs_2011::{Bonus, Direction, State};

use super::Preference;
use super::routes::Routes;
use super::view::View;

/// A power bonus has no points, but it protects, and no bonus returns while it lies there.
pub fn worth(bonus: Bonus) -> i64 {
    match bonus {
        Bonus::Power => 60,
        _ => bonus.points().into(),
    }
}

/// Walks to the bonus that is worth most for its distance.
pub fn samurai(view: &View, preference: Preference) -> Option<Direction> {
    let others = view.enemy_samurai().map(|samurai| samurai.cell);
    let routes = Routes::avoiding(&view.grid, view.own_samurai().cell, others, preference);
    routes.towards_best(1, |cell| view.grid.bonus(cell).map_or(0, worth))
}

/// Takes any points home at once, and otherwise chases the nearest samurai that it could catch.
pub fn dog(view: &View, preference: Preference) -> Option<Direction> {
    let dog = view.own_dog();
    let others = view.enemy_dogs().map(|dog| dog.cell);
    Routes::avoiding(&view.grid, dog.cell, others, preference).towards_best(1, |cell| {
        i64::from(match dog.points {
            0 => view.enemy_samurai().any(|prey| prey.cell == cell && prey.state == State::Normal),
            _ => view.own_samurai().cell == cell,
        })
    })
}
