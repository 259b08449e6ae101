//! What holds for any output and any orders.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::json;
use shiai_rules::replay;
use shiai_rules::scene::{FigureState, Ground, Scene};

use crate::driver::{Driver, Told};

const HOMES: [(i32, i32); 6] = [(0, 0), (0, 7), (7, 0), (14, 14), (14, 7), (7, 14)];

/// The same cases on every run, and no files written.
pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(2016);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Canonical replies, some with no weapon or with failing actions, and now and then a fault.
pub fn orders(count: usize) -> impl Strategy<Value = Vec<Option<String>>> {
    let text = |(weapon, codes): (i32, Vec<u8>)| {
        format!("{weapon} {}0", codes.iter().map(|code| format!("{code} ")).collect::<String>())
    };
    let order = (select(vec![-1, 0, 1, 1, 1, 2, 3]), vec(1..=10_u8, 0..5)).prop_map(text);
    vec(proptest::option::weighted(0.99, order), count)
}

/// Output that is mostly well formed, so that long replies occur as well as faults.
fn output() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        40 => select(vec![" ", "\n", "5", "10 ", " -3", " +07", "          "]),
        3 => Just(" 0 "),
        1 => select(vec!["-", "#", "é", "3000000000"]),
    ];
    vec(piece, 0..60).prop_map(|pieces| pieces.concat().into_bytes())
}

proptest! {
    #![proptest_config(config(512))]

    #[test]
    fn chunking_never_changes_a_reading(output in output(), size in 1..9_usize, greeted: bool) {
        let game = || if greeted { Driver::greeted() } else { Driver::new(json!({})) };
        let chunks: Vec<_> = output.chunks(size).flat_map(|chunk| [chunk, &[]]).collect();
        let whole = game().read(&[&output]);
        prop_assert!(output.len() <= 100 || whole != Ok(None));
        prop_assert_eq!(game().read(&chunks), whole);
    }

    #[test]
    fn a_play_accepts_whatever_its_reader_produces(output in output()) {
        if let Ok(Some((reply, _))) = Driver::greeted().read(&[&output]) {
            prop_assert_eq!(Driver::greeted().reply(&reply), Ok(()));
        }
    }

    #[test]
    fn a_play_accepts_nothing_else(text in "([-+]?[0-9]{1,11} |[0-9] |[ -~]|\\PC){0,4}0?") {
        let read = Driver::greeted().read(&[text.as_bytes(), b"\n"]);
        let producible = matches!(read, Ok(Some((reply, _))) if reply == text);
        prop_assert_eq!(Driver::greeted().reply(&text).is_ok(), producible);
    }
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn each_message_is_what_its_side_sees_of_the_picture(orders in orders(84)) {
        let mut game = Driver::face_to_face();
        for order in orders {
            let Some(ask) = &game.ask else { break };
            assert_seen(&Told::parse(&game.message()), &game.scene(), ask.seat);
            game.answer(order.as_deref());
        }
        let (tiles, record) = (game.scene().tiles, game.finish().record);
        for (side, score) in record.scores.iter().enumerate() {
            let owned = tiles.iter().filter(|tile| tile.owner.is_some_and(|id| id / 3 == side));
            prop_assert_eq!(score.total(), owned.count() as i64);
        }
        prop_assert_eq!(replay(&record), Ok(()));
    }
}

fn assert_seen(told: &Told, scene: &Scene, side: usize) {
    let relative = |id: usize| (id + 3 * side) % 6;
    let army = &told.samurai[..3];
    let in_sight = |(x, y)| army.iter().any(|at| at[0].abs_diff(x) + at[1].abs_diff(y) <= 5);
    for ((tile, digit), at) in scene.tiles.iter().zip(told.rows.concat()).zip(0..) {
        let cell = (at % 15, at / 15);
        let resident = HOMES.iter().position(|&home| home == cell);
        assert_eq!(tile.owner.filter(|_| tile.ground == Ground::Home), resident);
        let shown = in_sight(cell) || resident.is_some();
        assert_eq!(tile.seen_by.contains(side), shown, "{cell:?}");
        assert_eq!(digit as usize, if shown { tile.owner.map_or(8, relative) } else { 9 });
    }
    for (id, figure) in scene.figures.iter().enumerate() {
        let (cell, hidden) =
            ((figure.x as i32, figure.y as i32), figure.state == FigureState::Hidden);
        let located = id / 3 == side || (in_sight(cell) && !hidden);
        assert_eq!(figure.seen_by.contains(side), located);
        let [x, y, _, flag, cure] = told.samurai[relative(id)];
        assert_eq!(((x, y), flag == 1), if located { (cell, hidden) } else { ((-1, -1), true) });
        assert!(figure.state == FigureState::Out || figure.timer == cure as u32);
    }
}
