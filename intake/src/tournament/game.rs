//! The `game` line and the `[rules]` table.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value};
use shiai_rules::{Boards, GAMES, Game, own};

use super::Reading;
use super::document::{Field, Table};
use super::keys::Place;
use crate::problem::excerpt;
use crate::program::{REFEREE, pack_referee};
use crate::suggest::correction;
use crate::{Problem, read_text};

/// Above what any game takes, so that a wrong folder is not read to its end.
const MAX_BOARD_FILES: usize = 1000;

/// Returns the game with its settings.
pub(super) fn read(
    top: &Table,
    reading: &mut Reading,
) -> Result<(&'static dyn Game, Value), Problem> {
    let field = top.require("game", "`game = \"samurai3x3-2015\"` at the top")?;
    let (id, table) = (field.text()?, top.get("rules").map(|field| field.table()).transpose()?);
    let defined = if let Some(path) = id.strip_prefix(REFEREE) {
        let blame = |problem| field.blame(problem);
        let at = reading.locator.find(reading.base, Path::new(path.trim())).map_err(blame)?;
        let referee = pack_referee(&at.path, reading.bundles).map_err(blame)?;
        reading.sources.insert(at.canonical);
        own::define(&referee.to_string(), &given(table.as_ref(), None, reading)?)
    } else {
        let game = shiai_rules::game(id).ok_or_else(|| unknown(&field, id))?;
        table.iter().try_for_each(|table| Place::Rules.check(table, Some(game)))?;
        game.settings(&given(table.as_ref(), game.boards(), reading)?).map(|rules| (game, rules))
    };
    defined.map_err(|error| {
        let problem = Problem::new(error.message);
        match table {
            Some(table) => table.blame_key(&error.key.unwrap_or_default(), problem),
            None => problem,
        }
    })
}

fn unknown(field: &Field, id: &str) -> Problem {
    let ids: Vec<&str> = GAMES.iter().map(|game| game.id()).chain(["referee:PATH"]).collect();
    field.problem(format!("unknown game `{}`", excerpt(id))).help(correction(id, "games", &ids))
}

fn given(
    table: Option<&Table>,
    boards: Option<Boards>,
    reading: &mut Reading,
) -> Result<Value, Problem> {
    let mut given = Map::new();
    for field in table.into_iter().flat_map(Table::fields) {
        let value = match &boards {
            Some(boards) if boards.key == field.key => read_boards(&field, boards, reading)?,
            _ => field.json()?,
        };
        given.insert(field.key.into(), value);
    }
    Ok(given.into())
}

/// Each item is a file, a folder of them, or a board written out.
fn read_boards(field: &Field, boards: &Boards, reading: &mut Reading) -> Result<Value, Problem> {
    let mut list = Vec::new();
    for item in field.items() {
        let Ok(written) = item.text() else {
            list.push(item.json()?);
            continue;
        };
        let blame = |problem| item.blame(problem);
        let at = reading.locator.find(reading.base, Path::new(written)).map_err(blame)?;
        let files =
            if at.path.is_dir() { files_in(&at.path, boards.extension) } else { Ok(vec![at.path]) };
        for file in files.map_err(blame)? {
            list.push(read_board(&file, boards).map_err(blame)?);
            reading.sources.extend(file.canonicalize());
        }
    }
    Ok(list.into())
}

/// Reads a field or a map as an item of its game's setting.
pub fn read_board(file: &Path, boards: &Boards) -> Result<Value, Problem> {
    (boards.read)(&read_text(file)?)
        .map_err(|error| Problem::new(format!("{}: {error}", file.display())))
}

/// In order of name.
fn files_in(folder: &Path, extension: &str) -> Result<Vec<PathBuf>, Problem> {
    let is_board = |path: &PathBuf| {
        let is_hidden =
            path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        !is_hidden && path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
    };
    let items = folder.read_dir().and_then(|items| items.map(|item| Ok(item?.path())).collect());
    let mut files: Vec<PathBuf> = items.map_err(|error| Problem::unreadable(folder, &error))?;
    files.retain(is_board);
    files.sort();
    match files.len() {
        1..=MAX_BOARD_FILES => Ok(files),
        count => Err(Problem::new(format!(
            "{} holds {count} files named *.{extension}",
            folder.display()
        ))
        .help("name a folder with the boards to be played, or the files themselves")),
    }
}
