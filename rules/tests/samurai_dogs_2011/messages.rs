//! What seats and viewers are shown.

use serde_json::json;
use shiai_rules::scene::{FigureKind, Ground, ItemKind, Sides};

use crate::driver::{Driver, maze, with};

/// Samurai 0 has just been caught, and samurai 2 is a shogun.
fn eventful() -> Driver {
    let mut game = Driver::new(with(maze(&["0bB s*2pb*p"]), json!({"turns": 20})));
    game.order('0', "R").order('2', "R").order('0', "R");
    game
}

#[test]
fn a_message_is_exact_and_hides_only_the_cell_of_an_invisible_enemy() {
    let wall = "*****************\n";
    let message = |head: &str, cell: &str| {
        [
            format!("{head}\n17 17\n{wall}*    s*  b*p*****\n{}", wall.repeat(13)).as_str(),
            &format!("*** * ***** * * *\n{wall}80 {cell} 0 1 10\n"),
            "0 3 15 3\n0 5 15 3 0 0\n20 3 1 3\n0 8 1 0 2 30\n",
            "0 11 15 3\n0 13 15 3 0 0\n0 15 15 3\n",
        ]
        .concat()
    };
    let mut game = eventful();
    assert_eq!(game.message(), message("151\n0", "1 1"));
    assert_eq!(game.await_frame('1').message(), message("150\n1", "-1 -1"));
}

#[test]
fn the_picture_has_everything_and_says_who_sees_it() {
    let scene = eventful().scene();
    assert_eq!((scene.width, scene.height, scene.tiles.len()), (17, 17, 289));
    let row = &scene.tiles[17..34];
    let grounds = [0, 1, 2, 7].map(|x| (row[x].ground, row[x].owner));
    let homes = [(Ground::Home, Some(0)), (Ground::Home, Some(4))];
    assert_eq!(grounds, [(Ground::Wall, None), homes[0], (Ground::Floor, None), homes[1]]);
    let items: Vec<_> = row.iter().filter_map(|tile| tile.item).collect();
    let items: Vec<_> = items.iter().map(|item| (item.kind, item.points)).collect();
    assert_eq!(
        items,
        [(ItemKind::SmallBonus, 10), (ItemKind::BigBonus, 100), (ItemKind::Power, 0)]
    );

    assert_eq!(scene.figures.len(), 8);
    for (place, figure) in scene.figures.iter().enumerate() {
        assert_eq!(figure.kind, [FigureKind::Samurai, FigureKind::Dog][place % 2]);
        assert_eq!((figure.seat, figure.side), (place / 2, place / 2));
        assert_eq!(figure.seen_by, if place == 0 { Sides(1) } else { Sides::ALL });
    }
}
