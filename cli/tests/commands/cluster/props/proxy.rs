//! A stretch of network that can be cut.

use std::net::SocketAddr;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::tcp::{OwnedReadHalf, OwnedWriteHalf};
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::{Builder, Runtime};
use tokio::sync::watch;

use crate::rig::own_address;

/// While it is cut, nothing passes and neither end is told. What was sent meanwhile arrives when it
/// heals, as TCP would have it.
pub struct Proxy {
    pub address: SocketAddr,
    is_whole: watch::Sender<bool>,
    _runtime: Runtime,
}

impl Proxy {
    pub fn to(server: SocketAddr) -> Self {
        let runtime = Builder::new_multi_thread().worker_threads(1).enable_io().build().unwrap();
        let (address, (is_whole, state)) = (own_address(), watch::channel(true));
        let listener = runtime.block_on(TcpListener::bind(address)).unwrap();
        runtime.spawn(async move {
            while let Ok((near, _)) = listener.accept().await {
                let Ok(far) = TcpStream::connect(server).await else { continue };
                let _ = (near.set_nodelay(true), far.set_nodelay(true));
                let (near, far) = (near.into_split(), far.into_split());
                tokio::spawn(relay(near.0, far.1, state.clone()));
                tokio::spawn(relay(far.0, near.1, state.clone()));
            }
        });
        Self { address, is_whole, _runtime: runtime }
    }

    pub fn cut(&self) {
        self.is_whole.send_replace(false);
    }

    pub fn heal(&self) {
        self.is_whole.send_replace(true);
    }
}

async fn relay(mut from: OwnedReadHalf, mut to: OwnedWriteHalf, mut state: watch::Receiver<bool>) {
    let mut buffer = vec![0; 1 << 16];
    loop {
        let length = from.read(&mut buffer).await.unwrap_or(0);
        let healed = state.wait_for(|&is_whole| is_whole).await.is_ok();
        if !healed || length == 0 || to.write_all(&buffer[..length]).await.is_err() {
            return;
        }
    }
}
