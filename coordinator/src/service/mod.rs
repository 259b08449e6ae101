//! The gRPC server.

mod access;
mod admin;
mod blobs;
mod journal;
mod list;
mod metrics;
mod monitor;
mod ratings;
mod workers;

use std::time::Duration;

use shiai_proto::v1::admin_server::AdminServer;
use shiai_proto::v1::blobs_server::BlobsServer;
use shiai_proto::v1::workers_server::WorkersServer;
use shiai_proto::{DESCRIPTORS, Dialer, MAX_MESSAGE_BYTES};
use shiai_tournament::Hash;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::Status;
use tonic::service::Routes;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Identity, Server, ServerTlsConfig};
use tonic_health::ServingStatus;

use crate::Error;
use crate::blobs::BlobStore;
use crate::office::{Handle, Role};
pub use access::{Access, Listener, Tls, Tokens};
use access::{Caller, Gate};

/// How often an idle peer is pinged, and how long it has to answer.
const PING: Duration = Duration::from_secs(20);

#[derive(Clone)]
pub(crate) struct Service {
    pub(crate) engine: Handle,
    pub(crate) blobs: BlobStore,
}

impl Service {
    async fn require_blobs(&self, hashes: impl IntoIterator<Item = Hash>) -> Result<(), Status> {
        match self.blobs.missing(hashes).await?.first() {
            Some(hash) => {
                Err(Status::failed_precondition(format!("the blob {hash} has not been uploaded")))
            }
            None => Ok(()),
        }
    }

    fn routes(&self, tokens: Option<&Tokens>) -> Routes {
        let gate = |caller| Gate(tokens.cloned(), caller);
        let admin = AdminServer::new(self.clone()).max_decoding_message_size(MAX_MESSAGE_BYTES);
        let blobs = BlobsServer::new(self.clone()).max_decoding_message_size(MAX_MESSAGE_BYTES);
        let workers = WorkersServer::new(self.clone()).max_decoding_message_size(MAX_MESSAGE_BYTES);
        Routes::new(InterceptedService::new(admin, gate(Caller::Admin)))
            .add_service(InterceptedService::new(blobs, gate(Caller::Either)))
            .add_service(InterceptedService::new(workers, gate(Caller::Worker)))
    }

    /// The standard services, for other people's tools. Only a leader counts as serving.
    fn add_health_and_reflection(&self, routes: Routes, tokens: Option<&Tokens>) -> Routes {
        let (reporter, health) = tonic_health::server::health_reporter();
        let mut roles = self.engine.role.clone();
        roles.mark_changed();
        tokio::spawn(async move {
            while roles.changed().await.is_ok() {
                let leads = *roles.borrow_and_update() == Role::Leader;
                let status = if leads { ServingStatus::Serving } else { ServingStatus::NotServing };
                for service in ["", "shiai.v1.Admin", "shiai.v1.Blobs", "shiai.v1.Workers"] {
                    reporter.set_service_status(service, status).await;
                }
            }
        });
        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(DESCRIPTORS)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
        };
        let gate = || Gate(tokens.cloned(), Caller::Either);
        const SOUND: &str = "the descriptors are compiled in";
        routes
            .add_service(InterceptedService::new(health, gate()))
            .add_service(InterceptedService::new(reflection().build_v1().expect(SOUND), gate()))
            .add_service(InterceptedService::new(
                reflection().build_v1alpha().expect(SOUND),
                gate(),
            ))
    }

    pub(crate) fn serve_in_memory(&self) -> Dialer {
        let (dialer, connections) = Dialer::in_memory();
        let connections = UnboundedReceiverStream::new(connections).map(Ok::<_, std::io::Error>);
        tokio::spawn(
            Server::builder().add_routes(self.routes(None)).serve_with_incoming(connections),
        );
        dialer
    }

    pub(crate) fn serve(&self, Listener { socket, access }: Listener) -> Result<(), Error> {
        let mut server = Server::builder()
            .http2_keepalive_interval(Some(PING))
            .http2_keepalive_timeout(Some(PING));
        if let Some(Tls { certificate, key }) = access.tls {
            let tls =
                ServerTlsConfig::new().identity(Identity::from_pem(certificate, key)).timeout(PING);
            server = server.tls_config(tls).map_err(|error| {
                let cause = std::error::Error::source(&error).map(ToString::to_string);
                Error::Usage(format!(
                    "the TLS certificate and key cannot be used: {}",
                    cause.unwrap_or_default()
                ))
            })?;
        } else if socket.local_addr().is_ok_and(|address| !address.ip().is_loopback()) {
            tracing::warn!("tokens and programs cross the network unencrypted; see --tls-cert");
        }
        let tokens = access.tokens.as_ref();
        let routes = self.add_health_and_reflection(self.routes(tokens), tokens);
        let connections = TcpIncoming::from(socket).with_nodelay(Some(true));
        tokio::spawn(server.add_routes(routes).serve_with_incoming(connections));
        Ok(())
    }
}
