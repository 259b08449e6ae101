//! The host's failures, each with its cause and, where one is known, its fix.

use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

const DELEGATE: &str = "run as root, or on a cgroup v2 host in a cgroup of your own: \
    systemd-run --user --scope -p Delegate=yes shiai ...";

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(
        "no cgroup v2 hierarchy is mounted\n  \
         help: boot with systemd.unified_cgroup_hierarchy=1, or as root: \
         mkdir /run/cgroup2 && mount -t cgroup2 none /run/cgroup2"
    )]
    NoCgroup2,
    #[error(
        "the cgroup controller {controller} is not available in {}\n  \
         help: delegate it (Delegate=yes in the systemd unit), or boot with cgroup_enable={controller}",
        dir.display()
    )]
    NoController { controller: &'static str, dir: PathBuf },
    #[error(
        "cannot create cgroups in {}: {cause}\n  \
         help: {DELEGATE}; for a container, see docs/deployment.md", dir.display()
    )]
    NotDelegated { dir: PathBuf, cause: io::Error },
    #[error(
        "the cgroup {} holds other processes too, so cgroup v2 allows no limits beneath it\n  \
         help: systemd-run --user --scope -p Delegate=yes shiai ... (as root, without --user); \
         in a container, make shiai the only process", dir.display()
    )]
    SharedCgroup { dir: PathBuf },
    #[error("the kernel has no cgroup.kill\n  help: use Linux 5.14 or later")]
    OldKernel,
    #[error("cannot show {} to programs: {cause}", path.display())]
    View { path: PathBuf, cause: String },
    #[error("cannot unpack the program's files: {0}")]
    Files(String),
    #[error(
        "the host ran out of memory, and the kernel killed a program that was within its limit"
    )]
    HostOutOfMemory,
    #[error("cannot {}: {}{}", .0.step, .0.cause, .0.help())]
    Step(Failure),
}

/// A step that failed, here or in the launcher.
#[derive(Debug, Serialize, Deserialize)]
pub struct Failure {
    step: String,
    cause: String,
    /// The step is one that the kernel refuses where user namespaces are restricted.
    needs_namespaces: bool,
}

impl Failure {
    pub(crate) fn new(step: impl Into<String>, cause: impl ToString) -> Self {
        Self { step: step.into(), cause: cause.to_string(), needs_namespaces: false }
    }

    pub(crate) fn needing_namespaces(self) -> Self {
        Self { needs_namespaces: true, ..self }
    }

    fn help(&self) -> String {
        let sysctl = |name: &str| std::fs::read_to_string(Path::new("/proc/sys").join(name)).ok();
        match self.needs_namespaces {
            true => format!("\n  help: {}", namespace_fix(sysctl)),
            false => String::new(),
        }
    }
}

fn namespace_fix(sysctl: impl Fn(&str) -> Option<String>) -> &'static str {
    let is = |name, value| sysctl(name).is_some_and(|text| text.trim() == value);
    if is("user/max_user_namespaces", "0") {
        "user namespaces are switched off: sudo sysctl user.max_user_namespaces=15000"
    } else if is("kernel/unprivileged_userns_clone", "0") {
        "only root may create user namespaces: sudo sysctl kernel.unprivileged_userns_clone=1"
    } else if is("kernel/apparmor_restrict_unprivileged_userns", "1") {
        "AppArmor restricts user namespaces, as on Ubuntu 24.04. Put \
         `abi <abi/4.0>, profile shiai /PATH/TO/shiai flags=(unconfined) { userns, }` in \
         /etc/apparmor.d/shiai and run sudo apparmor_parser -r /etc/apparmor.d/shiai; or lift the \
         restriction for all: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0"
    } else {
        "shiai needs Linux 5.14 or later, and leave to create user namespaces and mount in them; \
         a container needs SYS_ADMIN and no seccomp or AppArmor profile"
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::Step(failure)
    }
}

/// Names the step that a system call belongs to.
pub(crate) trait Step<T>: Sized {
    fn step(self, step: &str) -> Result<T, Failure>;
    fn step_at(self, step: &str, path: &Path) -> Result<T, Failure>;
}

impl<T, E: ToString> Step<T> for Result<T, E> {
    fn step(self, step: &str) -> Result<T, Failure> {
        self.map_err(|cause| Failure::new(step, cause))
    }

    fn step_at(self, step: &str, path: &Path) -> Result<T, Failure> {
        self.map_err(|cause| Failure::new(format!("{step} {}", path.display()), cause))
    }
}

#[cfg(test)]
mod tests {
    use super::namespace_fix;

    #[test]
    fn the_fix_names_the_setting_that_is_in_the_way() {
        for (setting, value, fix) in [
            ("user/max_user_namespaces", "0\n", "sysctl user.max_user_namespaces="),
            ("kernel/unprivileged_userns_clone", "0\n", "unprivileged_userns_clone=1"),
            ("kernel/apparmor_restrict_unprivileged_userns", "1\n", "/etc/apparmor.d/shiai"),
            ("kernel/apparmor_restrict_unprivileged_userns", "0\n", "needs SYS_ADMIN"),
        ] {
            let given = namespace_fix(|name| (name == setting).then(|| value.into()));
            assert!(given.contains(fix), "{setting}: {given}");
        }
    }
}
