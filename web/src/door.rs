//! A listener for the public, who must not use up the descriptors that games and workers need.

use std::io;
use std::net::SocketAddr;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use axum::serve::Listener;
use nix::sys::resource::{Resource, getrlimit, setrlimit};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, Sleep, sleep};

use crate::Error;

const MAX_CONNECTIONS: u64 = 8192;
/// A connection that has taken nothing for this long is closed. Event streams never idle so long.
const IDLE: Duration = Duration::from_secs(60);

pub struct Door {
    socket: TcpListener,
    room: Arc<Semaphore>,
}

impl Door {
    pub async fn open(address: &str) -> Result<Self, Error> {
        let found = tokio::net::lookup_host(address).await.map_err(|error| {
            Error::Usage(format!("cannot serve the pages on {address:?}: {error}\n  help: write it like 127.0.0.1:8080"))
        })?;
        let socket = TcpListener::bind(&*found.collect::<Vec<_>>()).await;
        let socket = socket.map_err(|error| {
            Error::Failed(format!("cannot serve the pages on {address}: {error}"))
        })?;
        Ok(Self {
            socket,
            room: Arc::new(Semaphore::new((descriptors() / 2).min(MAX_CONNECTIONS) as usize)),
        })
    }

    /// Where a browser finds it.
    pub fn url(&self) -> String {
        let address = self.socket.local_addr().expect("a bound socket has an address");
        if address.ip().is_unspecified() {
            format!("http://localhost:{}/", address.port())
        } else {
            format!("http://{address}/")
        }
    }
}

/// How many this process may open, after asking for enough.
fn descriptors() -> u64 {
    let (soft, hard) = getrlimit(Resource::RLIMIT_NOFILE).unwrap_or((1024, 1024));
    let wanted = soft.max(hard.min(2 * MAX_CONNECTIONS));
    setrlimit(Resource::RLIMIT_NOFILE, wanted, hard).map_or(soft, |()| wanted)
}

impl Listener for Door {
    type Io = Visitor;
    type Addr = SocketAddr;

    async fn accept(&mut self) -> (Visitor, SocketAddr) {
        let place = Arc::clone(&self.room).acquire_owned().await.expect("it is never closed");
        let (stream, address) = Listener::accept(&mut self.socket).await;
        // Only latency is at stake.
        let _ = stream.set_nodelay(true);
        (Visitor { stream, idle: Box::pin(sleep(IDLE)), _place: place }, address)
    }

    fn local_addr(&self) -> io::Result<SocketAddr> {
        self.socket.local_addr()
    }
}

pub struct Visitor {
    stream: TcpStream,
    idle: Pin<Box<Sleep>>,
    _place: OwnedSemaphorePermit,
}

impl Visitor {
    fn unless_idle<T>(
        &mut self,
        context: &mut Context<'_>,
        poll: Poll<io::Result<T>>,
    ) -> Poll<io::Result<T>> {
        match self.idle.as_mut().poll(context) {
            Poll::Ready(()) => Poll::Ready(Err(io::ErrorKind::TimedOut.into())),
            Poll::Pending => poll,
        }
    }
}

impl AsyncRead for Visitor {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let poll = Pin::new(&mut self.stream).poll_read(context, buffer);
        self.unless_idle(context, poll)
    }
}

impl AsyncWrite for Visitor {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let poll = Pin::new(&mut self.stream).poll_write(context, bytes);
        if poll.is_ready() {
            self.idle.as_mut().reset(Instant::now() + IDLE);
        }
        self.unless_idle(context, poll)
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
