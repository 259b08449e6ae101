//! Who may call what.

use std::net::SocketAddr;

use shiai_proto::Token;
use tokio::net::TcpListener;
use tonic::service::Interceptor;
use tonic::{Request, Status};

use crate::Error;

/// How a listener protects itself.
#[derive(Clone, Default)]
pub struct Access {
    pub tokens: Option<Tokens>,
    pub tls: Option<Tls>,
}

#[derive(Clone)]
pub struct Tokens {
    pub worker: Token,
    pub admin: Token,
}

/// Both in PEM.
#[derive(Clone)]
pub struct Tls {
    pub certificate: String,
    pub key: String,
}

/// A bound socket that is safe to serve on.
pub struct Listener {
    pub(super) socket: TcpListener,
    pub(super) access: Access,
}

impl Listener {
    /// Refuses to let other hosts in without tokens.
    pub async fn bind(address: &str, access: Access) -> Result<Self, Error> {
        let unusable = |cause: &dyn std::fmt::Display| {
            Error::Usage(format!(
                "cannot listen on {address:?}: {cause}\n  help: write it like 127.0.0.1:7117"
            ))
        };
        let found = tokio::net::lookup_host(address).await.map_err(|error| unusable(&error))?;
        let addresses: Vec<SocketAddr> = found.collect();
        let is_open = addresses.iter().any(|address| !address.ip().to_canonical().is_loopback());
        match &access.tokens {
            None if is_open => {
                return Err(Error::Usage(format!(
                    "{address} can be reached from other hosts, and there are no tokens\n  \
                     help: workers get everyone's code and decide results, so pass \
                     --worker-token-file and --admin-token-file, or listen on 127.0.0.1"
                )));
            }
            Some(Tokens { worker, admin }) if worker == admin => {
                return Err(Error::Usage(
                    "the worker token and the admin token must differ".into(),
                ));
            }
            _ => {}
        }
        let socket = TcpListener::bind(&*addresses).await;
        let socket =
            socket.map_err(|error| Error::Fatal(format!("cannot listen on {address}: {error}")))?;
        Ok(Self { socket, access })
    }

    /// With the port that the system chose for port 0.
    pub fn address(&self) -> SocketAddr {
        self.socket.local_addr().expect("a bound socket has an address")
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Caller {
    Worker,
    Admin,
    Either,
}

/// Guards one service.
#[derive(Clone)]
pub(super) struct Gate(pub(super) Option<Tokens>, pub(super) Caller);

impl Interceptor for Gate {
    fn call(&mut self, request: Request<()>) -> Result<Request<()>, Status> {
        let Self(Some(tokens), wanted) = self else { return Ok(request) };
        let [worker, admin] =
            [&tokens.worker, &tokens.admin].map(|token| token.is_in(request.metadata()));
        match wanted {
            _ if !worker && !admin => Err(Status::unauthenticated("the token is missing or wrong")),
            Caller::Admin if !admin => {
                Err(Status::permission_denied("this needs the admin token, not the workers'"))
            }
            Caller::Worker if !worker => {
                Err(Status::permission_denied("this needs the worker token, not the admin's"))
            }
            _ => Ok(request),
        }
    }
}
