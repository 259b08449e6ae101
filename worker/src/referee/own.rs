//! Runs an organiser's own referee. It is a seat like the others, awake only while none of them is.

use std::time::Duration;

use serde_json::Value;
use shiai_rules::own::{self, LineReader, MAX_COMMAND_BYTES, Session};
use shiai_rules::{Ask, Play, Verdict};
use shiai_sandbox::{Command, Purpose};
use shiai_tournament::Hash;

use super::seat::{Desk, Seat};
use crate::HostFault;
use crate::slot::Stage;

/// What a referee has drawn, as [`shiai_rules::Record::frames`].
pub(super) type Frames = Vec<(usize, String)>;

pub(super) struct OwnReferee<'a> {
    seat: Seat,
    desk: Desk<'a>,
    patience: Duration,
    /// What the host did wrong, which the session takes for the referee's failure.
    fault: Option<HostFault>,
}

impl<'a> OwnReferee<'a> {
    pub(super) fn start(
        stage: &mut Stage<'a>,
        built: Hash,
        setup: &Value,
        real_time: bool,
    ) -> Result<Self, HostFault> {
        let sandbox = stage.spawn(
            Purpose::Seat,
            Command::Script("run.sh".into()),
            Some(built),
            Vec::new(),
        )?;
        let (desk, patience) = (Desk::new(stage, real_time)?, own::patience(setup));
        Ok(Self { seat: Seat::new(sandbox)?, desk, patience, fault: None })
    }

    /// Lets `drive` have the game. If the referee fails, what `drive` made of it does not count.
    pub(super) fn preside<T>(
        mut self,
        players: usize,
        setup: &Value,
        drive: impl FnOnce(&mut dyn Play) -> Result<T, HostFault>,
    ) -> Result<(T, Frames), HostFault> {
        let mut session = Session::begin(players, setup, |news: &[u8]| self.talk(news));
        let outcome = drive(&mut session);
        let (failure, frames) = (session.failure().map(String::from), session.frames().to_vec());
        drop(session);
        let stderr = self.seat.close(&mut self.desk)?;
        self.fault.map_or(Ok(()), Err)?;
        match failure {
            Some(cause) => Err(HostFault::Referee { cause, stderr }),
            None => Ok((outcome?, frames)),
        }
    }

    fn talk(&mut self, news: &[u8]) -> Result<String, String> {
        let reader = Box::new(LineReader::new(MAX_COMMAND_BYTES));
        let ask = Ask { seat: 0, message: news.into(), limit: self.patience, turn: None, reader };
        match self.desk.cancel.check().and_then(|()| self.seat.ask(&mut self.desk, ask)) {
            Ok(answer) => answer.reply.map_err(|(verdict, why)| match verdict {
                Verdict::Timeout => format!("it hung, or did not flush a command: {why}"),
                Verdict::BadReply => format!("it wrote no command: {why}"),
                _ => format!("it did not finish the game: {why}"),
            }),
            Err(fault) => Err(self.fault.insert(fault).to_string()),
        }
    }
}
