//! A folder of content-addressed files, and their transfer in chunks.

use std::fs::{self, DirBuilder, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use shiai_tournament::{Hash, Hasher};
use tempfile::NamedTempFile;
use tokio::sync::mpsc;
use tokio::task::{block_in_place, spawn_blocking};
use tokio_stream::wrappers::ReceiverStream;
use tokio_stream::{Stream, StreamExt};
use tonic::Status;

use crate::v1::{Chunk, GetRequest, Hashes};
use crate::{Connection, describe};

/// The largest blob, which holds the largest entry with the most that a build may add.
pub const MAX_BLOB_BYTES: u64 = 2 << 30;

const CHUNK_BYTES: u64 = 256 << 10;
const UNFINISHED: &str = ".unfinished-";

/// Holds each blob in a file named after its hash. A file appears whole or not at all.
#[derive(Clone, Debug)]
pub struct BlobFolder(PathBuf);

pub fn parse_hash(text: &str) -> Result<Hash, Status> {
    text.parse::<Hash>().map_err(|error| Status::invalid_argument(error.to_string()))
}

impl BlobFolder {
    /// Creates the folder for its owner alone, as it holds everyone's code, and removes what
    /// transfers that broke off long ago have left.
    pub fn open(folder: &Path) -> io::Result<Self> {
        const DAY: Duration = Duration::from_secs(24 * 3600);
        DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
        for entry in fs::read_dir(folder)?.flatten() {
            let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
            if entry.file_name().to_string_lossy().starts_with(UNFINISHED) && age() > Some(DAY) {
                // Another process may have been quicker.
                let _ = fs::remove_file(entry.path());
            }
        }
        Ok(Self(folder.into()))
    }

    /// A folder that is only to be read, and need not exist.
    pub fn at(folder: &Path) -> Self {
        Self(folder.into())
    }

    pub fn folder(&self) -> &Path {
        &self.0
    }

    pub fn path(&self, hash: Hash) -> PathBuf {
        self.0.join(hash.to_string())
    }

    pub fn contains(&self, hash: Hash) -> bool {
        self.path(hash).is_file()
    }

    /// A file to fill, and then to pass to [`BlobFolder::keep`].
    pub fn unfinished(&self) -> io::Result<NamedTempFile> {
        NamedTempFile::with_prefix_in(UNFINISHED, &self.0)
    }

    /// Returns once the blob would survive a power cut.
    pub fn keep(&self, file: NamedTempFile, hash: Hash) -> io::Result<()> {
        file.as_file().sync_all()?;
        file.persist(self.path(hash))?;
        File::open(&self.0)?.sync_all()
    }

    /// Stores the blob that `chunks` make up, if it is the one that they announce.
    pub async fn receive(
        &self,
        mut chunks: impl Stream<Item = Result<Chunk, Status>> + Unpin,
    ) -> Result<Hash, Status> {
        let unwritable = |error: io::Error| {
            Status::resource_exhausted(format!("cannot write to {}: {error}", self.0.display()))
        };
        let mut next = chunks.next().await.transpose().map_err(describe)?;
        let first =
            next.as_ref().ok_or_else(|| Status::invalid_argument("the blob has no chunk"))?;
        let (hash, mut left) = (parse_hash(&first.hash)?, first.size);
        if left > MAX_BLOB_BYTES {
            let cause = format!("a blob of {left} bytes is over the limit of {MAX_BLOB_BYTES}");
            return Err(Status::out_of_range(cause));
        }
        let (mut file, mut hasher) = (self.unfinished().map_err(unwritable)?, Hasher::default());
        while let Some(chunk) = next {
            let surplus = || Status::out_of_range("the blob is longer than announced");
            left = left.checked_sub(chunk.data.len() as u64).ok_or_else(surplus)?;
            hasher.update(&chunk.data);
            block_in_place(|| file.as_file_mut().write_all(&chunk.data)).map_err(unwritable)?;
            next = chunks.next().await.transpose().map_err(describe)?;
        }
        if hasher.finish() != hash {
            return Err(Status::data_loss(format!("the blob {hash} does not match its hash")));
        }
        block_in_place(|| self.keep(file, hash)).map_err(unwritable)?;
        Ok(hash)
    }

    /// Reads a blob no faster than the chunks are taken.
    pub fn send(&self, hash: Hash) -> Result<ReceiverStream<Result<Chunk, Status>>, Status> {
        let unreadable = move |error: io::Error| match error.kind() {
            io::ErrorKind::NotFound => Status::not_found(format!("the blob {hash} is not stored")),
            _ => Status::data_loss(format!("cannot read the blob {hash}: {error}")),
        };
        let file = File::open(self.path(hash)).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        let (sender, chunks) = mpsc::channel(2);
        spawn_blocking(move || {
            let mut chunk = Chunk { hash: hash.to_string(), size, data: Vec::new() };
            loop {
                let read = (&file).take(CHUNK_BYTES).read_to_end(&mut chunk.data);
                let last = !matches!(read, Ok(length) if length as u64 == CHUNK_BYTES);
                let item = read.map(|_| std::mem::take(&mut chunk)).map_err(unreadable);
                if sender.blocking_send(item).is_err() || last {
                    return;
                }
            }
        });
        Ok(ReceiverStream::new(chunks))
    }

    pub async fn download(&self, from: &Connection, hash: Hash) -> Result<(), Status> {
        let chunks = from.blobs().get(GetRequest { hash: hash.to_string() }).await;
        match self.receive(chunks.map_err(describe)?.into_inner()).await? {
            received if received == hash => Ok(()),
            other => Err(Status::data_loss(format!("asked for the blob {hash}, and got {other}"))),
        }
    }

    /// Uploads those of the blobs that the coordinator lacks.
    pub async fn upload(
        &self,
        to: &Connection,
        hashes: impl IntoIterator<Item = Hash>,
    ) -> Result<(), Status> {
        let hashes = hashes.into_iter().map(String::from).collect();
        let missing = to.blobs().find_missing(Hashes { hashes }).await.map_err(describe)?;
        for hash in missing.into_inner().hashes {
            // A failed read ends the stream early, which the coordinator reports as a mismatch.
            let chunks = self.send(parse_hash(&hash)?)?.map_while(Result::ok);
            to.blobs().put(chunks).await.map_err(describe)?;
        }
        Ok(())
    }
}
