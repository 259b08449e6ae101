//! Tries each protection in a real sandbox.

pub(crate) mod probe;

use std::net::TcpListener;
use std::time::Duration;

use shiai_sandbox::{Exit, Finding, Purpose};
use shiai_tournament::Limits;

use crate::slot::Stage;
use crate::{Cancel, HostFault, Site, Slot, child};

const PATIENCE: Duration = Duration::from_secs(30);

/// One protection, tried.
#[derive(Clone, Debug)]
pub struct Protection {
    pub topic: &'static str,
    /// What it promises.
    pub claim: &'static str,
    pub holds: bool,
}

/// What a site is fit for.
#[derive(Clone, Debug)]
pub struct Checkup {
    pub host: String,
    pub protections: Vec<Protection>,
    pub noise: Vec<Finding>,
}

impl Checkup {
    pub fn of(site: &Site) -> Result<Self, HostFault> {
        let limits = Limits { memory_mib: 32, processes: 8, disk_mib: 1, ..Limits::default() };
        let protections = Slot::new(site, 0).on_core(&limits, &Cancel::default(), try_all)?;
        let cgroups = match site.host.controls() {
            Some(controls) if controls.hybrid => "hybrid cgroups",
            Some(_) => "cgroup v2",
            None => "no sandbox",
        };
        let (system, slots) = (&site.toolchains.description, site.slots(None));
        Ok(Self {
            host: format!("{system}; {cgroups}; slots by default: {slots}"),
            protections,
            noise: shiai_sandbox::timing_noise(&site.host, &site.cores),
        })
    }
}

fn try_all(stage: &mut Stage) -> Result<Vec<Protection>, HostFault> {
    let unprepared = HostFault::io("prepare a probe");
    let listener = TcpListener::bind("127.0.0.1:0").map_err(&unprepared)?;
    let address = listener.local_addr().map_err(&unprepared)?.to_string();
    let file = stage.cache.blobs.unfinished().map_err(&unprepared)?;
    let namespace = std::fs::read_link("/proc/self/ns/pid").map_err(&unprepared)?;
    let probes = [
        (
            "files",
            "other programs and the host's files are out of sight",
            &*file.path().to_string_lossy(),
        ),
        ("toolchains", "they are read-only", ""),
        ("network", "not even this host's loopback is in reach", &address),
        ("processes", "those outside cannot be seen or signalled", &namespace.to_string_lossy()),
        ("privileges", "there are none, and none can be gained", ""),
        ("system calls", "dangerous ones return an error", ""),
        ("core", "a program cannot change it", ""),
        ("memory", "the kernel kills a program that passes its limit", ""),
        ("process count", "threads and processes are limited", ""),
        ("disk", "writing is limited", ""),
    ];
    let mut protections = Vec::new();
    for (topic, claim, target) in probes {
        let mut sandbox =
            stage.spawn(Purpose::Seat, child::probe(topic, target), None, Vec::new())?;
        sandbox.resume()?;
        let exit = sandbox.exit(PATIENCE)?;
        let holds = match topic {
            "memory" => sandbox.out_of_memory()?,
            _ => exit == Some(Exit::Status(probe::REFUSED)),
        };
        protections.push(Protection { topic, claim, holds });
    }
    let claim = "a program gets no CPU time between its turns";
    protections.push(Protection { topic: "suspension", claim, holds: stays_frozen(stage)? });
    Ok(protections)
}

fn stays_frozen(stage: &mut Stage) -> Result<bool, HostFault> {
    const WHILE: Duration = Duration::from_millis(50);
    let mut sandbox = stage.spawn(Purpose::Seat, child::busy_process(), None, Vec::new())?;
    let at_start = sandbox.cpu_time()?;
    sandbox.resume()?;
    std::thread::sleep(WHILE);
    sandbox.suspend()?;
    // A thread counts as frozen a moment before it leaves the core.
    std::thread::sleep(WHILE);
    let suspended = sandbox.cpu_time()?;
    std::thread::sleep(WHILE);
    Ok(suspended > at_start && sandbox.cpu_time()? == suspended)
}
