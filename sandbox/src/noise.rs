//! What on this host can disturb a clock, and what to do about each.

use std::fs;
use std::path::Path;

use crate::cgroup::{Layout, Place};
use crate::{Cores, Host, Precedence};

/// One source of timing noise, looked into.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub topic: &'static str,
    pub state: String,
    /// `None` if all is well.
    pub fix: Option<&'static str>,
}

fn finding(topic: &'static str, fine: &str, trouble: Option<String>, fix: &'static str) -> Finding {
    Finding { topic, fix: trouble.is_some().then_some(fix), state: trouble.unwrap_or(fine.into()) }
}

pub fn timing_noise(host: &Host, cores: &Cores) -> Vec<Finding> {
    let read = |path: &str| fs::read_to_string(path).unwrap_or_default();
    let layout = host.isolation.as_ref().map(|isolation| isolation.cgroups.layout().clone());
    let weighted = layout.as_ref().is_some_and(|layout| layout.cpu.is_some());
    let layout = layout.or_else(|| Layout::discover().ok());
    let pressure = layout.as_ref().map(|l| fs::read_to_string(l.unified.join("cpu.pressure")));
    let has_pressure = pressure.is_some_and(|text| text.is_ok_and(|text| text.contains("full")));
    let of_cores = |file: &str| -> Vec<String> {
        let path = |cpu| format!("/sys/devices/system/cpu/cpu{cpu}/{file}");
        cores.all().iter().map(|cpu| read(&path(cpu))).collect()
    };
    let siblings =
        of_cores("topology/thread_siblings_list").into_iter().find(|s| s.contains([',', '-']));
    let governor = of_cores("cpufreq/scaling_governor")
        .into_iter()
        .find(|governor| !matches!(governor.trim(), "" | "performance"));
    vec![
        finding(
            "CPU quota",
            "none",
            quota(layout.as_ref()),
            "remove it (CPUQuota= in systemd, --cpus in Docker) and grant whole cores instead \
             (AllowedCPUs=, --cpuset-cpus)",
        ),
        finding(
            "shared cores",
            "each core is a physical core",
            siblings.map(|list| format!("CPUs {} are threads of one core", list.trim())),
            "keep to the default number of slots, or: echo off | sudo tee /sys/devices/system/cpu/smt/control",
        ),
        finding(
            "steal",
            "the hypervisor, if any, has taken under 0.1% of the busy time",
            steal(&read("/proc/stat")),
            "use a machine type with dedicated cores",
        ),
        finding(
            "swap",
            "none",
            read("/proc/swaps")
                .lines()
                .nth(1)
                .map(|_| "on, so the referee can be paged out".into()),
            "sudo swapoff -a",
        ),
        finding(
            "clock speed",
            "not scaled by this kernel",
            governor.map(|name| format!("varies, under the {} governor", name.trim())),
            "sudo cpupower frequency-set -g performance",
        ),
        finding(
            "seats' rank",
            "100 times the CPU weight of other work in this cgroup",
            (!weighted).then(|| "ordinary, as the cpu controller is not to be had".into()),
            "put `[Service]` and `Delegate=cpu cpuset memory pids` in \
             /etc/systemd/system/user@.service.d/delegate.conf, and log in again",
        ),
        finding(
            "referee's rank",
            "real-time",
            (!Precedence::take().is_real_time()).then(|| "ordinary, so it can wake late".into()),
            "allow real-time priority 1: LimitRTPRIO=1 in a systemd unit, or \
             `USER - rtprio 1` in /etc/security/limits.conf",
        ),
        finding(
            "pressure data",
            "kept by the kernel",
            (!has_pressure).then(|| "off, so some waits of threaded programs go unseen".into()),
            "boot with psi=1",
        ),
    ]
}

/// The first quota on this process's CPU cgroup or on one above it.
fn quota(layout: Option<&Layout>) -> Option<String> {
    let layout = layout?;
    let unified = Place { dir: layout.unified.clone(), v2: true };
    let place = layout.cpu.as_ref().unwrap_or(&unified);
    place.dir.ancestors().find_map(|dir| {
        let cores = quota_in(dir, place.v2)?;
        Some(format!("{} is throttled at {cores:.2} cores", dir.display()))
    })
}

fn quota_in(dir: &Path, v2: bool) -> Option<f64> {
    let read = |name| fs::read_to_string(dir.join(name)).ok();
    let text =
        if v2 { read("cpu.max")? } else { read("cpu.cfs_quota_us")? + &read("cpu.cfs_period_us")? };
    let mut numbers = text.split_whitespace().map(str::parse::<u64>);
    Some(numbers.next()?.ok()? as f64 / numbers.next()?.ok()? as f64)
}

fn steal(stat: &str) -> Option<String> {
    let ticks = stat.lines().next()?.split_whitespace().filter_map(|field| field.parse().ok());
    let [user, nice, system, _idle, _io, irq, softirq, steal, ..] = ticks.collect::<Vec<f64>>()[..]
    else {
        return None;
    };
    let share = 100.0 * steal / (user + nice + system + irq + softirq + steal);
    (share >= 0.1)
        .then(|| format!("the hypervisor has taken {share:.1}% of the busy time since boot"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotas_are_read_in_both_versions() {
        let dir = tempfile::tempdir().unwrap();
        let write = |name, text| fs::write(dir.path().join(name), text).unwrap();
        write("cpu.max", "max 100000\n");
        write("cpu.cfs_quota_us", "-1\n");
        write("cpu.cfs_period_us", "100000\n");
        assert_eq!([true, false].map(|v2| quota_in(dir.path(), v2)), [None, None]);
        write("cpu.max", "150000 100000\n");
        write("cpu.cfs_quota_us", "50000\n");
        assert_eq!([true, false].map(|v2| quota_in(dir.path(), v2)), [Some(1.5), Some(0.5)]);
    }

    #[test]
    fn steal_is_a_share_of_the_busy_time() {
        assert_eq!(steal("cpu  900 0 100 5000 9 0 0 0 0 0\n"), None);
        assert!(steal("cpu  850 0 100 5000 9 0 0 50 0 0\n").unwrap().contains(" 5.0% "));
    }
}
