//! Asks systemd for a cgroup of this process's own.

use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use crate::cgroup::{Layout, is_writable};

/// Set in the new process, so that a scope which does not help is not tried for ever.
const MARK: &str = "SHIAI_IN_SCOPE";

/// Starts this program over, with the same process id, in a delegated systemd scope, if the present
/// cgroup cannot hold sandboxes and a scope can be had. Otherwise returns.
///
/// A shell's cgroup on a v2 host is shared with the shell and often belongs to root.
pub fn enter_scope_if_needed() {
    let Ok(layout) = Layout::discover() else { return };
    let usable = is_writable(&layout.unified)
        && layout.memory.is_some()
        && (!layout.must_vacate() || layout.is_alone());
    if usable || !layout.v1_dirs().is_empty() || std::env::var_os(MARK).is_some() {
        return;
    }
    let Ok(program) = std::env::current_exe() else { return };
    // A systemd that can expand `$NAME` in arguments must be told not to; older ones lack the flag.
    for flags in [&["--expand-environment=no"][..], &[]] {
        let scope = || {
            let mut command = Command::new("systemd-run");
            command.args((!nix::unistd::geteuid().is_root()).then_some("--user"));
            command.args(["--scope", "--quiet", "--collect", "--no-ask-password"]).args(flags);
            command.args(["-p", "Delegate=yes", "-p", "CPUWeight=10000", "--"]);
            command
        };
        let trial = scope().arg("true").stdin(Stdio::null()).stderr(Stdio::null()).status();
        if trial.is_ok_and(|status| status.success()) {
            let error =
                scope().arg(&program).args(std::env::args_os().skip(1)).env(MARK, "1").exec();
            tracing::warn!(%error, "cannot start systemd-run");
            return;
        }
    }
}
