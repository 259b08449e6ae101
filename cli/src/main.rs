//! The `shiai` binary: arguments, presentation, and what joins the other crates in one process.

mod arena;
mod cluster;
mod commands;
mod duel;
mod examiner;
mod failure;
mod flags;
mod local;
mod logging;
mod output;
mod pages;
mod past;
mod progress;
mod replacement;
mod scratch;
mod sheet;
mod signals;
mod venue;

use std::process::ExitCode;

use clap::Parser;

use commands::Command;
use failure::Failure;
use logging::LogFormat;

/// Runs AI programming contests: fairly, without losing a result, and so that anyone can check.
#[derive(Parser)]
#[command(name = "shiai", version, disable_help_subcommand = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How to write logs to standard error
    #[arg(
        long,
        global = true,
        value_name = "FORMAT",
        default_value = "text",
        env = "SHIAI_LOG_FORMAT"
    )]
    log_format: LogFormat,
}

fn main() -> ExitCode {
    shiai_worker::serve_if_child();
    let Cli { command, log_format } = Cli::parse();
    if command.uses_sandbox() {
        shiai_sandbox::enter_scope_if_needed();
    }
    let outcome = logging::start(log_format, command.is_server()).and_then(|()| {
        let runtime = tokio::runtime::Runtime::new().map_err(Failure::job)?;
        let outcome = runtime.block_on(command.run());
        // Work that was interrupted is not waited for.
        runtime.shutdown_background();
        outcome
    });
    outcome.map_or_else(|failure| failure.report(log_format), |()| ExitCode::SUCCESS)
}
