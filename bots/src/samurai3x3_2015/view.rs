//! What a player knows, kept up to date from its messages.

use std::io;

use shiai_rules::samurai3x3::{Cell, Field, SamuraiId, Size};

use crate::lines::Lines;

/// Ids are relative, as in the protocol, so the player's own side is always this one.
pub const OWN_SIDE: usize = 0;

pub struct View {
    pub me: SamuraiId,
    /// A cell out of sight keeps the owner last seen. An enemy that cannot be seen is put on its
    /// home, where it neither blocks a move nor can be hit.
    pub field: Field,
    /// The enemies in sight that are still in the game.
    pub enemies: Vec<SamuraiId>,
    /// Whether the last message began a turn in which the samurai is not injured.
    pub may_act: bool,
}

impl View {
    pub fn read_game(lines: &mut Lines) -> io::Result<Self> {
        let [_turns, _side, weapon, width, height, cure_period] = lines.integers()?;
        if !(0..3).contains(&weapon) || width > Size::MAX || height > Size::MAX {
            return Err(lines.unexpected());
        }
        let size = Size { width, height };
        let mut homes = [Cell::new(0, 0); 6];
        for home in &mut homes {
            let [x, y] = lines.integers()?;
            *home = Cell::new(x, y);
            if !size.contains(*home) {
                return Err(lines.unexpected());
            }
        }
        for _rank_and_total in SamuraiId::ALL {
            lines.next()?;
        }
        let field = Field::new(size, homes, cure_period.unsigned_abs());
        Ok(Self { me: SamuraiId::ALL[weapon as usize], field, enemies: Vec::new(), may_act: false })
    }

    /// Returns false at the closing message.
    pub fn read_turn(&mut self, lines: &mut Lines) -> io::Result<bool> {
        if lines.integers()? == [-1] {
            return Ok(false);
        }
        self.may_act = lines.integers()? == [0];
        self.enemies.clear();
        for id in SamuraiId::ALL {
            let [x, y, status] = lines.integers()?;
            let cell = Cell::new(x, y);
            let located = self.field.size.contains(cell);
            let samurai = &mut self.field[id];
            samurai.cell = if located { cell } else { samurai.home };
            samurai.hidden = located && status == 1;
            if located && status == 0 && id.side() != OWN_SIDE {
                self.enemies.push(id);
            }
        }
        for y in 0..self.field.size.height {
            self.read_row(lines, y)?;
        }
        Ok(true)
    }

    fn read_row(&mut self, lines: &mut Lines, y: i32) -> io::Result<()> {
        let row = lines.next()?.as_bytes();
        if row.len() != 2 * self.field.size.width as usize {
            return Err(lines.unexpected());
        }
        for (text, x) in row.chunks_exact(2).zip(0..) {
            self.field.owners[Cell::new(x, y)] = match text[1] {
                digit @ b'0'..=b'5' => Some(SamuraiId::ALL[usize::from(digit - b'0')]),
                b'8' => None,
                b'9' => continue,
                _ => return Err(lines.unexpected()),
            };
        }
        Ok(())
    }
}
