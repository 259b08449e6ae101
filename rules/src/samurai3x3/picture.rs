//! A field as a viewer draws it.

use super::{Effort, Field, Samurai, SamuraiId, Sight, Weapon};
use crate::Picture;
use crate::scene::{Figure, FigureKind, FigureState, Ground, Scene, Sides, Tile};

/// The figures are in the order of their ids. `disqualified` is by seat, and `seat` says which one
/// steers a samurai.
pub(crate) fn picture(
    field: &Field,
    last: &Effort,
    disqualified: &[bool],
    seat: fn(SamuraiId) -> usize,
) -> Picture {
    let sights = [0, 1].map(|side| Sight::new(field, side));
    let tile = |cell| {
        let resident = SamuraiId::ALL.into_iter().find(|&id| field[id].home == cell);
        Tile {
            ground: if resident.is_some() { Ground::Home } else { Ground::Floor },
            owner: resident.or(field.owners[cell]).map(SamuraiId::index),
            item: None,
            struck: resident.is_none() && last.reach().any(|reached| reached == cell),
            seen_by: Sides::such_that(2, |side| sights[side].shows(cell)),
        }
    };
    let figure = |id: SamuraiId| {
        let Samurai { cell, hidden, cure, .. } = field[id];
        let (state, timer) = match (disqualified[seat(id)], cure, hidden) {
            (true, ..) => (FigureState::Out, 0),
            (false, 1.., _) => (FigureState::Injured, cure),
            (false, 0, true) => (FigureState::Hidden, 0),
            (false, 0, false) => (FigureState::Normal, 0),
        };
        Figure {
            kind: match id.weapon() {
                Weapon::Spear => FigureKind::Spear,
                Weapon::Swords => FigureKind::Swords,
                Weapon::Axe => FigureKind::Axe,
            },
            side: id.side(),
            seat: seat(id),
            x: cell.x as usize,
            y: cell.y as usize,
            facing: None,
            state,
            timer,
            points: Some(field.territory(id)),
            seen_by: Sides::such_that(2, |side| sights[side].locates(field, id)),
        }
    };
    Picture::Board(Scene {
        width: field.size.width as usize,
        height: field.size.height as usize,
        tiles: field.size.cells().map(tile).collect(),
        figures: SamuraiId::ALL.map(figure).to_vec(),
    })
}
