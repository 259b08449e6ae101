//! Calls that no command makes.

use shiai_proto::v1::{Chunk, GetRequest};
use shiai_proto::{Connection, Dialer};
use shiai_tournament::Hash;
use tonic::Status;

pub async fn connect(url: &str) -> Connection {
    Dialer::new(url, None, None).unwrap().dial().await.unwrap()
}

/// Announces `hash` and `size`, whether or not `data` has them.
pub async fn upload(to: &Connection, hash: Hash, size: u64, data: &[u8]) -> Result<(), Status> {
    let mut chunks = vec![Chunk { hash: hash.into(), size, data: Vec::new() }];
    chunks.extend(data.chunks(1 << 20).map(|data| Chunk { data: data.into(), ..Chunk::default() }));
    to.blobs().put(tokio_stream::iter(chunks)).await.map(drop)
}

pub async fn download(from: &Connection, hash: Hash) -> Result<Vec<u8>, Status> {
    let mut chunks = from.blobs().get(GetRequest { hash: hash.into() }).await?.into_inner();
    let mut data = Vec::new();
    while let Some(chunk) = chunks.message().await? {
        data.extend(chunk.data);
    }
    Ok(data)
}
