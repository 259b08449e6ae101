//! The quickest ways from one agent to every cell, if the other agents stay.

use std::collections::VecDeque;

use shiai_rules::dighere_2019::{Cell, Plan, Role};

use super::view::View;

#[derive(Clone, Copy)]
pub struct Route {
    pub steps: i64,
    /// The plan to start with.
    pub first: Plan,
}

impl Route {
    /// This route with one more step at its end.
    fn then(self, plan: Plan) -> Self {
        Self { steps: self.steps + 1, first: if self.steps == 0 { plan } else { self.first } }
    }
}

pub struct Routes {
    size: i32,
    /// By [`Cell::index`].
    routes: Vec<Option<Route>>,
}

impl Routes {
    /// A samurai plugs the holes in its way. A route may end on a `shunned` cell, but not cross it.
    pub fn of(view: &View, seat: usize, shunned: impl Fn(Cell) -> bool) -> Self {
        let (size, role) = (view.size, Role::of(seat));
        let mut routes = vec![None; (size * size) as usize];
        let mut queue =
            VecDeque::from([(view.agents[seat], Route { steps: 0, first: Plan::Stay })]);
        routes[view.agents[seat].index(size)] = Some(queue[0].1);
        while let Some((from, route)) = queue.pop_front() {
            for direction in role.directions() {
                let to = from.towards(direction);
                if !view.is_vacant(to) {
                    continue;
                }
                let longer = match (view.has_hole(to), role) {
                    (false, _) => route.then(Plan::Move(direction)),
                    (true, Role::Samurai) => {
                        route.then(Plan::Plug(direction)).then(Plan::Move(direction))
                    }
                    (true, Role::Dog) => continue,
                };
                let best = &mut routes[to.index(size)];
                if best.is_none_or(|best| longer.steps < best.steps) {
                    *best = Some(longer);
                    queue.extend((!shunned(to)).then_some((to, longer)));
                }
            }
        }
        Self { size, routes }
    }

    pub fn to(&self, cell: Cell) -> Option<Route> {
        cell.is_within(self.size).then(|| self.routes[cell.index(self.size)])?
    }

    /// For a samurai: the route to a neighbour of the cell, and the dig from there.
    pub fn to_dig(&self, cell: Cell) -> Option<Route> {
        let routes = Role::Samurai.directions().filter_map(|direction| {
            let (dx, dy) = direction.offset();
            let stand = Cell::new(cell.x - i32::from(dx), cell.y - i32::from(dy));
            Some(self.to(stand)?.then(Plan::Dig(direction)))
        });
        routes.min_by_key(|route| route.steps)
    }

    /// Whether this samurai can dig the cell no later than that one.
    pub fn keeps_up_with(&self, rival: &Self, cell: Cell) -> bool {
        let steps = |routes: &Self| routes.to_dig(cell).map_or(i64::MAX, |route| route.steps);
        steps(self) <= steps(rival)
    }
}
