//! What a player knows, kept up to date from its messages.

use std::io;

use shiai_rules::samurai3x3::{Cell, Field, SamuraiId};

use crate::lines::Lines;

/// Ids are relative, as in the protocol, so the player's own side is always this one.
pub const OWN_SIDE: usize = 0;

pub struct View {
    /// The samurai to plan for.
    pub me: SamuraiId,
    /// A cell out of sight keeps the owner last seen. An enemy that cannot be seen is put on its
    /// home, where it neither blocks a move nor can be hit.
    pub field: Field,
    /// The enemies in sight that may strike.
    pub enemies: Vec<SamuraiId>,
}

impl View {
    /// Puts a samurai where a message has it. Returns false if that is no cell of the board.
    pub fn place(&mut self, id: SamuraiId, cell: Cell, hidden: bool) -> bool {
        let located = self.field.size.contains(cell);
        let samurai = &mut self.field[id];
        samurai.cell = if located { cell } else { samurai.home };
        samurai.hidden = located && hidden;
        located
    }

    pub fn read_rows(&mut self, lines: &mut Lines) -> io::Result<()> {
        (0..self.field.size.height).try_for_each(|y| self.read_row(lines, y))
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
