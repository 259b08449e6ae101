//! A connection to whichever coordinator leads.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use shiai_proto::v1::{ClusterStatus, StatusRequest};
use shiai_proto::{Connection, Dialer};
use tokio::sync::watch;

use crate::Error;

pub(crate) struct Leader {
    connection: watch::Sender<Connection>,
    candidates: Vec<Dialer>,
    tries: AtomicUsize,
    /// The last question got no status. It is set beforehand, since the asker may give up.
    lost: AtomicBool,
}

impl Leader {
    pub(crate) fn new(connection: Connection, candidates: Vec<Dialer>) -> Self {
        let connection = watch::Sender::new(connection);
        Self { connection, candidates, tries: 0.into(), lost: false.into() }
    }

    pub(crate) fn connection(&self) -> Connection {
        self.connection.borrow().clone()
    }

    /// After a failure, each call tries the next candidate.
    pub(crate) async fn status(&self, name: &str) -> Result<ClusterStatus, Error> {
        if self.lost.swap(true, Relaxed) && !self.candidates.is_empty() {
            let next = self.tries.fetch_add(1, Relaxed) % self.candidates.len();
            self.connection.send_replace(self.candidates[next].dial().await?);
        }
        let request = StatusRequest { name: name.into() };
        let status = self.connection().admin().get_status(request).await?.into_inner();
        self.lost.store(false, Relaxed);
        Ok(status)
    }
}
