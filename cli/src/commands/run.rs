use std::path::{Path, PathBuf};

use clap::Args;
use shiai_coordinator::Options;
use shiai_intake::Submission;
use shiai_proto::state;
use shiai_proto::v1::TournamentName;
use shiai_tournament::Plan;

use super::{standings, submit};
use crate::failure::{Failure, Outcome};
use crate::flags::{self, SandboxFlags};
use crate::local::Local;
use crate::pages::{PageFlags, Pages};
use crate::scratch::Scratch;
use crate::signals::Interruption;
use crate::{output, progress};

#[derive(Args)]
pub struct Run {
    /// The tournament file
    file: PathBuf,
    /// Where programs and results are kept; give the same folder again to resume
    #[arg(long, value_name = "DIR")]
    state: PathBuf,
    /// Keep the journal, the queue and the leaderboard in this Redis
    #[arg(long, value_name = "URL")]
    redis: Option<String>,
    /// How many games to play at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = flags::slots)]
    slots: Option<usize>,
    #[command(flatten)]
    pages: PageFlags,
    #[command(flatten)]
    pub sandbox: SandboxFlags,
}

impl Run {
    pub async fn run(self) -> Outcome {
        let mut interruption = Interruption::watch();
        let options =
            Options { redis: flags::redis(self.redis.as_deref())?, ..Options::new(&self.state) };
        let pages = self.pages.open().await?;
        let (Submission { plan, mut sources, .. }, bundles) =
            interruption.unless(submit::read(&self.file)).await?;
        check_apart(&self.state, &sources)?;
        sources.push(self.file);
        let harmless = flags::runs_no_stranger(&plan);
        let local =
            Local { options, sandbox: &self.sandbox, slots: self.slots, harmless, hidden: sources };
        play_out(local, &plan, bundles, true, pages, interruption).await
    }
}

/// Plays the plan to its end, and prints the standings. `kept` says that the state folder stays.
pub async fn play_out(
    mut local: Local<'_>,
    plan: &Plan,
    bundles: Scratch,
    kept: bool,
    pages: Option<Pages>,
    mut interruption: Interruption,
) -> Outcome {
    local.options.only = Some(plan.name.clone());
    local.hidden.push(bundles.path().into());
    let shown_redis = local.options.redis.as_ref().map(ToString::to_string);
    local
        .run(async |cluster, start| {
            let reply = interruption.unless(cluster.submit(plan, bundles.path())).await?;
            if reply.progress.as_ref().is_some_and(|progress| progress.state == state::PAUSED) {
                let name = TournamentName { name: plan.name.clone() };
                cluster.leader().await?.admin().resume(name).await?;
            }
            let site = match pages {
                Some(pages) => Some(pages.serve(cluster, &plan.name).await?),
                None => None,
            };
            // Only now, since a tournament that was refused must be left as it is.
            start.notify_one();
            drop(bundles);
            if let Some(progress) = reply.progress.filter(|_| reply.resumed) {
                output::note(format!(
                    "resuming with {} of {} games played",
                    progress.games_played, progress.games
                ));
            }
            let followed = interruption.unless(progress::follow(cluster, &plan.name, true)).await;
            followed.map_err(|failure| match kept {
                true => failure.help(format!(
                    "the results so far are kept; resume with: {}",
                    own_command(shown_redis)
                )),
                false => failure,
            })?;
            standings::print(cluster, &plan.name).await?;
            if let Some(site) = site {
                site.bid_farewell().await;
            }
            Ok(())
        })
        .await
}

/// This command line, but with Redis's address as it may be shown.
fn own_command(redis: Option<String>) -> String {
    let mut words: Vec<String> =
        std::env::args_os().map(|word| word.to_string_lossy().into()).collect();
    let flag = words.iter().position(|word| word == "--redis" || word.starts_with("--redis="));
    if let Some((at, url)) = flag.zip(redis) {
        let given = at..=at + usize::from(words[at] == "--redis");
        words.splice(given, ["--redis".into(), url]);
    }
    shlex::try_join(words.iter().map(String::as_str)).expect("arguments hold no NUL")
}

/// A state folder among the entries would be taken for one of them, or change one, next time.
fn check_apart(state: &Path, sources: &[PathBuf]) -> Outcome {
    for source in sources {
        if flags::is_within(state, source)? {
            let cause =
                format!("the state folder {} is inside {}", state.display(), source.display());
            return Err(Failure::usage(cause).help("choose one outside the entries"));
        }
    }
    Ok(())
}
