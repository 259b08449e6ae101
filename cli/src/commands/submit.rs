use std::path::{Path, PathBuf};

use clap::Args;
use shiai_intake::Submission;

use super::standings;
use crate::failure::{Failure, Outcome};
use crate::flags::Connect;
use crate::output::{self, count};
use crate::past::Rounds;
use crate::progress;
use crate::scratch::Scratch;
use crate::signals::Interruption;

#[derive(Args)]
pub struct Submit {
    /// The tournament file
    file: PathBuf,
    /// Follow the tournament to its end, and print the standings
    #[arg(long)]
    wait: bool,
    #[command(flatten)]
    connect: Connect,
}

impl Submit {
    pub async fn run(self) -> Outcome {
        let (mut cluster, mut interruption) = (self.connect.cluster()?, Interruption::watch());
        let (Submission { plan, .. }, bundles) = interruption.unless(read(&self.file)).await?;
        let reply = interruption.unless(cluster.submit(&plan, bundles.path())).await?;
        drop(bundles);
        let progress = reply.progress.unwrap_or_default();
        let news = match reply.resumed {
            true => format!("{} is there already, and is {}", plan.name, progress.state),
            false => format!("{} is submitted: {}", plan.name, count(progress.games, "game")),
        };
        if !self.wait {
            return output::print(news);
        }
        output::note(news);
        let followed = interruption.unless(progress::follow(&mut cluster, &plan.name, false)).await;
        followed.map_err(|failure| {
            failure.help("the coordinator keeps the tournament; see `shiai status`")
        })?;
        interruption.unless(standings::print(&mut cluster, &plan.name)).await
    }
}

/// Reads a tournament file, and returns it with the folder of its bundles.
pub async fn read(file: &Path) -> Outcome<(Submission, Scratch)> {
    let bundles = Scratch::new()?;
    let (file, folder) = (file.to_owned(), bundles.path().to_owned());
    let reading = tokio::task::spawn_blocking(move || {
        shiai_intake::read_tournament(&file, &folder, &mut Rounds::default())
    });
    let submission = reading.await.map_err(Failure::job)??;
    submission.notices.iter().for_each(|notice| output::note(format!("note: {notice}")));
    Ok((submission, bundles))
}
