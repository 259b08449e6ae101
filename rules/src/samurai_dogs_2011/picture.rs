//! The position as a viewer draws it.

use super::field::Field;
use super::map::Pose;
use super::{Bonus, Cell, SEATS, SIZE, State};
use crate::scene::{Figure, FigureKind, FigureState, Ground, Item, ItemKind, Scene, Sides, Tile};

/// The figures are in the order of the frames.
pub(super) fn scene(field: &Field, out: [bool; SEATS]) -> Scene {
    Scene {
        width: SIZE,
        height: SIZE,
        tiles: Cell::all().map(|cell| tile(field, cell)).collect(),
        figures: (0..SEATS).flat_map(|seat| figures(field, seat, out[seat])).collect(),
    }
}

/// A samurai's start is its home, since a catch sends it there.
fn tile(field: &Field, cell: Cell) -> Tile {
    let home_of = field.map.samurai.iter().position(|start| start.cell == cell);
    let ground = match home_of {
        Some(_) => Ground::Home,
        None if field.grid.is_wall(cell) => Ground::Wall,
        None => Ground::Floor,
    };
    let owner = home_of.map(|seat| 2 * seat);
    Tile { owner, item: field.grid.bonus(cell).map(item), ..Tile::of(ground) }
}

fn item(bonus: Bonus) -> Item {
    let kind = match bonus {
        Bonus::Small => ItemKind::SmallBonus,
        Bonus::Big => ItemKind::BigBonus,
        Bonus::Power => ItemKind::Power,
    };
    Item { kind, points: bonus.points().into(), seen_by: Sides::ALL }
}

fn figures(field: &Field, seat: usize, out: bool) -> [Figure; 2] {
    let plain = |kind, pose: Pose, points: u32| Figure {
        kind,
        side: seat,
        seat,
        x: pose.cell.x(),
        y: pose.cell.y(),
        facing: Some(pose.facing.step()),
        state: if out { FigureState::Out } else { FigureState::Normal },
        timer: 0,
        points: Some(points.into()),
        seen_by: Sides::ALL,
    };
    let (samurai, dog) = (field.samurai[seat], field.dogs[seat]);
    let mut figure = plain(FigureKind::Samurai, samurai.pose, samurai.points);
    // These states still work for a seat that is out, so they come first. Its dog shows it as out.
    match samurai.state {
        State::Normal => {}
        State::Shogun => figure.state = FigureState::Powered,
        State::Invisible => {
            figure.state = FigureState::Hidden;
            figure.seen_by = Sides::such_that(SEATS, |viewer| field.sees(viewer, seat));
        }
    }
    [Figure { timer: samurai.timer, ..figure }, plain(FigureKind::Dog, dog.pose, dog.points)]
}
