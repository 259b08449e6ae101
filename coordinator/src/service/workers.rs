//! The `Workers` service.

use shiai_proto::v1::from_worker::Message;
use shiai_proto::v1::report::Outcome;
use shiai_proto::v1::workers_server::Workers;
use shiai_proto::v1::{FromWorker, Report, ToWorker};
use shiai_tournament::Build;
use tokio::sync::mpsc;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Request, Response, Status, Streaming};

use super::Service;
use crate::engine::Link;
use crate::vet::Finding;

#[tonic::async_trait]
impl Workers for Service {
    type WorkStream = UnboundedReceiverStream<Result<ToWorker, Status>>;

    async fn work(
        &self,
        request: Request<Streaming<FromWorker>>,
    ) -> Result<Response<Self::WorkStream>, Status> {
        let mut incoming = request.into_inner();
        let Some(FromWorker { message: Some(Message::Hello(hello)) }) = incoming.message().await?
        else {
            return Err(Status::invalid_argument("a worker's first message must be a hello"));
        };
        let (link, outgoing) = mpsc::unbounded_channel();
        let (name, engines_link) = (hello.name.clone(), link.clone());
        self.engine.change(move |engine, now| engine.connect(hello, engines_link, now)).await?;
        tokio::spawn(self.clone().listen(name, link, incoming));
        Ok(Response::new(UnboundedReceiverStream::new(outgoing)))
    }
}

impl Service {
    async fn listen(self, worker: String, link: Link, mut incoming: Streaming<FromWorker>) {
        loop {
            let message = tokio::select! {
                message = incoming.message() => message,
                () = link.closed() => break,
            };
            let Ok(Some(FromWorker { message })) = message else { break };
            let (name, link) = (worker.clone(), link.clone());
            match message {
                Some(Message::Heartbeat(_)) => {
                    self.engine.tell(move |engine, now| engine.heartbeat(&name, &link, now));
                }
                // Beside the loop, so that checking a report never holds up a heartbeat.
                Some(Message::Report(report)) => {
                    drop(tokio::spawn(self.clone().report(name, report)))
                }
                Some(Message::Drain(_)) => {
                    self.engine.tell(move |engine, _| drop(engine.drain(&name)))
                }
                Some(Message::Hello(_)) | None => {}
            }
        }
        self.engine.tell(move |engine, now| engine.disconnect(&worker, &link, now));
    }

    async fn report(self, worker: String, Report { ticket, outcome }: Report) {
        let mut finding = match outcome {
            Some(Outcome::Played(played)) => Finding::of_game(&played),
            Some(Outcome::Built(built)) => Finding::of_build(built),
            Some(Outcome::Void(cause)) => Finding::void(&cause),
            Some(Outcome::RefereeFailed(cause)) => Finding::referee_failed(&cause),
            None => Finding::void("the report has no outcome"),
        };
        if let Finding::Built { build: Build::Ready(built), .. } = finding
            && let Err(status) = self.require_blobs([built]).await
        {
            finding = Finding::void(status.message());
        }
        self.engine.tell(move |engine, now| {
            engine.report(&worker, ticket.unwrap_or_default(), finding, now)
        });
    }
}
