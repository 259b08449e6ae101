//! One game outside any tournament.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use serde_json::Value;
use shiai_intake::{Entry, Problem};
use shiai_rules::{Context, Game, Record};
use shiai_tournament::{Fixture, GameId, Hash, Limits, Program, Runnable, seat_seed};
use shiai_worker::{Cancel, Compiled, HostFault, Slot};

use crate::failure::{Failure, Outcome};
use crate::flags::{SandboxFlags, is_harmless};
use crate::scratch::Scratch;
use crate::signals;

#[derive(Args, Clone)]
pub struct SoloFlags {
    /// A JSON object with the game's settings
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    /// Decides every seat's SHIAI_SEED
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    pub sandbox: SandboxFlags,
}

pub struct Solo {
    /// By player, for those that had something to build.
    pub builds: Vec<Option<Compiled>>,
    pub record: Record,
}

impl SoloFlags {
    /// Builds the programs and plays. The inner error is an entry that cannot even be built.
    pub async fn play(
        &self,
        game: &'static dyn Game,
        programs: Vec<OsString>,
    ) -> Outcome<Result<Solo, Problem>> {
        let (flags, cancel, interrupted) =
            (self.clone(), Cancel::default(), signals::interrupted(1));
        let watch = cancel.clone();
        tokio::spawn(async move {
            interrupted.await;
            watch.cancel();
        });
        let playing =
            tokio::task::spawn_blocking(move || flags.play_here(game, &programs, &cancel));
        playing.await.map_err(Failure::job)?
    }

    fn play_here(
        &self,
        game: &dyn Game,
        specs: &[OsString],
        cancel: &Cancel,
    ) -> Outcome<Result<Solo, Problem>> {
        let (setup, scratch) = (self.setup(game)?, Scratch::new()?);
        let mut programs: Vec<Program> = Vec::new();
        for spec in specs {
            let earlier =
                specs.iter().position(|other| other == spec).and_then(|first| programs.get(first));
            let entry = earlier.cloned().map(Entry::Usable);
            match entry
                .map_or_else(|| shiai_intake::read_program(spec, game, scratch.path()), Ok)?
            {
                Entry::Usable(program) => programs.push(program),
                Entry::Unusable(problem) => return Ok(Err(problem)),
            }
        }
        let hidden = specs.iter().map(PathBuf::from).collect();
        let site = self.sandbox.site(programs.iter().all(is_harmless), scratch.path(), hidden)?;
        let (mut slot, limits) = (Slot::new(&site, 0), Limits::default());

        let mut built: std::collections::HashMap<Hash, Compiled> = Default::default();
        let (mut builds, mut runnables) = (Vec::new(), Vec::new());
        for program in programs {
            let (runnable, build) = match program {
                Program::House(name) => (Runnable::House(name), None),
                Program::Unusable(reason) => (Runnable::Failed(reason), None),
                Program::Bundle(bundle) => {
                    let known = built.get(&bundle).cloned();
                    let compiled = known.map_or_else(
                        || persist(&limits, || slot.build(bundle, &limits, cancel)),
                        Ok,
                    )?;
                    built.insert(bundle, compiled.clone());
                    (compiled.build.clone().into(), Some(compiled))
                }
            };
            runnables.push(runnable);
            builds.push(build);
        }
        let seeds =
            (0..game.seats().len()).map(|seat| seat_seed(self.seed, GameId::default(), seat));
        let fixture =
            Fixture { game: game.id().into(), setup, programs: runnables, seeds: seeds.collect() };
        let record = persist(&limits, || slot.play(&fixture, &limits, cancel))?;
        Ok(Ok(Solo { builds, record }))
    }

    fn setup(&self, game: &dyn Game) -> Outcome<Value> {
        let Some(file) = &self.setup else {
            let settings = game.settings(&serde_json::json!({})).map_err(Failure::usage)?;
            return Ok(game.setup(&settings, &Context { seed: self.seed, ..Context::default() }));
        };
        let blame = |cause: String| Failure::usage(format!("{}: {cause}", file.display()));
        let setup = serde_json::from_str(&shiai_intake::read_text(file)?);
        let setup = setup.map_err(|error| blame(format!("this is not JSON: {error}")))?;
        game.start(&setup).map_err(|error| blame(error.message))?;
        Ok(setup)
    }
}

/// Tries again after a host fault, as a tournament would.
fn persist<T>(limits: &Limits, mut attempt: impl FnMut() -> Result<T, HostFault>) -> Outcome<T> {
    let mut number = 0;
    loop {
        number += 1;
        match attempt() {
            Ok(value) => return Ok(value),
            Err(HostFault::Cancelled) => return Err(Failure::job("interrupted")),
            Err(fault @ HostFault::Unfair(_)) if number < limits.attempts => {
                tracing::warn!("attempt {number} is void: {fault}");
            }
            Err(fault) => return Err(Failure::job(fault).help("`shiai doctor` examines this host")),
        }
    }
}
