//! Flags that several commands share.

use std::path::{Path, PathBuf};

use clap::Args;
use shiai_coordinator::{Error, RedisUrl, Tls};
use shiai_proto::{Dialer, Token};
use shiai_rules::{GAMES, Game};
use shiai_sandbox::{ReadOnly, View};
use shiai_tournament::{Plan, Program};
use shiai_worker::{Isolation, Site};

use crate::cluster::Cluster;
use crate::failure::{Failure, Outcome};

pub const ADMIN_TOKEN: &str = "SHIAI_ADMIN_TOKEN";
pub const WORKER_TOKEN: &str = "SHIAI_WORKER_TOKEN";

pub fn game(id: &str) -> Result<&'static dyn Game, String> {
    let ids = || GAMES.iter().map(|game| game.id());
    shiai_rules::game(id).ok_or_else(|| match shiai_intake::suggest(id, ids()) {
        Some(id) => format!("there is no such game; did you mean {id}?"),
        None => format!("the games are {}", ids().collect::<Vec<_>>().join(", ")),
    })
}

/// A game that comes with shiai, or an organiser's own.
#[derive(Clone)]
pub enum GameChoice {
    Known(&'static dyn Game),
    Referee(PathBuf),
}

pub fn any_game(text: &str) -> Result<GameChoice, String> {
    match text.strip_prefix(shiai_intake::REFEREE) {
        Some(path) => Ok(GameChoice::Referee(path.into())),
        None => game(text).map(GameChoice::Known),
    }
}

/// Whether the folder of `--state`, which need not exist yet, is in the canonical path `outer`.
pub fn is_within(state: &Path, outer: &Path) -> Outcome<bool> {
    let absolute =
        std::path::absolute(state).map_err(|error| Failure::usage(format!("--state: {error}")))?;
    let existing = absolute.ancestors().find_map(|folder| folder.canonicalize().ok());
    Ok(existing.is_some_and(|state| state.starts_with(outer)))
}

pub fn slots(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&slots| slots > 0).ok_or("it must be a whole number from 1 up")
}

fn variable(name: &str) -> Option<String> {
    std::env::var_os(name)
        .map(|value| value.to_string_lossy().into())
        .filter(|text: &String| !text.is_empty())
}

/// From the file if there is one, or else from the environment.
pub fn token(file: Option<&Path>, variable_name: &str) -> Outcome<Option<Token>> {
    let (source, text) = match (file, variable(variable_name)) {
        (Some(file), _) => (file.display().to_string(), shiai_intake::read_text(file)?),
        (None, Some(text)) => (variable_name.into(), text),
        (None, None) => return Ok(None),
    };
    text.parse()
        .map(Some)
        .map_err(|error| Failure::usage(format!("{source} holds no token: {error}")))
}

/// With the passwords and certificates that the environment has for it.
pub fn redis(url: Option<&str>) -> Result<Option<RedisUrl>, Error> {
    let Some(url) = url else { return Ok(None) };
    let mut url = RedisUrl::parse(url, variable("SHIAI_REDIS_PASSWORD").as_deref())?;
    if let Some(password) = variable("SHIAI_SENTINEL_PASSWORD") {
        url.set_sentinel_password(&password);
    }
    let pem = |name: &str| {
        let text = variable(name).map(|file| shiai_intake::read_text(Path::new(&file)));
        text.transpose().map_err(|problem| Error::Usage(format!("{name}: {problem}")))
    };
    let identity = match (pem("SHIAI_REDIS_CERT")?, pem("SHIAI_REDIS_KEY")?) {
        (Some(certificate), Some(key)) => Some(Tls { certificate, key }),
        (None, None) => None,
        _ => {
            return Err(Error::Usage(
                "SHIAI_REDIS_CERT and SHIAI_REDIS_KEY need each other".into(),
            ));
        }
    };
    url.set_tls(pem("SHIAI_REDIS_CA")?, identity)?;
    Ok(Some(url))
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Sandbox")]
pub struct SandboxFlags {
    /// Show programs this path too, read-only; may be repeated
    #[arg(long, value_name = "PATH[:INSIDE]")]
    read_only: Vec<ReadOnly>,
    /// Show programs this root file system instead of the host's toolchains
    #[arg(long, value_name = "DIR")]
    root_fs: Option<PathBuf>,
    /// Run programs with all your rights and no limits
    #[arg(long, conflicts_with_all = ["read_only", "root_fs"])]
    pub no_sandbox: bool,
}

impl SandboxFlags {
    /// For a command that finds out late that it needs a sandbox. It may start the process over.
    pub fn prepare(&self) {
        if !self.no_sandbox {
            shiai_sandbox::enter_scope_if_needed();
        }
    }

    /// `harmless` says that only shiai's own well-behaved players will run.
    pub fn site(
        &self,
        harmless: bool,
        cache: &Path,
        hidden: Vec<PathBuf>,
    ) -> Result<Site, shiai_worker::SiteError> {
        let isolation = match harmless {
            _ if self.no_sandbox => Isolation::Off,
            true => Isolation::WherePossible,
            false => Isolation::Required,
        };
        let view =
            View { root_fs: self.root_fs.clone(), read_only: self.read_only.clone(), hidden };
        Site::open(view, isolation, cache)
    }
}

/// Whether only shiai's own well-behaved players take part.
pub fn runs_no_stranger(plan: &Plan) -> bool {
    plan.referee().is_none() && plan.programs().all(is_harmless)
}

pub fn is_harmless(program: &Program) -> bool {
    match program {
        Program::House(name) => !shiai_bots::zoo::is_member(name),
        Program::Unusable(_) => true,
        Program::Bundle(_) => false,
    }
}

#[derive(Args)]
#[command(next_help_heading = "Connection")]
pub struct Connect {
    /// Such as http://127.0.0.1:7117; list a standby's too, with commas
    #[arg(long, value_name = "URL", value_delimiter = ',', env = "SHIAI_COORDINATOR")]
    pub coordinator: Vec<String>,
    #[command(flatten)]
    pub credentials: Credentials,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Connection")]
pub struct Credentials {
    /// The file with the token, instead of SHIAI_ADMIN_TOKEN or, for a worker, SHIAI_WORKER_TOKEN
    #[arg(long, value_name = "FILE")]
    pub token_file: Option<PathBuf>,
    /// The certificate to trust for https, instead of the system's
    #[arg(long, value_name = "FILE", env = "SHIAI_TLS_CA")]
    tls_ca: Option<PathBuf>,
}

impl Credentials {
    pub fn dialers(&self, urls: &[impl AsRef<str>], token_variable: &str) -> Outcome<Vec<Dialer>> {
        let token = token(self.token_file.as_deref(), token_variable)?;
        let authority = self.tls_ca.as_deref().map(shiai_intake::read_text).transpose()?;
        let dialer = |url: &str| Dialer::new(url.trim(), token.clone(), authority.as_deref());
        urls.iter().map(AsRef::as_ref).map(dialer).collect::<Result<_, _>>().map_err(Failure::usage)
    }
}

impl Connect {
    /// Whether it is `state` that the user means, and not the coordinator.
    pub fn yields_to<'a>(&self, state: Option<&'a Path>) -> Outcome<Option<&'a Path>> {
        // A coordinator from the environment is only a default.
        let is_default = variable("SHIAI_COORDINATOR") == Some(self.coordinator.join(","));
        match (state, self.coordinator.is_empty()) {
            (Some(_), false) if !is_default => {
                Err(Failure::usage("--state and --coordinator exclude each other"))
            }
            (None, true) => {
                Err(Failure::usage("neither a state folder nor a coordinator is named")
                    .help("pass --state DIR or --coordinator URL"))
            }
            _ => Ok(state),
        }
    }

    pub fn dialers(&self, token_variable: &str) -> Outcome<Vec<Dialer>> {
        if self.coordinator.is_empty() {
            return Err(Failure::usage("no coordinator is named")
                .help("pass --coordinator http://127.0.0.1:7117"));
        }
        self.credentials.dialers(&self.coordinator, token_variable)
    }

    pub fn cluster(&self) -> Outcome<Cluster> {
        self.dialers(ADMIN_TOKEN).map(Cluster::new)
    }
}

/// Where to read results from.
#[derive(Args)]
pub struct Source {
    /// The tournament; may be left out where there is only one
    #[arg(value_name = "NAME", default_value = "", hide_default_value = true)]
    pub name: String,
    /// Read this state folder, instead of asking a coordinator
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    /// Where the state folder's Redis is, if it has moved
    #[arg(long, value_name = "URL", requires = "state")]
    redis: Option<String>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    connect: Connect,
}

impl Source {
    pub async fn open(&self) -> Outcome<Cluster> {
        match self.connect.yields_to(self.state.as_deref())? {
            Some(state) => Cluster::reading(state, self.redis.as_deref()).await,
            None => self.connect.cluster(),
        }
    }
}
