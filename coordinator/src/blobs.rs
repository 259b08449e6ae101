//! Where a coordinator keeps programs.

use std::path::Path;

use shiai_proto::BlobFolder;
use shiai_proto::v1::Chunk;
use shiai_tournament::Hash;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Status, Streaming};

use crate::Error;

#[derive(Clone)]
pub(crate) struct BlobStore {
    folder: BlobFolder,
}

impl BlobStore {
    /// `place` is what the organiser gave as `--blobs`.
    pub(crate) fn open(state: &Path, place: Option<&str>) -> Result<Self, Error> {
        let folder = place.map_or_else(|| state.join("blobs"), Into::into);
        Ok(Self { folder: BlobFolder::open(&folder).map_err(Error::at(&folder))? })
    }

    pub(crate) fn folder(&self) -> &Path {
        self.folder.folder()
    }

    pub(crate) async fn missing(
        &self,
        hashes: impl IntoIterator<Item = Hash>,
    ) -> Result<Vec<Hash>, Status> {
        Ok(hashes.into_iter().filter(|&hash| !self.folder.contains(hash)).collect())
    }

    pub(crate) async fn put(&self, chunks: Streaming<Chunk>) -> Result<(), Status> {
        self.folder.receive(chunks).await.map(drop)
    }

    pub(crate) async fn get(
        &self,
        hash: Hash,
    ) -> Result<ReceiverStream<Result<Chunk, Status>>, Status> {
        self.folder.send(hash)
    }
}
