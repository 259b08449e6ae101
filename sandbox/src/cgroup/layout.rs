//! Finds the cgroups that this process was started in.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::error::Step;

/// The folder of this process's cgroup for one controller.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) dir: PathBuf,
    pub(crate) v2: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// The v2 cgroup, which freezes, kills and measures whatever controllers it has.
    pub(crate) unified: PathBuf,
    pub(crate) memory: Option<Place>,
    pub(crate) pids: Option<Place>,
    pub(crate) cpu: Option<Place>,
    pub(crate) cpuset: Option<Place>,
}

impl Layout {
    pub(crate) fn discover() -> Result<Self, Error> {
        let read = |path: &str| fs::read(path).step_at("read", Path::new(path));
        let (cgroups, mounts) = (read("/proc/self/cgroup")?, read("/proc/self/mountinfo")?);
        let [cgroups, mounts] = [&cgroups, &mounts].map(|bytes| String::from_utf8_lossy(bytes));
        let unified = own_dir(&cgroups, &mounts, None).ok_or(Error::NoCgroup2)?;
        let on_v2 = fs::read_to_string(unified.join("cgroup.controllers")).unwrap_or_default();
        let place = |controller: &str| {
            if on_v2.split_whitespace().any(|name| name == controller) {
                return Some(Place { dir: unified.clone(), v2: true });
            }
            own_dir(&cgroups, &mounts, Some(controller)).map(|dir| Place { dir, v2: false })
        };
        Ok(Self {
            memory: place("memory"),
            pids: place("pids"),
            cpu: place("cpu"),
            cpuset: place("cpuset"),
            unified,
        })
    }

    pub(crate) fn places(&self) -> impl Iterator<Item = (&'static str, &Place)> {
        let places = [&self.memory, &self.pids, &self.cpu, &self.cpuset];
        let named = ["memory", "pids", "cpu", "cpuset"].into_iter().zip(places);
        named.filter_map(|(name, place)| Some((name, place.as_ref()?)))
    }

    /// The distinct v1 folders. Controllers may share one.
    pub(crate) fn v1_dirs(&self) -> Vec<&Path> {
        let v1 = self.places().filter(|(_, place)| !place.v2);
        let mut dirs: Vec<&Path> = v1.map(|(_, place)| &*place.dir).collect();
        dirs.sort();
        dirs.dedup();
        dirs
    }

    /// Outside the true root, v2 hands controllers down only from a cgroup without processes.
    pub(crate) fn must_vacate(&self) -> bool {
        self.places().any(|(_, place)| place.v2) && self.unified.join("cgroup.type").exists()
    }

    pub(crate) fn is_alone(&self) -> bool {
        let procs = fs::read_to_string(self.unified.join("cgroup.procs")).unwrap_or_default();
        procs.trim() == std::process::id().to_string()
    }
}

/// The folder of this process in the hierarchy of a v1 `controller`, or in v2 for `None`.
fn own_dir(cgroups: &str, mounts: &str, controller: Option<&str>) -> Option<PathBuf> {
    let lists = |list: &str| controller.is_some_and(|name| list.split(',').any(|c| c == name));
    let own = cgroups.lines().find_map(|line| {
        let (list, path) = line.split_once(':')?.1.split_once(':')?;
        (lists(list) || (controller.is_none() && list.is_empty())).then_some(Path::new(path))
    })?;
    mounts.lines().rev().find_map(|line| {
        let (mount, file_system) = line.split_once(" - ")?;
        let mut fields = mount.split(' ').skip(3).map(unescape);
        let (root, point) = (fields.next()?, fields.next()?);
        let wanted = match file_system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => controller.is_none(),
            ["cgroup", _, options] => lists(options),
            _ => false,
        };
        // A container may be shown only its own part of the hierarchy.
        let below = own.strip_prefix(root).ok().filter(|_| wanted)?;
        Some(Path::new(&point).join(below).components().collect())
    })
}

fn unescape(field: &str) -> String {
    field.replace("\\040", " ").replace("\\134", "\\")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_own_folders_on_hybrid_hosts_and_in_containers() {
        let cgroups = "4:memory:/docker/ab/job\n2:cpu,cpuacct:/\n0::/a:b.scope\n";
        let mounts = "\
            33 32 0:30 / /cg/cpu,cpuacct rw shared:9 - cgroup cgroup rw,cpu,cpuacct\n\
            36 32 0:33 /docker/ab /cg/memory rw - cgroup cgroup rw,memory\n\
            42 32 0:39 / /cg/v\\0402 rw - cgroup2 cgroup2 rw\n";
        let dir = |controller| own_dir(cgroups, mounts, controller);
        assert_eq!(dir(None), Some("/cg/v 2/a:b.scope".into()));
        assert_eq!(dir(Some("memory")), Some("/cg/memory/job".into()));
        assert_eq!(dir(Some("cpu")), Some("/cg/cpu,cpuacct".into()));
        assert_eq!(dir(Some("cpuset")), None);
    }
}
