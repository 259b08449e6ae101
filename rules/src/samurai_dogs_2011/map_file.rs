//! The contest's map files: the size, the rows, and a line for each of the eight starts.

use super::field::Field;
use super::map::Map;
use super::{Grid, SEATS, SIZE, message};
use crate::SetupError;

/// Editors on Windows put it at the start of a file.
pub(super) const BYTE_ORDER_MARK: char = '\u{feff}';

/// Lines count from 1.
const FIRST_ROW: usize = 2;
const FIRST_START: usize = FIRST_ROW + SIZE;
const END: usize = FIRST_START + 2 * SEATS;

pub(super) fn read(text: &str) -> Result<Map, SetupError> {
    parse(text)
        .map_err(|(line, cause)| SetupError { key: None, message: format!("line {line}: {cause}") })
}

/// A map file is the part of a message that gives the position, at the start of a game.
pub(super) fn write(map: &Map) -> String {
    let mut text = Vec::new();
    message::push_position(&mut text, &Field::new(map.clone()), 0);
    String::from_utf8_lossy(&text).into_owned()
}

fn parse(text: &str) -> Result<Map, (usize, String)> {
    // No cell is lost with the trailing spaces, since a row ends in a wall.
    let mut lines = text.trim_start_matches(BYTE_ORDER_MARK).lines().map(str::trim_ascii_end);
    let mut next = |line| {
        let cause = || format!("the file ends too soon; a map has {} lines", END - 1);
        lines.next().ok_or_else(|| (line, cause()))
    };
    if integers(next(1)?) != Some([SIZE as i64; 2]) {
        return Err((1, format!("a map must start with its size, \"{SIZE} {SIZE}\"")));
    }
    let mut grid = Grid::default();
    for (y, line) in (FIRST_ROW..FIRST_START).enumerate() {
        grid.set_row(y, next(line)?).map_err(|cause| (line, cause))?;
    }
    let mut starts = [[0; 3]; 2 * SEATS];
    for (place, line) in (FIRST_START..END).enumerate() {
        starts[place] = start(place, next(line)?).map_err(|cause| (line, cause))?;
    }
    let map = Map::new(grid, starts).map_err(|(place, cause)| (FIRST_START + place, cause))?;
    match lines.position(|line| !line.is_empty()) {
        Some(surplus) => Err((END + surplus, "nothing may follow the line of dog 3".into())),
        None => Ok(map),
    }
}

fn start(place: usize, line: &str) -> Result<[i64; 3], String> {
    let seat = place / 2;
    match (place % 2, integers(line), integers(line)) {
        (0, Some([0, x, y, direction, 0, 0]), _) | (1, _, Some([0, x, y, direction])) => {
            Ok([x, y, direction])
        }
        (0, ..) => Err(format!("the line of samurai {seat} must be \"0 x y direction 0 0\"")),
        _ => Err(format!("the line of dog {seat} must be \"0 x y direction\"")),
    }
}

/// The line's integers, if it has just `N` and nothing else.
fn integers<const N: usize>(line: &str) -> Option<[i64; N]> {
    let words = line.split_ascii_whitespace().take(N + 1);
    words.map(|word| word.parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}
