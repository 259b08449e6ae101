//! The series that Prometheus reads.

use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::registry::Registry;
use shiai_proto::state;
use shiai_proto::v1::{ClusterStatus, Progress};

use crate::office::Role;

pub(super) const CONTENT_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

/// A series' name, its help text and its value.
type Series = (&'static str, &'static str, fn(&Progress) -> u64);

/// All are gauges, since a deletion or a store that has lost events lowers them.
const OF_TOURNAMENTS: [Series; 7] = [
    ("games", "Games planned", |one| one.games),
    ("games_played", "Games that have counted", |one| one.games_played),
    ("builds_left", "Programs not yet built", |one| one.builds_left.into()),
    ("jobs_running", "Games and builds on a worker", |one| one.jobs_running.into()),
    ("jobs_waiting", "Games and builds that wait for a slot", |one| one.jobs_waiting.into()),
    ("voided_attempts", "Attempts that did not count", |one| one.voided_attempts),
    ("lost_events", "Events that Redis has lost", |one| one.lost_events),
];

/// Only a leader has a `status`. Unless they may be `named`, its tournaments are summed.
pub(super) fn render(role: &Role, status: Option<&ClusterStatus>, named: bool) -> String {
    let mut page = Page(Registry::with_prefix("shiai"));
    let role = match role {
        Role::Leader => "leader",
        Role::Standby(_) => "standby",
        Role::Waiting(_) => "waiting",
    };
    page.tally(
        "role",
        "1 for this coordinator's role",
        "role",
        &["leader", "standby", "waiting"],
        [(role, 1)],
    );
    if let Some(ClusterStatus { tournaments, workers }) = status {
        let states = [state::RUNNING, state::PAUSED, state::FINISHED, state::CANCELLED];
        let each = tournaments.iter().map(|one| (&*one.state, 1));
        page.tally("tournaments", "Tournaments by state", "state", &states, each);

        let states = ["ready", "benched", "draining", "disconnected"];
        let each = workers.iter().map(|one| (&*one.state, 1));
        page.tally("workers", "Workers by state", "state", &states, each);

        let each = workers.iter().flat_map(|one| {
            let idle =
                if one.state == "ready" { one.slots.saturating_sub(one.busy_slots) } else { 0 };
            [("busy", one.busy_slots), ("idle", idle)]
        });
        page.tally(
            "slots",
            "Slots that have a job, or could take one",
            "state",
            &["busy", "idle"],
            each,
        );

        for (name, help, value) in OF_TOURNAMENTS {
            let family = page.family(name, help);
            for one in tournaments {
                let labels = named.then(|| ("tournament", one.name.clone()));
                family.get_or_create(&Vec::from_iter(labels)).inc_by(value(one) as i64);
            }
        }
    }
    let mut text = String::new();
    prometheus_client::encoding::text::encode(&mut text, &page.0)
        .expect("a string takes any write");
    text
}

struct Page(Registry);

impl Page {
    fn family(&mut self, name: &str, help: &str) -> Family<Vec<(&'static str, String)>, Gauge> {
        let family = Family::default();
        self.0.register(name, help, family.clone());
        family
    }

    /// Sums by one label. Its `usual` values show even at 0, so that alerts can rely on them.
    fn tally<'a>(
        &mut self,
        name: &str,
        help: &str,
        label: &'static str,
        usual: &[&'a str],
        counts: impl IntoIterator<Item = (&'a str, u32)>,
    ) {
        let family = self.family(name, help);
        for (value, count) in usual.iter().map(|&value| (value, 0)).chain(counts) {
            family.get_or_create(&vec![(label, value.into())]).inc_by(count.into());
        }
    }
}
