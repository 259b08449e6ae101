//! A position as a viewer draws it. All games use these same parts, so viewers know no rules.

use serde::Serialize;

/// What there is to see of a game at one moment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Picture {
    Board(Scene),
    /// From an organiser's own referee.
    Text(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Scene {
    pub width: usize,
    pub height: usize,
    /// Row by row from the top left.
    pub tiles: Vec<Tile>,
    /// The same ones in the same order throughout a game.
    pub figures: Vec<Figure>,
}

/// A set of sides: bit `n` stands for side `n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Sides(pub u8);

impl Sides {
    pub const ALL: Self = Self(u8::MAX);

    /// Those of the first `count` sides for which `holds`.
    pub fn such_that(count: usize, holds: impl Fn(usize) -> bool) -> Self {
        Self((0..count).filter(|&side| holds(side)).map(|side| 1 << side).sum())
    }

    pub fn contains(self, side: usize) -> bool {
        self.0 >> side & 1 == 1
    }
}

/// One cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Tile {
    pub ground: Ground,
    /// The figure whose territory or home it is, by its place in [`Scene::figures`].
    pub owner: Option<usize>,
    pub item: Option<Item>,
    /// The last order reached it with a weapon or a spade.
    pub struck: bool,
    pub seen_by: Sides,
}

impl Tile {
    /// Bare, and seen by all.
    pub const fn of(ground: Ground) -> Self {
        Self { ground, owner: None, item: None, struck: false, seen_by: Sides::ALL }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ground {
    Floor,
    Wall,
    Hole,
    Home,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Item {
    pub kind: ItemKind,
    pub points: i64,
    pub seen_by: Sides,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum ItemKind {
    Treasure,
    HiddenTreasure,
    SmallBonus,
    BigBonus,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Figure {
    pub kind: FigureKind,
    pub side: usize,
    /// The seat that steers it.
    pub seat: usize,
    pub x: usize,
    pub y: usize,
    /// The step `(dx, dy)` that it faces, where the game has facings.
    pub facing: Option<(i8, i8)>,
    pub state: FigureState,
    /// How long the state lasts, in the game's own count, or 0.
    pub timer: u32,
    /// What it owns or carries, where the game counts that by figure.
    pub points: Option<i64>,
    /// Who is told where it is.
    pub seen_by: Sides,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum FigureKind {
    Spear,
    Swords,
    Axe,
    Samurai,
    Dog,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum FigureState {
    Normal,
    Hidden,
    Injured,
    Powered,
    /// Its seat is out of the game.
    Out,
}
