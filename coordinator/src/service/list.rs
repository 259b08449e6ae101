//! Answers that are streamed.

use tokio::sync::mpsc::{self, Sender};
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Response, Status};

pub(super) type List<T> = ReceiverStream<Result<T, Status>>;

pub(super) fn damaged(error: impl std::fmt::Display) -> Status {
    Status::data_loss(format!("a stored record is damaged: {error}"))
}

/// Takes the lines of a list no faster than its reader does.
pub(super) struct Lines<T>(Sender<Result<T, Status>>);

impl<T> Lines<T> {
    pub(super) async fn send(&self, line: T) -> Result<(), Status> {
        self.0.send(Ok(line)).await.map_err(|_| Status::cancelled("the reader has gone"))
    }
}

pub(super) fn list<T, F>(write: impl FnOnce(Lines<T>) -> F) -> Result<Response<List<T>>, Status>
where
    T: Send + 'static,
    F: Future<Output = Result<(), Status>> + Send + 'static,
{
    let (sender, lines) = mpsc::channel(64);
    let writing = write(Lines(sender.clone()));
    tokio::spawn(async move {
        if let Err(status) = writing.await {
            let _ = sender.send(Err(status)).await;
        }
    });
    Ok(Response::new(ReceiverStream::new(lines)))
}
