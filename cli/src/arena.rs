//! Games outside any tournament.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Map, Value, json};
use shiai_intake::{Entry, Problem};
use shiai_rules::{Context, Game, Record, own};
use shiai_tournament::{Build, Fixture, GameId, Hash, Limits, Program, Runnable, lot, seat_seed};
use shiai_worker::{Cancel, Compiled, HostFault, Site, Slot};

use crate::failure::{Failure, Outcome};
use crate::flags::{GameChoice, SandboxFlags, is_harmless};
use crate::output;
use crate::scratch::Scratch;

#[derive(Args)]
pub struct ArenaFlags {
    /// A JSON object with the game's settings, or one of its field or map files
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    /// Decides every seat's SHIAI_SEED, and whatever the game draws at random
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    pub sandbox: SandboxFlags,
}

/// What each game's setup is.
enum Setups {
    Fixed(Value),
    /// From these settings.
    Drawn(Value),
}

/// A game, before it has programs.
pub struct Ground {
    pub game: &'static dyn Game,
    setups: Setups,
    referee: Option<Hash>,
    hidden: Vec<PathBuf>,
    flags: ArenaFlags,
    cache: Scratch,
}

/// A game with its programs built.
pub struct Arena {
    pub game: &'static dyn Game,
    pub site: Site,
    /// In the order in which they were named, each with its build if it had one.
    pub programs: Vec<(Runnable, Option<Compiled>)>,
    setups: Setups,
    referee: Option<Hash>,
    /// As it was given.
    pub seed: u64,
    _cache: Scratch,
}

impl ArenaFlags {
    /// An organiser's own game has `players` unless its settings say otherwise.
    pub fn ground(self, choice: GameChoice, players: usize) -> Outcome<Ground> {
        let (cache, setup) = (Scratch::new()?, self.setup.as_deref());
        let (game, setups, referee, hidden) = match choice {
            GameChoice::Known(game) => {
                let setups = Setups::read(game, &read_setup(setup)?);
                (game, setups.map_err(|cause| blame(setup, cause))?, None, None)
            }
            GameChoice::Referee(path) => {
                let (game, settings, referee) = define_own(&path, setup, players, cache.path())?;
                (game, Setups::Drawn(settings), Some(referee), Some(path))
            }
        };
        Ok(Ground {
            game,
            setups,
            referee,
            hidden: hidden.into_iter().collect(),
            flags: self,
            cache,
        })
    }
}

fn read_setup(file: Option<&Path>) -> Outcome<String> {
    Ok(file.map_or(Ok("{}".into()), shiai_intake::read_text)?)
}

fn blame(setup: Option<&Path>, cause: impl std::fmt::Display) -> Failure {
    Failure::usage(format!("{}: {cause}", setup.unwrap_or(Path::new("the settings")).display()))
}

/// Packs a referee into `bundles`, and returns its game, its settings and its hash. It has
/// `players` unless the file `setup` says otherwise.
pub fn define_own(
    referee: &Path,
    setup: Option<&Path>,
    players: usize,
    bundles: &Path,
) -> Outcome<(&'static dyn Game, Value, Hash)> {
    if players > own::MAX_PLAYERS {
        let most = own::MAX_PLAYERS;
        return Err(Failure::usage(format!("a referee takes at most {most} programs")));
    }
    let given = serde_json::from_str(&read_setup(setup)?);
    let mut given: Value =
        given.map_err(|error| blame(setup, format!("this is not JSON: {error}")))?;
    if let Some(keys) = given.as_object_mut() {
        keys.entry("players").or_insert(json!(players));
    }
    let hash = shiai_intake::read_referee(referee, bundles)?;
    let (game, settings) =
        own::define(&hash.to_string(), &given).map_err(|error| blame(setup, error))?;
    Ok((game, settings, hash))
}

impl Setups {
    fn read(game: &dyn Game, text: &str) -> Result<Self, shiai_rules::SetupError> {
        let defaults = game.settings(&json!({}))?;
        let is_settings = |given: &Map<_, _>| given.keys().all(|key| defaults.get(key).is_some());
        if let Some(given) = serde_json::from_str(text).ok().filter(is_settings) {
            return game.settings(&given.into()).map(Self::Drawn);
        }
        let setup = game.read_setup(text)?;
        game.start(&setup).map(|_| Self::Fixed(setup))
    }
}

impl Ground {
    /// Builds the programs. The inner error is an entry that cannot even be built.
    pub fn build(self, specs: &[OsString], cancel: &Cancel) -> Outcome<Result<Arena, Problem>> {
        let Self { game, setups, referee, mut hidden, flags, cache } = self;
        let mut read: HashMap<&OsString, Program> = HashMap::new();
        for spec in specs {
            if !read.contains_key(spec) {
                match shiai_intake::read_program(spec, game, cache.path())? {
                    Entry::Usable(program) => read.insert(spec, program),
                    Entry::Unusable(problem) => return Ok(Err(problem)),
                };
            }
        }
        hidden.extend(specs.iter().map(PathBuf::from).chain(flags.setup));
        let harmless = referee.is_none() && read.values().all(is_harmless);
        let site = flags.sandbox.site(harmless, cache.path(), hidden)?;
        let (mut slot, limits) = (Slot::new(&site, 0), Limits::default());
        let referee =
            referee.map(|bundle| build_referee(&mut slot, bundle, &limits, cancel)).transpose()?;

        let (mut built, mut programs) = (HashMap::<Hash, Compiled>::new(), Vec::new());
        for spec in specs {
            programs.push(match read[spec].clone() {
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
            });
        }
        Ok(Ok(Arena { game, site, programs, setups, referee, seed: flags.seed, _cache: cache }))
    }
}

impl Arena {
    /// `players` are places in [`Arena::programs`]. The `seed` decides the setup and the seats' seeds.
    pub fn play(
        &self,
        slot: &mut Slot,
        players: &[usize],
        seed: u64,
        cancel: &Cancel,
    ) -> Outcome<Record> {
        let setup = match &self.setups {
            Setups::Fixed(setup) => setup.clone(),
            Setups::Drawn(settings) => self.game.setup(settings, &context(seed)),
        };
        let fixture = Fixture {
            game: self.game.id().into(),
            setup,
            programs: players.iter().map(|&place| self.programs[place].0.clone()).collect(),
            seeds: (0..self.game.seats().len())
                .map(|seat| seat_seed(seed, GameId::default(), seat))
                .collect(),
            referee: self.referee,
        };
        let limits = Limits::default();
        persist(&limits, || slot.play(&fixture, &limits, cancel))
    }

    /// One game, with the programs in the order in which they were named.
    pub fn play_once(&self, cancel: &Cancel) -> Outcome<Record> {
        let players: Vec<usize> = (0..self.programs.len()).collect();
        self.play(&mut Slot::new(&self.site, 0), &players, self.seed, cancel)
    }
}

/// What stands in for a tournament's lots.
pub fn context(seed: u64) -> Context {
    Context {
        seed: lot(seed, "setup", 0, &[]),
        shuffle: lot(seed, "boards", 0, &[]),
        board: seed as u32,
        ..Context::default()
    }
}

pub fn build_referee(
    slot: &mut Slot,
    bundle: Hash,
    limits: &Limits,
    cancel: &Cancel,
) -> Outcome<Hash> {
    match persist(limits, || slot.build(bundle, limits, cancel))? {
        Compiled { build: Build::Ready(built), .. } => Ok(built),
        Compiled { build: Build::Failed(reason), log } => Err(Failure::job(format!(
            "the referee cannot be built: {reason}\n{}",
            output::quoted(&log)
        ))),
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
            Err(HostFault::Referee { cause, stderr }) => {
                if !stderr.is_empty() {
                    output::note(format!("the referee wrote:\n{}", output::quoted(&stderr)));
                }
                return Err(Failure::job(format!("the referee failed: {cause}")));
            }
            Err(fault @ HostFault::Unfair(_)) if number < limits.attempts => {
                tracing::warn!("attempt {number} is void: {fault}");
            }
            Err(fault) => return Err(Failure::job(fault).help("`shiai doctor` examines this host")),
        }
    }
}
