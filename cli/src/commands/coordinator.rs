use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use shiai_coordinator::{Access, Coordinator, Listener, Options, Tls, Tokens};
use shiai_intake::read_text;
use shiai_web::{Door, Feed, Site};

use crate::failure::{Failure, Outcome};
use crate::flags::{self, ADMIN_TOKEN, WORKER_TOKEN};
use crate::signals;

#[derive(Args)]
pub struct Serve {
    /// Where to serve gRPC; anything but loopback needs both tokens
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:7117")]
    listen: String,
    /// Where programs are kept, and without Redis the results
    #[arg(long, value_name = "DIR")]
    state: PathBuf,
    /// Keep the journals, the queues and the leaderboards in this Redis
    #[arg(long, value_name = "URL", env = "SHIAI_REDIS", hide_env_values = true)]
    redis: Option<String>,
    /// Keep programs in this folder or in s3://BUCKET/PREFIX, where a standby finds them too
    #[arg(long, value_name = "PLACE")]
    blobs: Option<String>,
    /// Serve /metrics, /healthz and /readyz here, as plain HTTP
    #[arg(long, value_name = "ADDR")]
    metrics: Option<String>,
    /// Serve the leaderboard and the replays here, as plain HTTP
    #[arg(long, value_name = "ADDR")]
    web: Option<String>,
    /// Within how long a lost worker's games move on, and a standby takes over
    #[arg(long, value_name = "SECONDS", default_value_t = Options::FAILOVER_SECONDS)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=3600))]
    failover: u64,
    /// The file with the workers' token, instead of SHIAI_WORKER_TOKEN
    #[arg(long, value_name = "FILE", help_heading = "Access")]
    worker_token_file: Option<PathBuf>,
    /// The file with the organisers' token, instead of SHIAI_ADMIN_TOKEN
    #[arg(long, value_name = "FILE", help_heading = "Access")]
    admin_token_file: Option<PathBuf>,
    /// Serve TLS with this PEM certificate chain
    #[arg(long, value_name = "FILE", requires = "tls_key", help_heading = "Access")]
    tls_cert: Option<PathBuf>,
    /// The certificate's PEM key
    #[arg(long, value_name = "FILE", requires = "tls_cert", help_heading = "Access")]
    tls_key: Option<PathBuf>,
}

impl Serve {
    pub async fn run(self) -> Outcome {
        let (mut stopped, access) = (Box::pin(signals::interrupted(1)), self.access()?);
        let scheme = if access.tls.is_some() { "https" } else { "http" };
        let options = Options {
            redis: flags::redis(self.redis.as_deref())?,
            blobs: self.blobs,
            failover: Duration::from_secs(self.failover),
            ..Options::new(&self.state)
        };
        let admin = access.tokens.as_ref().map(|tokens| tokens.admin.clone());
        let door = match &self.web {
            Some(address) => Some(Door::open(address).await?),
            None => None,
        };
        let listener = Listener::bind(&self.listen, access.clone()).await?;
        let metrics = match &self.metrics {
            Some(address) => Some(Listener::bind(address, access).await?),
            None => None,
        };
        let address = listener.address();
        let mut coordinator = tokio::select! {
            started = Coordinator::start(options) => started?,
            () = &mut stopped => return Ok(()),
        };
        let outcome = async {
            coordinator.serve(listener)?;
            if let Some(metrics) = metrics {
                tracing::info!("metrics at http://{}/metrics", metrics.address());
                coordinator.serve_metrics(metrics);
            }
            if let Some(door) = door {
                let (feed, url) = (
                    Feed::coordinator(coordinator.dialer().dial().await?, Vec::new(), "", true),
                    door.url(),
                );
                Site::new(feed, admin).serve(door).await;
                tracing::info!("pages at {url}");
            }
            tracing::info!("listening on {scheme}://{address}");
            tokio::select! {
                () = stopped => Ok(()),
                error = coordinator.failure() => Err(Failure::from(error)),
            }
        };
        let outcome = outcome.await;
        outcome.and(coordinator.stop().await.map_err(Failure::from))
    }

    fn access(&self) -> Outcome<Access> {
        let worker = flags::token(self.worker_token_file.as_deref(), WORKER_TOKEN)?;
        let tokens = match (worker, flags::token(self.admin_token_file.as_deref(), ADMIN_TOKEN)?) {
            (Some(worker), Some(admin)) => Some(Tokens { worker, admin }),
            (None, None) => None,
            _ => {
                let help = format!(
                    "give both: --worker-token-file or {WORKER_TOKEN}, and --admin-token-file or {ADMIN_TOKEN}"
                );
                return Err(Failure::usage("there is only one of the two tokens").help(help));
            }
        };
        let tls = match (&self.tls_cert, &self.tls_key) {
            (Some(certificate), Some(key)) => {
                Some(Tls { certificate: read_text(certificate)?, key: read_text(key)? })
            }
            _ => None,
        };
        Ok(Access { tokens, tls })
    }
}
