use std::path::PathBuf;

use clap::Args;
use shiai_coordinator::Options;
use shiai_tournament::{Entrant, Format, Plan, Program};

use super::run::play_out;
use crate::failure::{Failure, Outcome};
use crate::flags::SandboxFlags;
use crate::local::Local;
use crate::output;
use crate::pages::PageFlags;
use crate::scratch::Scratch;
use crate::signals::Interruption;

/// The size of the first real round of 2015.
const ENTRANTS: usize = 92;
const SECTIONS: u32 = 100;

#[derive(Args)]
pub struct Demo {
    /// Keep the results in this folder; give it again to resume
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    #[command(flatten)]
    pages: PageFlags,
}

impl Demo {
    pub async fn run(self) -> Outcome {
        let (interruption, scratch, plan) = (Interruption::watch(), Scratch::new()?, plan()?);
        let pages = self.pages.open().await?;
        output::note(format!("{ENTRANTS} house players play {SECTIONS} sections of {}", plan.game));
        let options = Options::new(self.state.as_deref().unwrap_or(scratch.path()));
        let sandbox = &SandboxFlags::default();
        let local = Local { options, sandbox, slots: None, harmless: true, hidden: Vec::new() };
        play_out(local, &plan, Scratch::new()?, self.state.is_some(), pages, interruption).await
    }
}

fn plan() -> Outcome<Plan> {
    let game = shiai_rules::GAMES[0];
    let kinds = ["random", "greedy", "greedy", "hunter"].into_iter().cycle();
    let entrant = |(number, kind): (usize, &str)| Entrant {
        name: format!("{kind}-{number:02}"),
        program: Program::House(kind.into()),
        filler: false,
    };
    let rules = game.settings(&serde_json::json!({})).map_err(Failure::job)?;
    let mut plan = Plan {
        seed: 2015,
        entrants: (1..=ENTRANTS).zip(kinds).map(entrant).collect(),
        ..Plan::new("demo", game, rules, Format::Sections { sections: SECTIONS, qualifiers: 6 })
    };
    plan.fill(&[Program::House("greedy".into())]);
    Ok(plan)
}
