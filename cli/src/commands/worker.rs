use std::path::PathBuf;

use clap::Args;
use shiai_worker::Worker;

use crate::failure::{Failure, Outcome};
use crate::flags::{self, Connect, SandboxFlags, WORKER_TOKEN};
use crate::signals;

#[derive(Args)]
pub struct Work {
    /// How many games to play at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = flags::slots)]
    slots: Option<usize>,
    /// Where fetched programs are kept [default: ~/.cache/shiai]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Its name in the journal and in `shiai status` [default: HOST-PID]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    connect: Connect,
    #[command(flatten)]
    pub sandbox: SandboxFlags,
}

impl Work {
    pub async fn run(self) -> Outcome {
        let (terminated, stop) = (signals::terminated(), signals::interrupted(2));
        let coordinators = self.connect.dialers(WORKER_TOKEN)?;
        let cache = self.cache.clone().or_else(usual_cache);
        let cache = cache
            .ok_or_else(|| Failure::usage("there is no home folder").help("pass --cache DIR"))?;
        let site = self.sandbox.site(
            false,
            &cache,
            self.connect.credentials.token_file.into_iter().collect(),
        )?;
        // A folder that the user chose may be a coordinator's, with the only copy of a program.
        if self.cache.is_none() {
            site.prune_cache();
        }
        let host = nix::unistd::gethostname().unwrap_or_default();
        let name =
            self.name.unwrap_or_else(|| format!("{}-{}", host.display(), std::process::id()));
        let slots = site.slots(self.slots);
        tracing::info!(name, slots, "working");
        let drain = async {
            terminated.await;
            tracing::info!("draining; a second SIGTERM stops at once");
        };
        Worker { site, name, slots, coordinators }.run(drain, stop).await.map_err(Failure::job)
    }
}

fn usual_cache() -> Option<PathBuf> {
    let chosen =
        std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    Some(chosen.or_else(|| Some(std::env::home_dir()?.join(".cache")))?.join("shiai"))
}
