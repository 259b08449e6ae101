//! One file for each command.

mod board;
mod builds;
mod check;
mod compare;
mod control;
mod coordinator;
mod demo;
mod doctor;
mod export;
mod games;
mod import;
mod play;
mod rerun;
mod rewind;
mod run;
mod show;
mod standings;
mod status;
mod stress;
mod submit;
mod verify;
mod view;
mod worker;

use clap::{CommandFactory, Subcommand};

use crate::failure::Outcome;
use crate::flags::Source;
use control::{Action, Drain, Target};

#[derive(Subcommand)]
pub enum Command {
    /// Play a whole preliminary round of house players
    Demo(demo::Demo),
    /// Play one game
    Play(play::Play),
    /// Build one entry, play a trial game and explain any fault
    Check(check::Check),
    /// Play two programs against each other until it is clear which is stronger
    Compare(compare::Compare),
    /// Print one game turn by turn, a seat's input, or the contest's own log
    Show(show::Show),
    /// Print a field or map file
    Board(board::Board),
    /// Play a tournament on this machine, or resume it
    Run(run::Run),
    /// Hand out games to workers and keep the results
    Coordinator(coordinator::Serve),
    /// Play games for a coordinator
    Worker(worker::Work),
    /// Send a tournament to a coordinator
    Submit(submit::Submit),
    /// Print a tournament's standings
    Standings(standings::Standings),
    /// Print a tournament's games
    Games(games::Games),
    /// Print how each entrant's build went, or its log
    Builds(builds::Builds),
    /// Print the state of the tournaments and the workers
    Status(Source),
    /// Show results and replays in a browser, or write them as a static site
    View(view::View),
    /// Write a whole tournament to one file, which is safe to publish
    Export(export::Export),
    /// Store an exported tournament again
    Import(import::Import),
    /// Check every lot, pairing, reply and score of a tournament
    Verify(verify::Verify),
    /// Play a tournament again, and say whether it comes out the same
    Rerun(rerun::Rerun),
    /// Correct a tournament from some section on, as a new one
    Rewind(rewind::Rewind),
    /// Start no more games of a tournament
    Pause(Target),
    /// Go on with a paused tournament
    Resume(Target),
    /// Stop a tournament for good, and keep its results
    Cancel(Target),
    /// Remove a finished or cancelled tournament
    Delete(Target),
    /// Have a worker finish its games and exit
    Drain(Drain),
    /// Try each protection in a real sandbox, and look for timing noise
    Doctor(doctor::Doctor),
    /// Prove the verdicts with faulty players and replies near the limit
    Stress(stress::Stress),
    /// Print a script that completes shiai's commands
    Completions { shell: clap_complete::Shell },
}

impl Command {
    pub fn is_server(&self) -> bool {
        matches!(self, Self::Coordinator(_) | Self::Worker(_))
    }

    pub fn uses_sandbox(&self) -> bool {
        match self {
            Self::Demo(_) | Self::Doctor(_) => true,
            Self::Play(play) => !play.flags.sandbox.no_sandbox,
            Self::Check(check) => !check.flags.sandbox.no_sandbox,
            Self::Compare(compare) => !compare.flags.sandbox.no_sandbox,
            Self::Rerun(rerun) => rerun.venue.uses_sandbox(),
            Self::Rewind(rewind) => rewind.venue.uses_sandbox(),
            Self::Run(run) => !run.sandbox.no_sandbox,
            Self::Worker(work) => !work.sandbox.no_sandbox,
            Self::Stress(stress) => stress.connect.coordinator.is_empty(),
            _ => false,
        }
    }

    pub async fn run(self) -> Outcome {
        match self {
            Self::Demo(demo) => demo.run().await,
            Self::Play(play) => play.run().await,
            Self::Check(check) => check.run().await,
            Self::Run(run) => run.run().await,
            Self::Coordinator(serve) => serve.run().await,
            Self::Worker(work) => work.run().await,
            Self::Submit(submit) => submit.run().await,
            Self::Compare(compare) => compare.run().await,
            Self::Show(show) => show.run().await,
            Self::Board(board) => board.run(),
            Self::View(view) => view.run().await,
            Self::Export(export) => export.run().await,
            Self::Import(import) => import.run().await,
            Self::Verify(verify) => verify.run().await,
            Self::Rerun(rerun) => rerun.run().await,
            Self::Rewind(rewind) => rewind.run().await,
            Self::Standings(standings) => standings.run().await,
            Self::Games(games) => games.run().await,
            Self::Builds(builds) => builds.run().await,
            Self::Status(source) => status::run(source).await,
            Self::Pause(target) => target.run(Action::Pause).await,
            Self::Resume(target) => target.run(Action::Resume).await,
            Self::Cancel(target) => target.run(Action::Cancel).await,
            Self::Delete(target) => target.run(Action::Delete).await,
            Self::Drain(drain) => drain.run().await,
            Self::Doctor(doctor) => doctor.run(),
            Self::Stress(stress) => stress.run().await,
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut crate::Cli::command(), "shiai", &mut script);
                crate::output::raw(&script)
            }
        }
    }
}
