//! The position in which every game starts.

use crate::samurai3x3::text::in_relative_order;
use crate::samurai3x3::{Cell, Field, SamuraiId, Size};

const SIZE: Size = Size { width: 15, height: 15 };
const HOMES: [(i32, i32); 6] = [(0, 0), (0, 7), (7, 0), (14, 14), (14, 7), (7, 14)];
const CURE_PERIOD: u32 = 18;

/// The field with the ids by which `side` knows the samurai. Those of side 0 are the true ones.
pub fn opening(side: usize) -> Field {
    let homes = in_relative_order(side).map(|id| HOMES[id.index()]).map(|(x, y)| Cell::new(x, y));
    let mut field = Field::new(SIZE, homes, CURE_PERIOD);
    for id in SamuraiId::ALL {
        field.owners[homes[id.index()]] = Some(id);
    }
    field
}
