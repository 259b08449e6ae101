//! The slots' threads.

use std::sync::{Arc, Mutex, mpsc};
use std::thread::JoinHandle;

use tokio::sync::oneshot;

use crate::{HostFault, Site, Slot};

type Task = Box<dyn FnOnce(&mut Slot) + Send>;

/// Hands work to the first free slot.
#[derive(Clone)]
pub(super) struct Pool(mpsc::Sender<Task>);

impl Pool {
    /// The threads end once every clone of the pool is gone.
    pub(super) fn start(site: &Site, slots: usize) -> (Self, Vec<JoinHandle<()>>) {
        let (sender, tasks) = mpsc::channel::<Task>();
        let tasks = Arc::new(Mutex::new(tasks));
        let start = |number| {
            let (mut slot, tasks) = (Slot::new(site, number), tasks.clone());
            let next = move || tasks.lock().ok()?.recv().ok();
            std::thread::spawn(move || {
                while let Some(task) = next() {
                    // A panic costs its attempt, which is reported as void, and not the slot.
                    let _ =
                        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| task(&mut slot)));
                }
            })
        };
        (Self(sender), (0..slots).map(start).collect())
    }

    pub(super) async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Slot) -> Result<T, HostFault> + Send + 'static,
    ) -> Result<T, HostFault> {
        let (done, outcome) = oneshot::channel();
        // If either end is gone, so is `done`, or whoever would have listened.
        let _ = self.0.send(Box::new(|slot| drop(done.send(job(slot)))));
        outcome.await.unwrap_or_else(|_| Err(HostFault::Job("the slot panicked".into())))
    }
}
