//! The dog of `hunter` goes for the richest prey, and brings the loot home in time.

use shiai_rules::samurai_dogs_2011::{Direction, LOOT_DIVISOR, State};

use super::Preference;
use super::routes::Routes;
use super::view::View;

/// With no more turns left than this, a dog that carries anything only goes home.
const LAST_TURNS: i64 = 20;

/// What a catch is worth besides the loot: the victim takes no bonus for a while.
const SETBACK: i64 = 10;

const PATIENCE: i64 = 3;

pub fn dog(view: &View, preference: Preference) -> Option<Direction> {
    let (dog, master) = (view.own_dog(), view.own_samurai());
    let laden = dog.points > 0;
    let robbers = view.enemy_samurai().filter(|samurai| laden && samurai.state == State::Shogun);
    let in_their_reach = robbers.flat_map(|shogun| {
        Direction::ALL.map(|step| shogun.cell.towards(step)).into_iter().chain([shogun.cell])
    });
    let barred = view.enemy_dogs().map(|other| other.cell).chain(in_their_reach);
    let hunting = !laden || view.turns_left() > LAST_TURNS;
    Routes::avoiding(&view.grid, dog.cell, barred, preference).towards_best(PATIENCE, |cell| {
        let prey = view
            .enemy_samurai()
            .filter(|prey| hunting && prey.cell == cell && prey.state == State::Normal);
        let loot: i64 = prey.map(|prey| prey.points / i64::from(LOOT_DIVISOR) + SETBACK).sum();
        loot + if cell == master.cell { dog.points } else { 0 }
    })
}
