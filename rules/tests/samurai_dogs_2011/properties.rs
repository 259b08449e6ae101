//! What holds for any orders.

use std::collections::HashSet;
use std::time::Duration;

use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};
use shiai_rules::samurai_dogs_2011::SamuraiDogs;
use shiai_rules::scene::{FigureState, Ground, Scene};
use shiai_rules::{Scribe, Verdict, replay};

use crate::driver::{Driver, config, maze, with};

const FRAMES: usize = 240;

/// So small that the figures keep meeting.
fn arena() -> Value {
    with(maze(&["0Bs1", "Db C", "spbs", "3sA2"]), json!({"turns": FRAMES / 8}))
}

/// `None` is a fault.
fn orders() -> impl Strategy<Value = Vec<Option<&'static str>>> {
    vec(weighted(0.995, select(vec!["R", "U", "L", "D", "N"])), FRAMES)
}

fn held(scene: &Scene) -> i64 {
    scene.figures.iter().filter_map(|figure| figure.points).sum()
}

proptest! {
    #![proptest_config(config(32))]

    #[test]
    fn positions_stay_legal_and_only_bonuses_make_points(orders in orders()) {
        let mut game = Driver::new(arena());
        let mut before = game.scene();
        for (frame, order) in orders.into_iter().enumerate() {
            game.reply(order.unwrap_or("N"), Duration::ZERO);
            let scene = game.scene();
            let gains: &[i64] = if frame % 2 == 0 { &[0, 10, 100] } else { &[0] };
            prop_assert!(gains.contains(&(held(&scene) - held(&before))));
            prop_assert!(scene.tiles.iter().any(|tile| tile.item.is_some()));
            let dogs = scene.figures.iter().skip(1).step_by(2);
            prop_assert_eq!(dogs.map(|dog| (dog.x, dog.y)).collect::<HashSet<_>>().len(), 4);
            for figure in &scene.figures {
                prop_assert_ne!(scene.tiles[17 * figure.y + figure.x].ground, Ground::Wall);
                prop_assert_eq!(figure.timer == 0, figure.state == FigureState::Normal);
            }
            before = scene;
        }
    }

    #[test]
    fn a_record_replays_whatever_its_times_and_faults(
        orders in orders(),
        millis in vec(0..1500_u64, FRAMES),
    ) {
        let mut game = Driver::new(arena());
        let mut scribe = Scribe::new(&SamuraiDogs, arena());
        for (order, elapsed) in orders.into_iter().zip(millis) {
            let Some(ask) = game.ask() else { break };
            let (play, elapsed) = (game.play.as_mut(), Duration::from_millis(elapsed));
            match order {
                Some(order) => scribe.reply(play, &ask, order.into(), elapsed).unwrap(),
                None => scribe.fault(play, &ask, Verdict::Timeout, "no reply"),
            }
        }
        prop_assert_eq!(replay(&scribe.finish(game.play.as_ref())), Ok(()));
    }
}
