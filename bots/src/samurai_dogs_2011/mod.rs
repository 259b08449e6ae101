//! The house players of the 2011 game. They share a [`View`] and differ in their [`Strategy`]s.

mod greedy;
mod hound;
mod hunter;
mod routes;
mod view;

use std::io::{self, BufRead, ErrorKind};

use shiai_rules::random::Random;
use shiai_rules::samurai_dogs_2011::{Cell, Direction, Order};

use crate::lines::Lines;
use crate::{House, Player};
use view::View;

pub const HOUSE: House =
    House { game: "samurai-dogs-2011", names: &["idle", "random", "greedy", "hunter"], player };

/// The four directions, shuffled for each frame. Of equally good steps, a player takes the first.
type Preference = [Direction; 4];

/// Chooses the step of one frame.
type Strategy = fn(&View, Preference) -> Option<Direction>;

fn player(name: &str, seed: u32) -> Option<Box<dyn Player>> {
    let [samurai, dog]: [Strategy; 2] = match name {
        "idle" => [|_, _| None, |_, _| None],
        "random" => [
            |view, preference| wander(view, view.own_samurai().cell, preference),
            |view, preference| wander(view, view.own_dog().cell, preference),
        ],
        "greedy" => [greedy::samurai, greedy::dog],
        "hunter" => [hunter::samurai, hound::dog],
        _ => return None,
    };
    Some(Box::new(Pair { samurai, dog, random: Random::new(seed.into()), view: None }))
}

struct Pair {
    samurai: Strategy,
    dog: Strategy,
    random: Random,
    /// `None` until a message has come.
    view: Option<View>,
}

impl Player for Pair {
    fn read(&mut self, input: &mut dyn BufRead) -> io::Result<bool> {
        match View::read(&mut Lines::new(input)) {
            Ok(view) => {
                self.view = Some(view);
                Ok(true)
            }
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Ok(false),
            Err(error) => Err(error),
        }
    }

    fn reply(&mut self) -> String {
        let mut preference = Direction::ALL;
        self.random.shuffle(&mut preference);
        let step = self.view.as_ref().and_then(|view| {
            let strategy = if view.is_dogs_frame() { self.dog } else { self.samurai };
            strategy(view, preference)
        });
        [Order(step).word(), "\n"].concat()
    }
}

/// Any step that is not into a wall.
fn wander(view: &View, here: Cell, preference: Preference) -> Option<Direction> {
    preference.into_iter().find(|&direction| !view.grid.is_wall(here.towards(direction)))
}
