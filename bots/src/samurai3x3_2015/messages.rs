//! Reads the messages of 2015 into a view.

use std::io;

use shiai_rules::samurai3x3::{Cell, Field, SamuraiId, Size};

use crate::lines::Lines;
use crate::samurai3x3::{OWN_SIDE, View};

pub fn read_game(lines: &mut Lines) -> io::Result<View> {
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
    Ok(View { me: SamuraiId::ALL[weapon as usize], field, enemies: Vec::new() })
}

/// Returns whether the samurai may act, or `None` at the closing message.
pub fn read_turn(view: &mut View, lines: &mut Lines) -> io::Result<Option<bool>> {
    if lines.integers()? == [-1] {
        return Ok(None);
    }
    let may_act = lines.integers()? == [0];
    view.enemies.clear();
    for id in SamuraiId::ALL {
        let [x, y, status] = lines.integers()?;
        let located = view.place(id, Cell::new(x, y), status == 1);
        if located && status == 0 && id.side() != OWN_SIDE {
            view.enemies.push(id);
        }
    }
    view.read_rows(lines)?;
    Ok(Some(may_act))
}
