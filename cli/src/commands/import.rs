use std::path::PathBuf;

use clap::Args;
use shiai_archive::{Archive, by_the_rules, verify};
use shiai_coordinator::Coordinator;

use crate::cluster::Cluster;
use crate::failure::{Failure, Outcome};
use crate::output::{self, count};
use crate::past::{Past, open_archive};
use crate::scratch::Scratch;
use crate::signals::Interruption;
use crate::venue::{Destination, Transfer};

#[derive(Args)]
pub struct Import {
    /// As `shiai export` wrote it
    archive: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

impl Import {
    pub async fn run(self) -> Outcome {
        let mut archive = open_archive(&self.archive)?;
        let name = self.destination.name.clone().unwrap_or_else(|| archive.manifest().name.clone());
        let options = self.destination.options(Some(&name))?;
        // Before anything is stored. The coordinator checks it too, but never sees the manifest.
        let digest = verify(&mut archive, None, &mut by_the_rules)?.digest();

        let (mut interruption, scratch) = (Interruption::watch(), Scratch::new()?);
        let past = &mut Past::Archived(self.archive.clone(), Archive::open(&self.archive)?.into());
        let transfer = Transfer {
            archive,
            name: Some(name.clone()),
            past,
            staging: &scratch.blobs(),
            play: false,
        };
        let send = async |mut cluster: Cluster| {
            let reply = interruption.unless(transfer.to(&mut cluster)).await?;
            Outcome::Ok((reply, cluster.standings(&name).await?.digest))
        };
        let (reply, stored) = match options {
            None => send(self.destination.connect.cluster()?).await?,
            Some(options) => {
                let coordinator = Coordinator::start(options).await?;
                let sent = send(Cluster::new(vec![coordinator.dialer()])).await;
                coordinator.stop().await?;
                sent?
            }
        };
        if stored != digest.to_string() {
            let cause = format!("{name} is there already with other results, and is left as it is");
            return Err(Failure::usage(cause).help("import under another name with --as"));
        }
        let progress = reply.progress.unwrap_or_default();
        let (news, games) = (
            if reply.resumed { "there already" } else { "imported" },
            count(progress.games_played, "game"),
        );
        output::print(format!("{name} is {news}: {}, {games}\ndigest {digest}", progress.state))
    }
}
