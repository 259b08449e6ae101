//! Tests with real processes.
//!
//! This one binary is the test runner, the launcher, the *probe* that tries things from inside a
//! sandbox, and a worker that can be killed. A *control* is the same probe without isolation: it
//! shows that what a sandbox refuses would otherwise work.

/// Makes the named functions the tests of their module.
macro_rules! trials {
    ($($(#[$only:meta])? $test:ident),+ $(,)?) => {
        pub fn trials() -> Vec<libtest_mimic::Trial> {
            let topic = module_path!().rsplit("::").next().unwrap();
            vec![$($(#[$only])? libtest_mimic::Trial::test(format!("{topic}::{}", stringify!($test)), || {
                $test();
                Ok(())
            })),+]
        }
    };
}

mod builds;
mod clocks;
mod files;
mod kernel;
mod leftovers;
mod lifecycle;
mod limits;
mod outside;
mod probe;
mod reuse;
mod rig;
mod runtimes;
mod team_mates;
mod worker;

use std::process::ExitCode;
use std::sync::LazyLock;

use libtest_mimic::Arguments;
use shiai_sandbox::View;

fn main() -> ExitCode {
    shiai_sandbox::serve_if_launcher();
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [role] if role == probe::ROLE => probe::serve(),
        [role, cgroup] if role == worker::ROLE => worker::serve(cgroup.as_ref()),
        _ => return run_tests(),
    }
    ExitCode::SUCCESS
}

fn run_tests() -> ExitCode {
    let arguments = Arguments::from_args();
    // On cgroup v2 the first host moves this process and the last moves it back: keep one throughout.
    let _host = (!arguments.list).then(|| {
        shiai_sandbox::enter_scope_if_needed();
        LazyLock::force(&worker::STARTED_IN);
        rig::isolated(&View::default())
    });
    let topics = [
        builds::trials(),
        clocks::trials(),
        files::trials(),
        kernel::trials(),
        leftovers::trials(),
        lifecycle::trials(),
        limits::trials(),
        outside::trials(),
        reuse::trials(),
        runtimes::trials(),
        team_mates::trials(),
    ];
    libtest_mimic::run(&arguments, topics.into_iter().flatten().collect()).exit_code()
}
