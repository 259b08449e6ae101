//! Finds the coordinator that leads, and opens the stream to it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use shiai_proto::v1::{FromWorker, Hello, ToWorker, from_worker, to_worker};
use shiai_proto::{Connection, Dialer, describe};
use tokio::sync::mpsc::{self, UnboundedSender};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Code, Status, Streaming};

/// A stopped process still accepts connections, so silence must end a call too.
const ANSWER_WITHIN: Duration = Duration::from_secs(10);
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

/// Why a coordinator will never take this worker.
#[derive(Debug, thiserror::Error)]
#[error("{coordinator} turned this worker away: {reason}")]
pub struct Refusal {
    coordinator: String,
    reason: String,
}

/// An open stream to the leader.
pub(super) struct Call {
    pub(super) connection: Connection,
    pub(super) incoming: Streaming<ToWorker>,
    pub(super) heartbeat: Duration,
    pub(super) patience: Duration,
    outgoing: UnboundedSender<FromWorker>,
}

impl Call {
    /// A stream that has broken shows on the incoming side.
    pub(super) fn send(&self, message: from_worker::Message) {
        let _ = self.outgoing.send(FromWorker { message: Some(message) });
    }
}

/// Dials all the coordinators side by side, again and again, until one of them answers.
pub(super) async fn reach_leader(
    dialers: Vec<Dialer>,
    hello: Hello,
    calls: Arc<AtomicU64>,
) -> Result<Call, Refusal> {
    let mut tries = JoinSet::new();
    let locked_out: Arc<[AtomicBool]> = dialers.iter().map(|_| false.into()).collect();
    for (index, dialer) in dialers.into_iter().enumerate() {
        // Two addresses may be one coordinator's, where the second call would replace the first.
        let head_start = index as u32 * 4 * FIRST_PAUSE;
        let (hello, calls, locked_out) = (hello.clone(), calls.clone(), locked_out.clone());
        tries.spawn(async move {
            sleep(head_start).await;
            // While tokens are being changed, one coordinator may refuse and another not.
            let all_refuse = |refuses| {
                locked_out[index].store(refuses, Ordering::SeqCst);
                locked_out.iter().all(|one| one.load(Ordering::SeqCst))
            };
            keep_dialling(&dialer, hello, &calls, all_refuse).await
        });
    }
    tries.join_next().await.expect("a worker has a coordinator").expect("dialling does not panic")
}

async fn keep_dialling(
    dialer: &Dialer,
    hello: Hello,
    calls: &AtomicU64,
    all_refuse: impl Fn(bool) -> bool,
) -> Result<Call, Refusal> {
    let (mut pause, mut last_trouble) = (FIRST_PAUSE, String::new());
    loop {
        let hello = Hello { call: calls.fetch_add(1, Ordering::Relaxed), ..hello.clone() };
        // Spreads out the workers that all lost the same leader.
        let jitter = pause.mul_f64((hello.instance % 256) as f64 / 512.0);
        let status = match timeout(ANSWER_WITHIN, call(dialer, hello)).await {
            Ok(Ok(call)) => {
                tracing::debug!(coordinator = %dialer, "connected");
                return Ok(call);
            }
            Ok(Err(status)) => describe(status),
            Err(_) => Status::unavailable("it does not answer"),
        };
        let reason = status.message().to_owned();
        let bad_token = matches!(status.code(), Code::Unauthenticated | Code::PermissionDenied);
        if all_refuse(bad_token) || status.code() == Code::FailedPrecondition {
            return Err(Refusal { coordinator: dialer.to_string(), reason });
        }
        if reason != last_trouble {
            tracing::info!("waiting for {dialer}: {reason}");
            last_trouble = reason;
        }
        sleep(pause - jitter).await;
        pause = (2 * pause).min(LONGEST_PAUSE);
    }
}

async fn call(dialer: &Dialer, hello: Hello) -> Result<Call, Status> {
    let connection = dialer.dial().await?;
    let (outgoing, stream) = mpsc::unbounded_channel();
    let hello = FromWorker { message: Some(from_worker::Message::Hello(hello)) };
    outgoing.send(hello).expect("the receiver is at hand");
    let mut incoming =
        connection.workers().work(UnboundedReceiverStream::new(stream)).await?.into_inner();
    let Some(ToWorker { message: Some(to_worker::Message::Welcome(welcome)) }) =
        incoming.message().await?
    else {
        return Err(Status::unavailable("it sent no welcome"));
    };
    let [heartbeat, patience] = [welcome.heartbeat_ms, welcome.patience_ms]
        .map(|ms| Duration::from_millis(ms.max(1).into()));
    Ok(Call { connection, incoming, heartbeat, patience, outgoing })
}
