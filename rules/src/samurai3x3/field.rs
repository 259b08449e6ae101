//! The board with everyone on it, and how an action changes it.

use std::ops::{Index, IndexMut};

use super::{Action, Cell, Direction, Grid, Samurai, SamuraiId, Size};

/// A position. Index it by [`SamuraiId`] for a samurai.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub size: Size,
    pub owners: Grid<Option<SamuraiId>>,
    samurai: [Samurai; 6],
    cure_period: u32,
}

impl Field {
    /// Everyone at home, and no cell owned. The homes must be on the board.
    pub fn new(size: Size, homes: [Cell; 6], cure_period: u32) -> Self {
        let samurai = homes.map(|home| Samurai { home, cell: home, hidden: false, cure: 0 });
        Self { size, owners: Grid::filled(None), samurai, cure_period }
    }

    /// Whether `cell` is on the board and no home, so that a weapon can take it.
    #[inline]
    pub fn is_occupiable(&self, cell: Cell) -> bool {
        self.size.contains(cell) && self.samurai.iter().all(|samurai| samurai.home != cell)
    }

    /// Whether `cell`, which must be on the board, belongs to a samurai of `side`.
    #[inline]
    fn is_friendly(&self, cell: Cell, side: usize) -> bool {
        self.owners[cell].is_some_and(|owner| owner.side() == side)
    }

    /// Whether the action would succeed. The budget and the cure are the caller's concern.
    #[inline]
    pub fn allows(&self, id: SamuraiId, action: Action) -> bool {
        let Samurai { home, cell, hidden, .. } = self[id];
        match action {
            Action::Occupy(_) => !hidden,
            Action::Move(direction) => {
                let target = cell.neighbour(direction);
                if target != home && !self.is_occupiable(target) {
                    false
                } else if hidden {
                    self.is_friendly(target, id.side())
                } else {
                    !self.is_filled(target)
                }
            }
            Action::Hide => !hidden && self.is_friendly(cell, id.side()),
            Action::Show => hidden && !self.is_filled(cell),
        }
    }

    /// Carries the action out if the field [allows](Self::allows) it, and says whether it did.
    #[inline]
    pub fn act(&mut self, id: SamuraiId, action: Action) -> bool {
        if !self.allows(id, action) {
            return false;
        }
        match action {
            Action::Occupy(direction) => self.occupy(id, direction),
            Action::Move(direction) => self[id].cell = self[id].cell.neighbour(direction),
            Action::Hide => self[id].hidden = true,
            Action::Show => self[id].hidden = false,
        }
        true
    }

    /// Brings every injured samurai one turn nearer to acting.
    pub(crate) fn begin_turn(&mut self) {
        for samurai in &mut self.samurai {
            samurai.cure = samurai.cure.saturating_sub(1);
        }
    }

    /// How many cells count for a samurai. Its home does, even where homes have no owner.
    pub(crate) fn territory(&self, id: SamuraiId) -> i64 {
        let counts = |&cell: &Cell| self.owners[cell] == Some(id) || cell == self[id].home;
        self.size.cells().filter(counts).count() as i64
    }

    #[inline]
    fn is_filled(&self, cell: Cell) -> bool {
        self.samurai.iter().any(|samurai| !samurai.hidden && samurai.cell == cell)
    }

    fn occupy(&mut self, id: SamuraiId, direction: Direction) {
        for cell in id.weapon().reach(self[id].cell, direction) {
            if !self.is_occupiable(cell) {
                continue;
            }
            self.owners[cell] = Some(id);
            for other in SamuraiId::ALL {
                if other.side() != id.side() && self[other].cell == cell {
                    self[other].go_home();
                    self[other].cure = self.cure_period;
                }
            }
        }
    }
}

impl Index<SamuraiId> for Field {
    type Output = Samurai;

    #[inline]
    fn index(&self, id: SamuraiId) -> &Samurai {
        &self.samurai[id.index()]
    }
}

impl IndexMut<SamuraiId> for Field {
    #[inline]
    fn index_mut(&mut self, id: SamuraiId) -> &mut Samurai {
        &mut self.samurai[id.index()]
    }
}
