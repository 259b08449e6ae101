//! `hunter` paints like `greedy`, strikes the enemies it can, and keeps out of their reach.

use shiai_rules::random::Random;
use shiai_rules::samurai3x3::{Action, Direction, Grid};

use super::greedy::{CELL, Painter};
use super::search::best_plan;
use super::worth::Worth;
use super::{Plan, View};

/// An injury costs its victim about three turns and the walk back.
const INJURY: i32 = 20 * CELL;

/// The price of ending a turn within an enemy's reach. A hidden samurai is only hit by chance.
const EXPOSED: i32 = 12 * CELL;
const EXPOSED_HIDDEN: i32 = 5 * CELL;

/// Showing again takes budget, so hiding only pays near an enemy.
const NEAR: i32 = 7;
const COVER: i32 = CELL;

pub fn plan(view: &View, random: &mut Random) -> Plan {
    let worth = Worth::new(&view.field);
    let painter = Painter::new(view, &worth);
    let threats = threats(view);
    best_plan(view, &worth, &Action::ALL, random, |outcome| {
        let me = outcome.field[view.me];
        let mut value = painter.value(outcome);
        let mut watched = false;
        for &id in &view.enemies {
            let enemy = outcome.field[id];
            if enemy.cure > 0 {
                value += INJURY;
                continue;
            }
            watched |= enemy.cell.distance(me.cell) <= NEAR;
            if threats[me.cell] & (1 << id.index()) != 0 {
                value -= if me.hidden { EXPOSED_HIDDEN } else { EXPOSED };
            }
        }
        if me.hidden {
            value += if watched { COVER } else { -COVER };
        }
        value
    })
}

/// For each cell, a bit for each enemy that could hit it with one move and an occupy.
fn threats(view: &View) -> Grid<u8> {
    let field = &view.field;
    let mut threats = Grid::filled(0);
    for &id in &view.enemies {
        let here = field[id].cell;
        let steps = Direction::ALL.into_iter().filter(|&way| field.allows(id, Action::Move(way)));
        for from in steps.map(|way| here.neighbour(way)).chain([here]) {
            let reach = Direction::ALL.into_iter().flat_map(|way| id.weapon().reach(from, way));
            for cell in reach.filter(|&cell| field.is_occupiable(cell)) {
                threats[cell] |= 1 << id.index();
            }
        }
    }
    threats
}
