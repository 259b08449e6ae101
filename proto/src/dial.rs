//! The client's side of a connection to a coordinator.

use std::error::Error;
use std::fmt;
use std::io;
use std::time::Duration;

use hyper_util::rt::TokioIo;
use tokio::io::DuplexStream;
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint, Uri};
use tonic::{Code, Request, Status};

use crate::v1::admin_client::AdminClient;
use crate::v1::blobs_client::BlobsClient;
use crate::v1::workers_client::WorkersClient;
use crate::{MAX_MESSAGE_BYTES, Token};

/// How long a peer may leave a connection attempt or a ping unanswered.
const PATIENCE: Duration = Duration::from_secs(5);

/// The way to one coordinator.
#[derive(Clone)]
pub struct Dialer {
    endpoint: Endpoint,
    /// Takes the far end of each connection to a coordinator in this process.
    memory: Option<UnboundedSender<DuplexStream>>,
    token: Option<Token>,
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadAddress(String);

impl Dialer {
    /// `authority` is a PEM certificate to trust in place of the system's.
    pub fn new(
        url: &str,
        token: Option<Token>,
        authority: Option<&str>,
    ) -> Result<Self, BadAddress> {
        if url.contains(['@', '?']) {
            let cause = "a coordinator's address takes no user, password or options";
            return Err(BadAddress(format!("{cause}\n  help: pass a token with --token-file")));
        }
        let bad = |cause: &str| {
            BadAddress(format!("{url:?} {cause}\n  help: write it like http://127.0.0.1:7117"))
        };
        let scheme = if authority.is_some() { "https" } else { "http" };
        let whole = if url.contains("://") { url.into() } else { format!("{scheme}://{url}") };
        let uri: Uri = whole.parse().map_err(|_| bad("is not a coordinator's address"))?;
        let endpoint = Endpoint::from(uri.clone())
            .connect_timeout(PATIENCE)
            .http2_keep_alive_interval(PATIENCE)
            .keep_alive_timeout(PATIENCE);
        let tls = ClientTlsConfig::new().timeout(PATIENCE);
        let endpoint = match (uri.scheme_str(), authority) {
            (Some("http"), None) => Ok(endpoint),
            (Some("http"), Some(_)) => {
                return Err(BadAddress(format!(
                    "{url} would not be encrypted, although a certificate is given\n  \
                     help: begin it with https://"
                )));
            }
            (Some("https"), None) => endpoint.tls_config(tls.with_native_roots()),
            (Some("https"), Some(pem)) => {
                endpoint.tls_config(tls.ca_certificate(Certificate::from_pem(pem)))
            }
            _ => return Err(bad("is neither http nor https")),
        };
        let endpoint = endpoint.map_err(|error| {
            BadAddress(format!("cannot set up TLS for {url}: {}", root(&error)))
        })?;
        Ok(Self { endpoint, memory: None, token })
    }

    /// A dialer that opens no socket, and the connections that it makes.
    pub fn in_memory() -> (Self, UnboundedReceiver<DuplexStream>) {
        let (memory, incoming) = mpsc::unbounded_channel();
        let endpoint = Endpoint::from_static("http://in-process");
        (Self { endpoint, memory: Some(memory), token: None }, incoming)
    }

    pub async fn dial(&self) -> Result<Connection, Status> {
        let channel = match self.memory.clone() {
            None => self.endpoint.connect().await,
            Some(memory) => {
                let connector = tower::service_fn(move |_| {
                    let (ours, theirs) = tokio::io::duplex(1 << 16);
                    let sent = memory.send(theirs).map_err(|_| io::Error::other("it has stopped"));
                    std::future::ready(sent.map(|()| TokioIo::new(ours)))
                });
                self.endpoint.connect_with_connector(connector).await
            }
        };
        let channel = channel.map_err(|error| Status::unavailable(root(&error)))?;
        Ok(Connection(InterceptedService::new(channel, Bearer(self.token.clone()))))
    }
}

impl fmt::Display for Dialer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.endpoint.uri().to_string().trim_end_matches('/'))
    }
}

#[derive(Clone)]
pub struct Bearer(Option<Token>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(token) = &self.0 {
            token.attach(request.metadata_mut());
        }
        Ok(request)
    }
}

type Transport = InterceptedService<Channel, Bearer>;

/// One HTTP/2 connection, shared by its clones.
#[derive(Clone)]
pub struct Connection(Transport);

impl Connection {
    pub fn admin(&self) -> AdminClient<Transport> {
        AdminClient::new(self.0.clone()).max_decoding_message_size(MAX_MESSAGE_BYTES)
    }

    pub fn blobs(&self) -> BlobsClient<Transport> {
        BlobsClient::new(self.0.clone()).max_decoding_message_size(MAX_MESSAGE_BYTES)
    }

    pub fn workers(&self) -> WorkersClient<Transport> {
        WorkersClient::new(self.0.clone()).max_decoding_message_size(MAX_MESSAGE_BYTES)
    }
}

/// Gives a broken connection the code `UNAVAILABLE` and its root cause as the message. The
/// transport reports one under several codes, with messages such as "transport error".
pub fn describe(status: Status) -> Status {
    let from_transport = matches!(status.code(), Code::Unknown | Code::Cancelled)
        || status.message().starts_with("h2 protocol error");
    if status.source().is_some() {
        Status::unavailable(format!("the connection broke: {}", root(&status)))
    } else if from_transport {
        Status::unavailable(format!("the connection broke: {}", status.message()))
    } else {
        status
    }
}

fn root(error: &(dyn Error + 'static)) -> String {
    std::iter::successors(Some(error), |&error| error.source()).last().unwrap_or(error).to_string()
}
