//! The web pages of a command that plays a tournament itself.

use clap::Args;
use shiai_proto::Token;
use shiai_web::{Door, Feed, Site};

use crate::cluster::Cluster;
use crate::failure::Outcome;
use crate::flags::{self, ADMIN_TOKEN};
use crate::output;

/// Only this machine, and any free port.
pub const PRIVATE_ADDRESS: &str = "127.0.0.1:0";

#[derive(Args)]
#[command(next_help_heading = "Web pages")]
pub struct PageFlags {
    /// Serve the leaderboard and the replays here [default: a free port on 127.0.0.1]
    #[arg(long, value_name = "ADDR")]
    web: Option<String>,
    /// Serve no pages
    #[arg(long, conflicts_with = "web")]
    no_web: bool,
}

/// An address that is bound, and not yet served.
pub struct Pages(Door, Option<Token>);

impl PageFlags {
    /// Before any work, so that a wrong address costs nothing.
    pub async fn open(&self) -> Outcome<Option<Pages>> {
        if self.no_web {
            return Ok(None);
        }
        let token = flags::token(None, ADMIN_TOKEN)?;
        match Door::open(self.web.as_deref().unwrap_or(PRIVATE_ADDRESS)).await {
            Ok(door) => Ok(Some(Pages(door, token))),
            // Pages that nobody asked for must not stop a tournament on a host without a network.
            Err(error) if self.web.is_none() => {
                tracing::warn!("{error}");
                Ok(None)
            }
            Err(error) => Err(error.into()),
        }
    }
}

impl Pages {
    pub async fn serve(self, cluster: &mut Cluster, name: &str) -> Outcome<Site> {
        let Self(door, token) = self;
        let (site, url) = (
            Site::new(Feed::coordinator(cluster.leader().await?, Vec::new(), name, true), token),
            door.url(),
        );
        site.serve(door).await;
        output::note(format!("watch at {url}"));
        Ok(site)
    }
}
