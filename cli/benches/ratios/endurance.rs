//! Whether a worker grows with the games that it has played.

use std::fs;

use nix::sys::signal::Signal;

use crate::instant::Instant;
use crate::rig::Place;
use crate::{report, status_of};

pub fn worker() {
    let place = Place::new();
    place.write("round.toml", Instant::build(&place).round(120, 100, "turns = 12"));
    let (_coordinator, url) = place.coordinator("--state state");
    let worker = place.start(&format!("worker --coordinator {url} --slots 2"));
    let at_rest = [(); 10].map(|()| {
        place.run(&format!("submit round.toml --coordinator {url} --wait")).succeeded();
        place.run(&format!("delete round --coordinator {url}")).succeeded();
        let family = family(worker.id());
        let descriptors = |process| fs::read_dir(format!("/proc/{process}/fd")).unwrap().count();
        [
            family.iter().map(|&process| status_of(process, "VmRSS") * 1024.0 / 1e6).sum(),
            family.iter().map(descriptors).sum::<usize>() as f64,
        ]
    });
    worker.signal(Signal::SIGTERM);
    worker.wait().succeeded();
    for (column, what, digits) in [(0, "MB", 1), (1, "descriptors", 0)] {
        let series = at_rest.map(|row| row[column]);
        let what =
            format!("{what} of a worker and its launchers, after each 2,000 of 20,000 games");
        let figure = series.map(|value| format!("{value:.digits$}")).join(", ");
        report(&what, figure, "+5%", series[9] <= 1.05 * series[0]);
    }
}

/// A process and its children.
fn family(parent: u32) -> Vec<u32> {
    let is_child = |process: &u32| {
        let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
        status.contains(&format!("\nPPid:\t{parent}\n"))
    };
    let names = fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.file_name());
    names.filter_map(|name| name.to_str()?.parse().ok()).filter(is_child).chain([parent]).collect()
}
