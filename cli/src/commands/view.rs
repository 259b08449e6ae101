use std::path::PathBuf;

use clap::Args;
use shiai_web::{Door, Feed, Site};

use crate::failure::{Failure, Outcome};
use crate::flags::{self, ADMIN_TOKEN, Credentials};
use crate::output::{self, count};
use crate::pages::PRIVATE_ADDRESS;
use crate::past::{Past, Whence};
use crate::signals::{self, Interruption};

#[derive(Args)]
#[command(mut_args = Whence::or_game)]
pub struct View {
    #[command(flatten)]
    whence: Whence,
    /// Serve the pages here [default: a free port on 127.0.0.1]
    #[arg(long, value_name = "ADDR")]
    web: Option<String>,
    /// Write the public pages to this folder instead, for any web server
    #[arg(long, value_name = "DIR", conflicts_with = "web")]
    out: Option<PathBuf>,
    #[command(flatten)]
    credentials: Credentials,
}

impl View {
    pub async fn run(self) -> Outcome {
        // It holds a state folder open for as long as the pages read from it.
        let mut past = None;
        let feed = match self.whence.log().transpose()? {
            Some(log) => {
                shiai_rules::replay(&log.record)
                    .map_err(|error| Failure::job(format!("the game does not replay: {error}")))?;
                Feed::game(log)
            }
            None => match past.insert(self.whence.open(&self.credentials).await?) {
                Past::Archived(_, archive) => Feed::archive(archive)?,
                Past::Kept(cluster, name) => {
                    let (candidates, live) =
                        (cluster.dialers().to_vec(), !self.whence.from.is_dir());
                    Feed::coordinator(cluster.leader().await?, candidates, name, live)
                }
            },
        };
        let site =
            Site::new(feed, flags::token(self.credentials.token_file.as_deref(), ADMIN_TOKEN)?);
        if let Some(folder) = &self.out {
            let files =
                Interruption::watch().unless(async { Ok(site.write(folder).await?) }).await?;
            return output::print(format!(
                "{}: {}, to be served by any web server",
                folder.display(),
                count(files, "file")
            ));
        }
        let (stopped, door) = (
            signals::interrupted(1),
            Door::open(self.web.as_deref().unwrap_or(PRIVATE_ADDRESS)).await?,
        );
        let url = door.url();
        site.look().await?;
        site.serve(door).await;
        output::note(format!("watch at {url}\nCtrl-C stops"));
        stopped.await;
        Ok(())
    }
}
