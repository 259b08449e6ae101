//! The position as a viewer draws it.

use super::play::Hunt;
use super::{Plan, Role, Treasure};
use crate::scene::{Figure, FigureKind, FigureState, Ground, Item, ItemKind, Scene, Sides, Tile};

pub(super) fn scene(hunt: &Hunt) -> Scene {
    let field = &hunt.state.field;
    let size = field.size;
    let mut tiles = vec![Tile::of(Ground::Floor); (size * size) as usize];
    for hole in &field.holes {
        tiles[hole.index(size)].ground = Ground::Hole;
    }

    let mut lay = |treasure: &Treasure, kind, seen_by| {
        let points = treasure.amount.into();
        tiles[treasure.cell.index(size)].item = Some(Item { kind, points, seen_by });
    };
    for treasure in &field.known {
        lay(treasure, ItemKind::Treasure, Sides::ALL);
    }
    for treasure in &field.hidden {
        let senses = |dog: usize| {
            hunt.out_at[dog].is_none() && field.agents[dog].cell.touches(treasure.cell)
        };
        lay(treasure, ItemKind::HiddenTreasure, Sides::such_that(2, |side| senses(2 + side)));
    }

    let last = hunt.history.last().into_iter();
    for (action, agent) in last.flat_map(|step| step.actions.into_iter().zip(step.agents)) {
        if let Plan::Dig(direction) | Plan::Plug(direction) = action {
            tiles[agent.cell.towards(direction).index(size)].struck = true;
        }
    }

    let figures = (0..4).map(|seat| figure(hunt, seat)).collect();
    Scene { width: size as usize, height: size as usize, tiles, figures }
}

fn figure(hunt: &Hunt, seat: usize) -> Figure {
    let agent = hunt.state.field.agents[seat];
    Figure {
        kind: match Role::of(seat) {
            Role::Samurai => FigureKind::Samurai,
            Role::Dog => FigureKind::Dog,
        },
        side: seat % 2,
        seat,
        x: agent.cell.x as usize,
        y: agent.cell.y as usize,
        facing: Some(agent.direction.offset()),
        state: hunt.out_at[seat].map_or(FigureState::Normal, |_| FigureState::Out),
        timer: 0,
        points: None,
        seen_by: Sides::ALL,
    }
}
