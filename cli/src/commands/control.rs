use clap::Args;
use shiai_proto::v1::{TournamentName, WorkerName};

use crate::failure::{Failure, Outcome};
use crate::flags::Connect;
use crate::output::{self, count};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Pause,
    Resume,
    Cancel,
    Delete,
}

#[derive(Args)]
pub struct Target {
    /// The tournament; pause and resume need none where there is only one
    #[arg(default_value = "", hide_default_value = true)]
    name: String,
    #[command(flatten)]
    connect: Connect,
}

impl Target {
    pub async fn run(self, action: Action) -> Outcome {
        if self.name.is_empty() && matches!(action, Action::Cancel | Action::Delete) {
            return Err(Failure::usage("this cannot be undone, so the tournament must be named"));
        }
        let (mut admin, name) =
            (self.connect.cluster()?.leader().await?.admin(), TournamentName { name: self.name });
        let progress = match action {
            Action::Pause => admin.pause(name).await,
            Action::Resume => admin.resume(name).await,
            Action::Cancel => admin.cancel(name).await,
            Action::Delete => admin.delete(name).await,
        };
        let progress = progress?.into_inner();
        let state = if action == Action::Delete { "deleted" } else { &progress.state };
        let games = count(progress.games, "game");
        output::print(format!(
            "{} is {state}, with {} of {games} played",
            progress.name, progress.games_played
        ))
    }
}

#[derive(Args)]
pub struct Drain {
    /// Its name, as `shiai status` gives it
    worker: String,
    #[command(flatten)]
    connect: Connect,
}

impl Drain {
    pub async fn run(self) -> Outcome {
        let mut admin = self.connect.cluster()?.leader().await?.admin();
        let worker = admin.drain_worker(WorkerName { name: self.worker }).await?.into_inner();
        output::print(format!(
            "{} is draining, with {} to finish",
            worker.name,
            count(worker.busy_slots, "job")
        ))
    }
}
