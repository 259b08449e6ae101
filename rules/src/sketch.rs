//! Draws a picture as plain text: the board at two characters a cell, and beside it who is where.

use std::fmt;

use crate::scene::{Figure, FigureKind, FigureState, Ground, ItemKind, Picture, Scene, Tile};

/// What the marks on a board mean.
pub const LEGEND: &str = "A side is a letter, from A. On its figures S is a spear or a samurai, W swords, X an axe \
    and D a dog, in lower case when hidden.\na and b are territory, [] a home, ## a wall, () a hole, $$ and $? known \
    and hidden treasure, and ' o * a small, big and power bonus.";

impl fmt::Display for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Board(scene) => {
                for y in 0..scene.height.max(scene.figures.len()) {
                    let cell = |x| if y < scene.height { mark(scene, x, y) } else { "  ".into() };
                    let row: String = (0..scene.width).map(cell).collect();
                    let aside = scene.figures.get(y).map(describe).unwrap_or_default();
                    writeln!(f, "{}", format!("{row}   {aside}").trim_end())?;
                }
                Ok(())
            }
        }
    }
}

fn mark(scene: &Scene, x: usize, y: usize) -> String {
    let here = scene.figures.iter().filter(|figure| (figure.x, figure.y) == (x, y));
    if let Some(figure) = here.min_by_key(|figure| figure.state == FigureState::Hidden) {
        return initials(figure);
    }
    let Tile { ground, owner, item, .. } = scene.tiles[y * scene.width + x];
    let mark = match (ground, item.map(|item| item.kind), owner) {
        (Ground::Wall, ..) => "##",
        (Ground::Hole, ..) => "()",
        (_, Some(ItemKind::Treasure), _) => "$$",
        (_, Some(ItemKind::HiddenTreasure), _) => "$?",
        (_, Some(ItemKind::SmallBonus), _) => " '",
        (_, Some(ItemKind::BigBonus), _) => " o",
        (_, Some(ItemKind::Power), _) => " *",
        (Ground::Home, ..) => "[]",
        (.., Some(owner)) => {
            return format!(" {}", letter(&scene.figures[owner]).to_ascii_lowercase());
        }
        (.., None) => " .",
    };
    mark.into()
}

fn letter(figure: &Figure) -> char {
    char::from(b'A' + figure.side as u8)
}

fn initials(figure: &Figure) -> String {
    let kind = match figure.kind {
        FigureKind::Spear | FigureKind::Samurai => 'S',
        FigureKind::Swords => 'W',
        FigureKind::Axe => 'X',
        FigureKind::Dog => 'D',
    };
    let hidden = figure.state == FigureState::Hidden;
    format!("{}{}", letter(figure), if hidden { kind.to_ascii_lowercase() } else { kind })
}

fn describe(figure: &Figure) -> String {
    let points = figure.points.map(|points| format!(", points {points}"));
    let state = match figure.state {
        FigureState::Normal => "",
        FigureState::Hidden => ", hidden",
        FigureState::Injured => ", injured",
        FigureState::Powered => ", powered",
        FigureState::Out => ", out",
    };
    let timer = (figure.timer > 0 && !state.is_empty()).then(|| format!(" for {}", figure.timer));
    let Figure { seat, x, y, .. } = figure;
    let [points, timer] = [points, timer].map(Option::unwrap_or_default);
    format!("{} seat {seat} at ({x},{y}){points}{state}{timer}", initials(figure))
}
