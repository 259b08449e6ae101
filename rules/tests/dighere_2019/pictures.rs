//! What viewers are given.

use shiai_rules::Picture;
use shiai_rules::scene::{FigureKind, FigureState, Ground, Item, ItemKind, Scene, Sides};

use crate::driver::*;

fn scene(game: &Driver) -> Scene {
    let Picture::Board(scene) = game.0.picture() else { panic!("the game has a board") };
    scene
}

#[test]
fn a_side_sees_hidden_treasure_only_through_a_dog_that_is_in() {
    let mut game = Driver::on(&["A2B3Cd", "", "01D"]);
    let items =
        |game: &Driver| [0, 2, 4, 14, 5].map(|index| scene(game).tiles[index].item.unwrap());
    let hidden =
        |points, sides| Item { kind: ItemKind::HiddenTreasure, points, seen_by: Sides(sides) };
    let known = Item { kind: ItemKind::Treasure, points: 40, seen_by: Sides::ALL };
    assert_eq!(items(&game), [hidden(10, 1), hidden(20, 3), hidden(30, 2), hidden(40, 0), known]);
    (0..3).for_each(|_| game.reply(STAY));
    game.0.fault();
    assert_eq!(items(&game)[1..3], [hidden(20, 1), hidden(30, 0)]);
    assert_eq!(scene(&game).figures[3].state, FigureState::Out);
}

#[test]
fn the_cells_worked_on_in_the_last_step_are_struck() {
    let mut game = Driver::on(&["0.1o", "23"]);
    let struck = |game: &Driver| -> Vec<_> {
        let tiles = scene(game).tiles.into_iter().zip(0..);
        tiles.filter(|(tile, _)| tile.struck).map(|(tile, index)| (index, tile.ground)).collect()
    };
    game.play([DIG + E, PLUG + E, STAY, STAY]);
    assert_eq!(struck(&game), [(1, Ground::Hole), (3, Ground::Floor)]);
    game.play([DIG + E, E, STAY, STAY]);
    assert_eq!(struck(&game), []);
}

#[test]
fn a_figure_turns_when_its_plan_is_possible_even_if_it_then_fails() {
    let mut game = Driver::on(&["0.1o", "2.3"]);
    game.play([E, E, NE, SE]);
    let figures = scene(&game).figures.into_iter();
    let found: Vec<_> = figures.map(|f| (f.kind, f.side, f.x, f.y, f.facing.unwrap())).collect();
    let expected = [
        (FigureKind::Samurai, 0, 0, 0, (1, 0)),
        (FigureKind::Samurai, 1, 2, 0, (0, 1)),
        (FigureKind::Dog, 0, 0, 1, (1, -1)),
        (FigureKind::Dog, 1, 3, 2, (1, 1)),
    ];
    assert_eq!(found, expected);
}
