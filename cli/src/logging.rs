//! Sends `tracing`'s events to standard error.

use std::io::{self, IsTerminal, Write};

use clap::ValueEnum;
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::failure::{Failure, Outcome};
use crate::progress::BARS;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

/// A server tells what it does, with the time. Other commands only warn.
pub fn start(format: LogFormat, is_server: bool) -> Outcome {
    let own = if is_server { Level::INFO } else { Level::WARN };
    let filter = match std::env::var("SHIAI_LOG").ok().filter(|text| !text.is_empty()) {
        Some(text) => {
            text.parse().map_err(|error| Failure::usage(format!("SHIAI_LOG: {error}")))?
        }
        None => Targets::new().with_default(Level::WARN).with_target("shiai", own),
    };
    let layer =
        tracing_subscriber::fmt::layer().with_writer(|| AboveBars).log_internal_errors(false);
    let colours = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let layer = match format {
        LogFormat::Json => layer.json().flatten_event(true).boxed(),
        LogFormat::Text if is_server => layer.with_ansi(colours).with_target(false).boxed(),
        LogFormat::Text => layer.with_ansi(colours).with_target(false).without_time().boxed(),
    };
    tracing_subscriber::registry().with(layer).with(filter).init();
    Ok(())
}

struct AboveBars;

impl Write for AboveBars {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        BARS.suspend(|| io::stderr().write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
