//! Blobs as objects in S3, each named after its hash.

use std::error::Error as Cause;
use std::sync::Arc;

use object_store::buffered::BufWriter;
use object_store::path::Path;
use object_store::{ObjectStore, ObjectStoreExt, PutPayload};
use shiai_proto::v1::Chunk;
use shiai_tournament::Hash;
use tokio::io::AsyncWriteExt;
use tokio::task::JoinSet;
use tokio_stream::{Stream, StreamExt};
use tonic::Status;

use crate::Error;

/// A larger blob goes up in parts of this size.
const PART_BYTES: usize = 8 << 20;
const PARTS_AT_ONCE: usize = 4;
const LOOKUPS_AT_ONCE: usize = 32;

#[derive(Clone)]
pub(super) struct Bucket {
    store: Arc<dyn ObjectStore>,
    prefix: Path,
    url: String,
}

impl Bucket {
    /// Fails unless the bucket is there and can be written to.
    pub(super) async fn open(url: &str) -> Result<Self, Error> {
        let bad = |cause: &str| {
            Error::Usage(format!("{url} {cause}\n  help: give a folder, or s3://BUCKET/PREFIX"))
        };
        let place = url.strip_prefix("s3://").ok_or_else(|| bad("is not in S3"))?;
        let (name, prefix) = place.split_once('/').unwrap_or((place, ""));
        if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
        {
            return Err(bad("does not begin with a bucket's name"));
        }
        let prefix = Path::parse(prefix).map_err(|_| bad("has a prefix that cannot be used"))?;
        // `reqwest` takes the process's provider. An error says that there is one already.
        #[expect(deprecated, reason = "ring has no post-quantum key exchange, but is all we link")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let store = super::aws::settings()?.with_bucket_name(name).build();
        let store = store.map_err(|error| Error::Usage(explain(url, &error)))?;
        let bucket = Self { store: Arc::new(store), prefix, url: url.into() };
        let empty = bucket.path(Hash::of(&[]));
        match bucket.store.put(&empty, PutPayload::new()).await {
            Ok(_) => Ok(bucket),
            Err(object_store::Error::NotFound { .. }) => Err(Error::Usage(format!(
                "there is no bucket {name:?}\n  help: create it, or check AWS_ENDPOINT_URL"
            ))),
            Err(error) => Err(Error::Fatal(format!(
                "{}\n  help: check the credentials, AWS_REGION and AWS_ENDPOINT_URL",
                explain(url, &error)
            ))),
        }
    }

    fn path(&self, hash: Hash) -> Path {
        self.prefix.clone().join(hash.to_string())
    }

    /// Callers try again after this code.
    fn away(&self, error: &(dyn Cause + 'static)) -> Status {
        let message = explain(&self.url, error);
        tracing::warn!("{message}");
        Status::unavailable(message)
    }

    pub(super) async fn missing(&self, hashes: &[Hash]) -> Result<Vec<Hash>, Status> {
        let mut missing = Vec::new();
        for batch in hashes.chunks(LOOKUPS_AT_ONCE) {
            let look_up = |&hash| {
                let (store, path) = (self.store.clone(), self.path(hash));
                async move { (hash, store.head(&path).await) }
            };
            for (hash, found) in batch.iter().map(look_up).collect::<JoinSet<_>>().join_all().await
            {
                match found {
                    Ok(_) => {}
                    Err(object_store::Error::NotFound { .. }) => missing.push(hash),
                    Err(error) => return Err(self.away(&error)),
                }
            }
        }
        Ok(missing)
    }

    /// The object appears whole or not at all.
    pub(super) async fn put(
        &self,
        hash: Hash,
        mut chunks: impl Stream<Item = Result<Chunk, Status>> + Unpin,
    ) -> Result<(), Status> {
        let mut object = BufWriter::with_capacity(self.store.clone(), self.path(hash), PART_BYTES)
            .with_max_concurrency(PARTS_AT_ONCE);
        while let Some(chunk) = chunks.next().await {
            let written = match chunk {
                Ok(chunk) => object.put(chunk.data.into()).await.map_err(|error| self.away(&error)),
                Err(status) => Err(status),
            };
            if written.is_err() {
                // The first failure is the one to report.
                let _ = object.abort().await;
                return written;
            }
        }
        object.shutdown().await.map_err(|error| self.away(&error))
    }

    pub(super) async fn get(
        &self,
        hash: Hash,
    ) -> Result<impl Stream<Item = Result<Chunk, Status>> + Unpin, Status> {
        let object = self.store.get(&self.path(hash)).await.map_err(|error| match error {
            object_store::Error::NotFound { .. } => {
                Status::not_found(format!("the blob {hash} is not stored in {}", self.url))
            }
            error => self.away(&error),
        })?;
        let first = Chunk { hash: hash.to_string(), size: object.meta.size, data: Vec::new() };
        let rest = object.into_stream().map(|data| match data {
            Ok(data) => Ok(Chunk { data: data.into(), ..Chunk::default() }),
            Err(error) => Err(self.away(&error)),
        });
        Ok(tokio_stream::once(Ok(first)).chain(rest))
    }
}

/// Gives the root cause. Of a server's refusal it keeps only the code and the message, since the
/// rest repeats the request, with any session token.
fn explain(url: &str, error: &(dyn Cause + 'static)) -> String {
    let root = std::iter::successors(Some(error), |&error| error.source()).last();
    let cause = root.unwrap_or(error).to_string();
    let element = |tag: &str| Some(cause.split_once(&format!("<{tag}>"))?.1.split_once('<')?.0);
    match element("Code") {
        Some(code) => format!("cannot use {url}: {code}: {}", element("Message").unwrap_or("")),
        None => format!("cannot use {url}: {cause}"),
    }
}
