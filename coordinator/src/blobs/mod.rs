//! Where a coordinator keeps programs: in a folder, or in a bucket with a folder as its cache.
//!
//! Every blob passes through the folder, which checks it against its hash. So nothing damaged
//! reaches the bucket, and nothing that was damaged there reaches a worker.

mod aws;
mod bucket;

use std::fs::{self, File};
use std::path::Path;

use shiai_proto::BlobFolder;
use shiai_proto::v1::Chunk;
use shiai_tournament::Hash;
use tokio::task::block_in_place;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Code, Status, Streaming};

use crate::Error;
use bucket::Bucket;

#[derive(Clone)]
pub(crate) struct BlobStore {
    folder: BlobFolder,
    bucket: Option<Bucket>,
}

impl BlobStore {
    /// `place` is what the organiser gave as `--blobs`.
    pub(crate) async fn open(state: &Path, place: Option<&str>) -> Result<Self, Error> {
        let (folder, bucket) = match place {
            Some(url) if url.contains("://") => {
                (state.join("blobs"), Some(Bucket::open(url).await?))
            }
            Some(folder) => (folder.into(), None),
            None => (state.join("blobs"), None),
        };
        Ok(Self { folder: BlobFolder::open(&folder).map_err(Error::at(&folder))?, bucket })
    }

    /// Whatever the state folder itself holds.
    pub(crate) fn open_to_read(state: &Path) -> Self {
        Self { folder: BlobFolder::at(&state.join("blobs")), bucket: None }
    }

    pub(crate) fn folder(&self) -> &Path {
        self.folder.folder()
    }

    pub(crate) async fn missing(
        &self,
        hashes: impl IntoIterator<Item = Hash>,
    ) -> Result<Vec<Hash>, Status> {
        let mut hashes: Vec<Hash> = hashes.into_iter().collect();
        if let Some(bucket) = &self.bucket {
            return bucket.missing(&hashes).await;
        }
        hashes.retain(|&hash| !self.folder.contains(hash));
        Ok(hashes)
    }

    pub(crate) async fn put(&self, chunks: Streaming<Chunk>) -> Result<(), Status> {
        let hash = self.folder.receive(chunks).await?;
        let Some(bucket) = self.bucket.clone() else { return Ok(()) };
        let chunks = self.folder.send(hash)?;
        // Outlives a caller who hangs up, since parts of an abandoned upload would stay in S3.
        let upload = tokio::spawn(async move { bucket.put(hash, chunks).await });
        upload.await.map_err(|error| Status::internal(error.to_string()))?
    }

    pub(crate) async fn get(
        &self,
        hash: Hash,
    ) -> Result<ReceiverStream<Result<Chunk, Status>>, Status> {
        let path = self.folder.path(hash);
        let found = block_in_place(|| File::open(&path).and_then(Hash::of_reader));
        // Once it is gone, the bucket or a repeated submission brings a sound one.
        if found.is_ok_and(|found| found != hash) && fs::remove_file(&path).is_ok() {
            tracing::warn!("removed {}, which was damaged", path.display());
        }
        if let Some(bucket) = self.bucket.as_ref().filter(|_| !self.folder.contains(hash)) {
            self.folder.receive(bucket.get(hash).await?).await?;
        }
        self.folder.send(hash).map_err(|status| match status.code() {
            Code::NotFound => Status::not_found(format!(
                "{} in {}; submit the tournament again, and note that a leader and its standbys need the same --blobs",
                status.message(),
                self.folder().display()
            )),
            _ => status,
        })
    }
}
