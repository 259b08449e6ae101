//! The samurai of `greedy` goes for the most treasure a step, and digs on spec if that pays better.

use shiai_rules::dighere_2019::{Cell, Plan};
use shiai_rules::random::Random;

use super::best;
use super::memory::Memory;
use super::routes::Routes;
use super::view::View;

/// Values are in this fraction of a point, so that dividing keeps them apart.
const POINT: i64 = 1000;

/// What a treasure's value is divided by when the rival would be there first.
const OUTRUN: i64 = 8;

pub fn plan(view: &View, memory: &Memory, random: &mut Random) -> Option<Plan> {
    let [own, rival] = [view.seat, 1 - view.seat].map(|seat| Routes::of(view, seat, |_| false));
    let known = view.known.iter().map(|treasure| {
        let doubt = if own.keeps_up_with(&rival, treasure.cell) { 1 } else { OUTRUN };
        (treasure.cell, POINT * i64::from(treasure.amount) / doubt)
    });

    let untried: Vec<_> = Cell::all(view.size).filter(|&c| memory.hidden(c).is_none()).collect();
    let in_sight: i64 = view.known.iter().map(|treasure| i64::from(treasure.amount)).sum();
    let hope = POINT * (i64::from(view.remaining) - in_sight) / untried.len().max(1) as i64;
    // Halved, because holes hem in the dog and slow the samurai.
    let guesses = untried.into_iter().map(|cell| (cell, hope / 2)).filter(|_| hope > 0);

    let plans = known.chain(guesses).filter_map(|(cell, value)| {
        let route = own.to_dig(cell)?;
        let blocked = route.steps == 1 && !view.is_vacant(cell);
        (!blocked).then_some((value / route.steps, route.first))
    });
    best(plans, random)
}
