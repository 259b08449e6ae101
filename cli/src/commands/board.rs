use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use shiai_rules::Game;

use crate::failure::{Failure, Outcome};
use crate::{arena, flags, output};

#[derive(Args)]
pub struct Board {
    /// A game that has fields or maps, such as dighere-2019
    #[arg(value_parser = flags::game)]
    game: &'static dyn Game,
    /// Decides the board; `shiai play` with this seed has the same one
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Start from this file, and draw anew only what is hidden in it
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
}

impl Board {
    pub fn run(self) -> Outcome {
        let Self { game, seed, from } = self;
        let boards = game
            .boards()
            .ok_or_else(|| Failure::usage(format!("{} has no field or map files", game.id())))?;
        let given = from.map(|file| shiai_intake::read_board(&file, &boards)).transpose()?;
        let settings =
            game.settings(&json!({boards.key: Vec::from_iter(given)})).map_err(Failure::usage)?;
        output::raw((boards.write)(&game.setup(&settings, &arena::context(seed))).as_bytes())
    }
}
