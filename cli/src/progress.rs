//! Follows tournaments to their end, with a bar on a terminal and a line now and then elsewhere.

use std::io::IsTerminal;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use shiai_proto::state;
use shiai_proto::v1::{BuildsRequest, ClusterStatus, Progress};

use crate::cluster::Cluster;
use crate::failure::{Failure, Outcome};
use crate::output::{self, count};

/// Whatever else goes to standard error suspends these.
pub static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

const POLL: Duration = Duration::from_millis(100);
const LINE_EVERY: Duration = Duration::from_secs(10);

struct Meter {
    bar: ProgressBar,
    /// The moment from which the rate is counted, and the games played before it.
    base: Option<(Instant, u64)>,
    printed: Instant,
}

impl Meter {
    fn new() -> Self {
        let style =
            ProgressStyle::with_template("{bar:24} {wide_msg}").expect("the template is sound");
        let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
        Self { bar: BARS.add(bar), base: None, printed: Instant::now() }
    }

    /// Shows the sum of the status's tournaments, and waits until it is time to ask again.
    async fn show(&mut self, status: &ClusterStatus) {
        let sum = |part: fn(&Progress) -> u64| status.tournaments.iter().map(part).sum::<u64>();
        let (played, games, builds) =
            (sum(|t| t.games_played), sum(|t| t.games), sum(|t| t.builds_left.into()));
        let mut text = match &status.tournaments[..] {
            _ if builds > 0 => format!("{} left", count(builds, "build")),
            [one] => {
                format!("sections {}/{}, games {played}/{games}", one.sections_played, one.sections)
            }
            _ => format!("games {played}/{games}"),
        };
        self.base = self.base.or(Some((Instant::now(), played))).filter(|_| builds == 0);
        let ready = status.workers.iter().any(|worker| worker.state == "ready");
        if let Some(held_up) = status.tournaments.iter().find(|one| !one.reason.is_empty()) {
            text += &format!(", held up: {}", held_up.reason);
        } else if !ready {
            text += &match status.workers.iter().find(|worker| !worker.reason.is_empty()) {
                Some(benched) => format!(", {} is benched: {}", benched.name, benched.reason),
                None => ", waiting for a worker".into(),
            };
        } else if let Some((since, before)) = self.base.filter(|&(_, before)| played > before) {
            let rate = (played - before) as f64 / since.elapsed().as_secs_f64();
            let left = HumanDuration(Duration::from_secs_f64((games - played) as f64 / rate));
            text += &format!(", {rate:.1} games/s, {left} left");
        }
        self.bar.set_length(games);
        self.bar.set_position(played);
        self.bar.set_message(shiai_intake::escape(&text));
        if !std::io::stderr().is_terminal() && self.printed.elapsed() >= LINE_EVERY {
            self.printed = Instant::now();
            output::note(text);
        }
        tokio::time::sleep(POLL).await;
    }
}

/// Returns once the tournament has finished, and names the entrants that cannot play as soon as
/// that is known. Where nobody else can help, `alone`, one that is held up is a failure.
pub async fn follow(cluster: &mut Cluster, name: &str, alone: bool) -> Outcome {
    cluster.be_patient();
    watch(cluster, name, &[], alone).await
}

/// Returns once all of these have finished. The first speaks for the builds of all.
pub async fn follow_all(cluster: &mut Cluster, names: &[String], alone: bool) -> Outcome {
    watch(cluster, "", names, alone).await
}

/// Follows what [`Cluster::status`] gives for `name`, or `only` some of it.
async fn watch(cluster: &mut Cluster, name: &str, only: &[String], alone: bool) -> Outcome {
    let (mut meter, mut built) = (Meter::new(), false);
    loop {
        let mut status = cluster.status(name).await?;
        status.tournaments.retain(|one| only.is_empty() || only.contains(&one.name));
        require_all(only, &status.tournaments)?;
        let first = status.tournaments.first().filter(|first| first.builds_left == 0);
        if let Some(first) = first.filter(|_| !std::mem::replace(&mut built, true)) {
            name_failed_builds(cluster, &first.name).await?;
        }
        status.tournaments.iter().try_for_each(|one| require_hope(one, alone))?;
        if status.tournaments.iter().all(|one| one.state == state::FINISHED) {
            return Ok(());
        }
        meter.show(&status).await;
    }
}

/// One that is cancelled and deleted between two looks must not pass for finished.
fn require_all(names: &[String], found: &[Progress]) -> Outcome {
    match names.iter().find(|&name| found.iter().all(|one| one.name != *name)) {
        Some(name) => Err(Failure::job(format!("the tournament {name:?} was deleted"))),
        None => Ok(()),
    }
}

fn require_hope(Progress { name, state, reason, .. }: &Progress, alone: bool) -> Outcome {
    let gave_up = state == state::PAUSED && reason != state::ON_REQUEST;
    if state == state::CANCELLED {
        Err(Failure::job(format!("the tournament {name:?} was cancelled")))
    } else if gave_up || (alone && !reason.is_empty()) {
        Err(Failure::job(format!("the tournament {name:?} cannot go on: {reason}")))
    } else {
        Ok(())
    }
}

async fn name_failed_builds(cluster: &mut Cluster, name: &str) -> Outcome {
    let request = BuildsRequest { name: name.into(), ..BuildsRequest::default() };
    for build in cluster.builds(request).await?.iter().filter(|build| build.state == "failed") {
        output::note(format!("warning: {} plays as build-failed: {}", build.entrant, build.reason));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tournament_that_has_vanished_is_a_failure() {
        let names = ["a", "b"].map(String::from);
        let found = names.clone().map(|name| Progress { name, ..Progress::default() });
        assert!(require_all(&names, &found).is_ok());
        let failure = require_all(&names, &found[..1]).err().map(Failure::into_message);
        assert_eq!(failure.as_deref(), Some("the tournament \"b\" was deleted"));
    }
}
