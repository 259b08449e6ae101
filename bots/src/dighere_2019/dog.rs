//! The dog of `greedy` explores, and barks only at treasure that its samurai would reach first.

use shiai_rules::dighere_2019::{Cell, Plan};
use shiai_rules::random::Random;

use super::best;
use super::memory::Memory;
use super::routes::Routes;
use super::view::View;

pub fn plan(view: &View, memory: &Memory, random: &mut Random) -> Option<Plan> {
    let team = view.seat % 2;
    let [master, rival] = [team, 1 - team].map(|seat| Routes::of(view, seat, |_| false));
    let is_find = |cell| memory.hidden(cell).is_some_and(|amount| amount > 0);
    // Crossing a find would give it away.
    let own = Routes::of(view, view.seat, is_find);

    let barks = Cell::all(view.size).filter_map(|cell| {
        let amount = memory.hidden(cell).filter(|&amount| amount > 0)?;
        let route = own.to(cell).filter(|_| master.keeps_up_with(&rival, cell))?;
        Some((i64::from(amount) / route.steps.max(1), route.first))
    });
    let searches = Cell::all(view.size).filter(|&cell| memory.hidden(cell).is_none());
    let searches = searches.filter_map(|cell| {
        let (route, haul) = (own.to(cell)?, master.to_dig(cell)?);
        Some((-2 * route.steps - haul.steps, route.first))
    });
    best(barks, random).or_else(|| best(searches, random))
}
