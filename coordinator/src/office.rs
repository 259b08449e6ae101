//! The engine's thread: takes the lead, serves while it has it, and waits while it has not.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use tokio::sync::{oneshot, watch};
use tonic::Status;

use crate::Error;
use crate::engine::Engine;
use crate::memo::Memo;
use crate::store::Store;
use crate::timing::Timing;

/// The most inputs between two flushes, which bounds the size of one write.
const BATCH: usize = 512;

/// Runs before a flush, and returns what to do after it.
type Task = Box<dyn FnOnce(&mut Engine, Instant) -> Reply + Send>;
type Reply = Box<dyn FnOnce(&mut Engine) + Send>;

enum Input {
    Task(Task),
    Stop,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Leader,
    Standby(String),
    /// The store is away, for this reason.
    Waiting(String),
}

/// The way to the engine, from any thread.
#[derive(Clone)]
pub(crate) struct Handle {
    inputs: mpsc::Sender<Input>,
    pub(crate) role: watch::Receiver<Role>,
}

impl Handle {
    fn post(&self, task: Task) {
        if *self.role.borrow() == Role::Leader {
            // Whoever waits for a task that is dropped learns that from its channel.
            let _ = self.inputs.send(Input::Task(task));
        }
    }

    /// Is lost if this coordinator does not lead.
    pub(crate) fn tell(&self, news: impl FnOnce(&mut Engine, Instant) + Send + 'static) {
        self.post(Box::new(|engine, now| {
            news(engine, now);
            Box::new(|_| {})
        }));
    }

    /// Answers once the change is stored.
    pub(crate) async fn change<T: Send + 'static>(
        &self,
        change: impl FnOnce(&mut Engine, Instant) -> Result<T, Status> + Send + 'static,
    ) -> Result<T, Status> {
        let (reply, answer) = oneshot::channel();
        self.post(Box::new(|engine, now| {
            let outcome = change(engine, now);
            Box::new(|_| drop(reply.send(outcome)))
        }));
        answer.await.unwrap_or_else(|_| Err(self.unavailable()))
    }

    /// Sees only what is stored.
    pub(crate) async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Engine) -> Result<T, Status> + Send + 'static,
    ) -> Result<T, Status> {
        let (reply, answer) = oneshot::channel();
        self.post(Box::new(|_, _| Box::new(|engine| drop(reply.send(question(engine))))));
        answer.await.unwrap_or_else(|_| Err(self.unavailable()))
    }

    fn unavailable(&self) -> Status {
        Status::unavailable(match &*self.role.borrow() {
            Role::Leader => "it has stopped leading".into(),
            Role::Standby(_) => "it is a standby".into(),
            Role::Waiting(why) => why.clone(),
        })
    }

    pub(crate) fn stop(&self) {
        let _ = self.inputs.send(Input::Stop);
    }
}

pub(crate) struct Office {
    store: Box<dyn Store>,
    only: Option<String>,
    timing: Timing,
    inputs: mpsc::Receiver<Input>,
    role: watch::Sender<Role>,
}

impl Office {
    pub(crate) fn new(
        store: Box<dyn Store>,
        only: Option<String>,
        timing: Timing,
    ) -> (Self, Handle) {
        let (sender, inputs) = mpsc::channel();
        let (role, roles) = watch::channel(Role::Waiting("it is starting".into()));
        (Self { store, only, timing, inputs, role }, Handle { inputs: sender, role: roles })
    }

    /// Answers questions about the store as it is now, and writes nothing.
    pub(crate) fn read(mut self) -> Result<(), Error> {
        let (only, now) = (self.only.as_deref(), Instant::now());
        let mut engine = Engine::load(&mut *self.store, only, false, self.timing, now)?;
        self.role.send_replace(Role::Leader);
        while let Ok(Input::Task(task)) = self.inputs.recv() {
            task(&mut engine, now)(&mut engine);
        }
        Ok(())
    }

    /// Leads whenever it can, until it is stopped or the store fails for good.
    pub(crate) fn run(mut self, mut memo: Option<Memo>) -> Result<(), Error> {
        let mut after_outage = false;
        loop {
            let role = match self.term(&mut memo, after_outage) {
                Ok(()) => break,
                Err(Error::Outage(why)) => Role::Waiting(why),
                Err(Error::Standby(who)) => Role::Standby(who),
                Err(fatal) => {
                    self.store.resign();
                    return Err(fatal);
                }
            };
            let before = self.role.send_replace(role.clone());
            after_outage = matches!(role, Role::Waiting(_));
            if let (Role::Standby(_), Some(memo)) = (&role, &mut memo) {
                memo.set_standby(true)?;
            }
            match role {
                _ if role == before => {}
                Role::Standby(who) => {
                    tracing::info!("standing by, as another coordinator leads: {who}")
                }
                Role::Waiting(why) => tracing::warn!("waiting: {why}"),
                Role::Leader => {}
            }
            if !self.rest(self.timing.tick()) {
                return memo.map_or(Ok(()), |mut memo| memo.save(Instant::now()));
            }
        }
        self.store.resign();
        memo.map_or(Ok(()), |mut memo| memo.save(Instant::now()))
    }

    /// Turns every task down for a while. Returns `false` if it is told to stop.
    fn rest(&self, pause: Duration) -> bool {
        let until = Instant::now() + pause;
        loop {
            match self.inputs.recv_timeout(until.saturating_duration_since(Instant::now())) {
                Ok(Input::Task(_)) => {}
                Err(RecvTimeoutError::Timeout) => return true,
                Ok(Input::Stop) | Err(RecvTimeoutError::Disconnected) => return false,
            }
        }
    }

    /// Returns `Ok` when it is stopped.
    fn term(&mut self, memo: &mut Option<Memo>, after_outage: bool) -> Result<(), Error> {
        // A store that is back may have lost the lock and more, and only the last leader's memo
        // knows what. So a standby first lets as much time pass as the lock would have lasted.
        let stands_by = memo.as_ref().is_some_and(Memo::is_standby);
        if stands_by && (after_outage || self.store.is_blank()?) {
            self.store.names()?;
            if !self.rest(self.timing.lead()) {
                return Ok(());
            }
        }
        self.store.lead()?;
        let only = self.only.as_deref();
        let mut engine = Engine::load(&mut *self.store, only, true, self.timing, Instant::now())?;
        if let Some(memo) = memo {
            memo.set_standby(false)?;
            memo.remind(&mut engine, only)?;
        }
        let mut flush = |engine: &mut Engine, now| {
            engine.flush(now)?;
            memo.as_mut().map_or(Ok(()), |memo| memo.note(engine, now))
        };
        flush(&mut engine, Instant::now())?;
        tracing::info!(tournaments = engine.tournaments().count(), "leading");
        self.role.send_replace(Role::Leader);
        loop {
            let first = match self.inputs.recv_timeout(self.timing.tick()) {
                Err(RecvTimeoutError::Disconnected) => Some(Input::Stop),
                input => input.ok(),
            };
            let (now, mut replies, mut stop) = (Instant::now(), Vec::new(), false);
            for input in first.into_iter().chain(self.inputs.try_iter().take(BATCH)) {
                match input {
                    Input::Task(task) => replies.push(task(&mut engine, now)),
                    Input::Stop => stop = true,
                }
            }
            let flushed = flush(&mut engine, now);
            if stop {
                return Ok(());
            }
            flushed?;
            replies.into_iter().for_each(|reply| reply(&mut engine));
        }
    }
}
