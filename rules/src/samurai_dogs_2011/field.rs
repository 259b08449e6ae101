//! The position, and what one frame does to it.

use super::map::{Map, Pose};
use super::{Bonus, Cell, Grid, Order, SEATS};

/// A catch takes a samurai's points divided by this, rounded down.
pub const LOOT_DIVISOR: u32 = 5;

/// How many of its own frames a samurai's state lasts.
const INVISIBLE_FRAMES: u32 = 10;
const SHOGUN_FRAMES: u32 = 30;

/// A samurai's state, in the order of their codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    #[default]
    Normal,
    Invisible,
    Shogun,
}

#[derive(Clone, Copy)]
pub(super) struct Samurai {
    pub pose: Pose,
    pub points: u32,
    pub state: State,
    /// 0 exactly when the state is normal.
    pub timer: u32,
}

impl Samurai {
    pub fn is_visible(&self) -> bool {
        self.state != State::Invisible
    }
}

#[derive(Clone, Copy)]
pub(super) struct Dog {
    pub pose: Pose,
    pub points: u32,
}

pub(super) struct Field {
    pub map: Map,
    /// The map's grid, less the bonuses taken.
    pub grid: Grid,
    pub samurai: [Samurai; SEATS],
    pub dogs: [Dog; SEATS],
}

impl Field {
    pub fn new(map: Map) -> Self {
        let samurai = |pose| Samurai { pose, points: 0, state: State::Normal, timer: 0 };
        Self {
            grid: map.grid.clone(),
            samurai: map.samurai.map(samurai),
            dogs: map.dogs.map(|pose| Dog { pose, points: 0 }),
            map,
        }
    }

    /// Whether `viewer` is told where the samurai of `seat` is.
    pub fn sees(&self, viewer: usize, seat: usize) -> bool {
        viewer == seat || self.samurai[seat].is_visible()
    }

    pub fn samurai_frame(&mut self, seat: usize, order: Order) {
        let Samurai { pose, state, .. } = self.samurai[seat];
        self.samurai[seat].pose = self.moved(pose, order, |cell| {
            state != State::Invisible
                && self.samurai.iter().any(|other| other.is_visible() && other.pose.cell == cell)
        });
        self.run_timer(seat);
        self.take_bonus(seat);
        (0..SEATS).for_each(|dog| self.resolve_contacts(dog));
    }

    pub fn dog_frame(&mut self, seat: usize, order: Order) {
        self.dogs[seat].pose = self.moved(self.dogs[seat].pose, order, |cell| {
            self.dogs.iter().any(|other| other.pose.cell == cell)
        });
        self.resolve_contacts(seat);
    }

    fn moved(&self, pose: Pose, order: Order, is_blocked: impl Fn(Cell) -> bool) -> Pose {
        let Order(Some(facing)) = order else { return pose };
        let target = pose.cell.towards(facing);
        let stays = self.grid.is_wall(target) || is_blocked(target);
        Pose { cell: if stays { pose.cell } else { target }, facing }
    }

    fn run_timer(&mut self, seat: usize) {
        let samurai = &mut self.samurai[seat];
        samurai.timer = samurai.timer.saturating_sub(1);
        if samurai.timer == 0 {
            samurai.state = State::Normal;
        }
    }

    fn take_bonus(&mut self, seat: usize) {
        let samurai = &mut self.samurai[seat];
        if !samurai.is_visible() {
            return;
        }
        let Some(bonus) = self.grid.take_bonus(samurai.pose.cell) else { return };
        samurai.points += bonus.points();
        if bonus == Bonus::Power {
            (samurai.state, samurai.timer) = (State::Shogun, SHOGUN_FRAMES);
        }
        if !self.grid.has_bonus() {
            self.grid = self.map.grid.clone();
        }
    }

    fn resolve_contacts(&mut self, owner: usize) {
        let dog = &mut self.dogs[owner];
        for (seat, samurai) in self.samurai.iter_mut().enumerate() {
            if samurai.pose.cell != dog.pose.cell || !samurai.is_visible() {
                continue;
            }
            if seat == owner || samurai.state == State::Shogun {
                samurai.points += std::mem::take(&mut dog.points);
            } else {
                let loot = samurai.points / LOOT_DIVISOR;
                samurai.points -= loot;
                dog.points += loot;
                samurai.pose.cell = self.map.samurai[seat].cell;
                (samurai.state, samurai.timer) = (State::Invisible, INVISIBLE_FRAMES);
            }
        }
    }
}
