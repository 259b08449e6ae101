//! What a viewer is given to draw.

use proptest::prelude::*;
use serde_json::json;
use shiai_rules::scene::{FigureKind, FigureState, Ground, Scene};

use crate::driver::{Driver, Told};
use crate::properties::{config, replies};

fn struck(scene: &Scene) -> Vec<(usize, usize)> {
    let places = (0..scene.tiles.len()).filter(|&at| scene.tiles[at].struck);
    places.map(|at| (at % scene.width, at / scene.width)).collect()
}

#[test]
fn each_figure_starts_on_its_home() {
    let scene = Driver::new(json!({"width": 12, "height": 10})).scene();
    assert_eq!((scene.width, scene.height, scene.tiles.len()), (12, 10, 120));
    assert_eq!(scene.tiles.iter().filter(|tile| tile.ground == Ground::Home).count(), 6);
    for (seat, figure) in scene.figures.iter().enumerate() {
        let kind = [FigureKind::Spear, FigureKind::Swords, FigureKind::Axe][seat % 3];
        assert_eq!((figure.kind, figure.side, figure.seat), (kind, seat / 3, seat));
        assert_eq!((figure.state, figure.points), (FigureState::Normal, Some(1)));
        let home = scene.tiles[figure.y * 12 + figure.x];
        assert_eq!((home.ground, home.owner), (Ground::Home, Some(seat)));
    }
}

#[test]
fn a_strike_shows_where_it_fell_until_the_next_reply() {
    let mut game = Driver::close_quarters();
    let scene = game.act(0, "2 5 0").scene();
    assert_eq!(struck(&scene), [(3, 0), (4, 0), (6, 0)], "(5,0) is a home");
    assert_eq!(scene.figures[0].points, Some(4));
    assert!(struck(&game.act(3, "0").scene()).is_empty());
    game.act(4, "1 0").fault();
    assert!(struck(&game.scene()).is_empty());
}

#[test]
fn an_injury_has_a_timer_and_a_fault_has_none() {
    let mut game = Driver::close_quarters();
    let victim = game.act(0, "6 0").act(3, "4 0").scene().figures[0];
    assert_eq!((victim.x, victim.state, victim.timer), (2, FigureState::Injured, 19));
    game.told(0);
    game.fault();
    let victim = game.scene().figures[0];
    assert_eq!((victim.state, victim.timer), (FigureState::Out, 0));
}

proptest! {
    #![proptest_config(config(16))]

    #[test]
    fn a_side_sees_in_the_picture_what_it_is_told(width in 10..=13, replies in replies(96)) {
        let mut game = Driver::greeted(json!({"width": width, "height": 10}));
        for reply in replies {
            let Some(side) = game.ask().map(|ask| ask.seat / 3) else { break };
            let (scene, told) = (game.scene(), Told::parse(&game.message()));
            let relative = |index: usize| (index + 3 * side) % 6;
            let digits = scene.tiles.iter().map(|tile| match tile.owner {
                _ if !tile.seen_by.contains(side) => 9,
                Some(owner) if tile.ground == Ground::Floor => relative(owner) as i32,
                _ => 8,
            });
            prop_assert_eq!(digits.collect::<Vec<_>>(), told.rows.concat());
            for (index, figure) in scene.figures.iter().enumerate() {
                let seen = figure.seen_by.contains(side);
                let [x, y] = if seen { [figure.x as i32, figure.y as i32] } else { [-1, -1] };
                let status = match figure.state {
                    FigureState::Out => -1,
                    state => i32::from(state == FigureState::Hidden || !seen),
                };
                prop_assert_eq!([x, y, status], told.samurai[relative(index)]);
            }
            match reply {
                Some(reply) => game.reply(&reply).unwrap(),
                None => game.fault(),
            }
        }
    }
}
