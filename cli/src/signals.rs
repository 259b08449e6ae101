//! Requests to stop.

use shiai_worker::Cancel;
use tokio::signal::unix::{SignalKind, signal};

use crate::failure::{Failure, Outcome};

/// Completes when the signal has arrived `times` times, counting from this call.
fn caught(kind: SignalKind, times: u32) -> impl Future<Output = ()> + Send {
    let mut signals = signal(kind).expect("these signals can be caught");
    async move {
        for _ in 0..times {
            signals.recv().await;
        }
    }
}

/// Completes at SIGTERM.
pub fn terminated() -> impl Future<Output = ()> + Send {
    caught(SignalKind::terminate(), 1)
}

/// Completes at Ctrl-C, or once SIGTERM has arrived `terminations` times.
pub fn interrupted(terminations: u32) -> impl Future<Output = ()> + Send {
    let interrupt = caught(SignalKind::interrupt(), 1);
    let terminate = caught(SignalKind::terminate(), terminations);
    async {
        tokio::select! {
            () = interrupt => {}
            () = terminate => {}
        }
    }
}

/// Runs `work` on a thread of its own, and calls it off at a signal.
pub async fn blocking<T: Send + 'static>(
    work: impl FnOnce(&Cancel) -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let (cancel, interrupted) = (Cancel::default(), interrupted(1));
    let watch = cancel.clone();
    tokio::spawn(async move {
        interrupted.await;
        watch.cancel();
    });
    tokio::task::spawn_blocking(move || work(&cancel)).await.map_err(Failure::job)?
}

/// Remembers a signal from its creation on, so that one between two steps is not lost.
pub struct Interruption(std::pin::Pin<Box<dyn Future<Output = ()>>>);

impl Interruption {
    pub fn watch() -> Self {
        Self(Box::pin(interrupted(1)))
    }

    /// Gives `work` up at a signal. After that this must not be called again.
    pub async fn unless<T>(&mut self, work: impl Future<Output = Outcome<T>>) -> Outcome<T> {
        tokio::select! {
            biased;
            () = &mut self.0 => Err(Failure::job("interrupted")),
            outcome = work => outcome,
        }
    }
}
