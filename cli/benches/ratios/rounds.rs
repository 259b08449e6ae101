//! Whole rounds on a real coordinator and a real Redis, with simulated slots.

use std::time::{Duration, Instant};

use shiai_bots::zoo::thinker;
use shiai_tournament::lot;

use crate::rig::{Place, Redis, Running};
use crate::{report, round, round_of, simulated, status_of};

/// A coordinator that has been given one tournament.
struct Contest {
    coordinator: Running,
    url: String,
    /// The KiB that the coordinator had in memory before that.
    idle: f64,
    redis: Redis,
    place: Place,
}

impl Contest {
    fn begin(file: &str) -> Self {
        let (place, redis) = (Place::new(), Redis::start());
        let (coordinator, url) = Self::lead(&place, &redis);
        let idle = status_of(coordinator.id(), "VmRSS");
        place.write("round.toml", file);
        place.run(&format!("submit round.toml --coordinator {url}")).succeeded();
        Self { coordinator, url, idle, redis, place }
    }

    fn lead(place: &Place, redis: &Redis) -> (Running, String) {
        place.coordinator(&format!("--state state --redis {}", redis.url))
    }

    fn assert_finished(&self, voided: usize) {
        let status = self.place.run(&format!("status --coordinator {} --json", self.url)).json();
        let progress = &status["tournaments"][0];
        assert!(progress["state"] == "finished", "{progress}");
        assert!(progress["voided_attempts"] == voided, "{progress}");
    }
}

pub fn dispatch() {
    // Most think little and a few think long: 2 ms a turn on average, and 8 ms at most.
    let program = |number: u32| {
        let share = lot(0, "thinking", number, &[]) as f64 / u64::MAX as f64;
        format!("house:{}", thinker(Duration::from_micros(10 + (8000.0 * share.powi(3)) as u64)))
    };
    for (entrants, sections, slots) in [(96, 100, 8), (96, 20, 64), (1200, 20, 64)] {
        let contest = Contest::begin(&round_of((0..entrants).map(program), sections, ""));
        let shift = simulated::work(&contest.url, slots, (entrants / 6 * sections) as usize);
        contest.assert_finished(0);
        let least = |section| {
            let lengths = shift.games.iter().filter(|game| game.0 == section).map(|game| game.1);
            lengths.clone().max().unwrap().max(lengths.sum::<Duration>() / slots)
        };
        let bound = (0..sections).map(least).sum::<Duration>().as_secs_f64();
        let time = (shift.last_result - shift.first_assignment).as_secs_f64();
        let over = 100.0 * (time / bound - 1.0);
        let what = format!(
            "{entrants} entrants x {sections} sections on {slots} simulated slots, beside the bound"
        );
        report(
            &what,
            format!("{time:.1} s against {bound:.1} s, {over:+.1}%"),
            "+10%",
            over <= 10.0,
        );
    }
}

struct Costs {
    games: f64,
    playing: f64,
    resuming: f64,
    /// The most that the coordinator had in memory, in bytes.
    coordinator: f64,
    idle: f64,
    redis: f64,
    /// The CPU seconds of the coordinator, and of Redis.
    cpu: [f64; 2],
}

pub fn scale() {
    let [small, large] = [600, 6000].map(play_and_resume);
    let compare = |what: &str, unit: &str, cost: fn(&Costs) -> f64| {
        let [small, large] = [&small, &large].map(|costs| cost(costs) / costs.games);
        let what = format!("{what} a game, of 6,000 entrants beside 600 on 1,000 simulated slots");
        let figure = format!("{large:.0} against {small:.0} {unit}, {:.2}x", large / small);
        report(&what, figure, "1.3x", large <= 1.3 * small);
    };
    compare("time", "µs", |costs| costs.playing * 1e6);
    compare("the coordinator's CPU time", "µs", |costs| costs.cpu[0] * 1e6);
    compare("Redis's CPU time", "µs", |costs| costs.cpu[1] * 1e6);
    compare("the coordinator's memory", "bytes", |costs| costs.coordinator - costs.idle);
    compare("Redis's memory", "bytes", |costs| costs.redis);
    let Costs { games, playing, resuming, coordinator, .. } = large;
    let (rate, megabytes, times) = (games / playing, coordinator / 1e6, playing / resuming);
    let what = "verified results from 1,000 simulated slots";
    report(what, format!("{rate:.0} a second"), "2,000", rate >= 2000.0);
    report("the coordinator's peak", format!("{megabytes:.0} MB"), "500 MB", megabytes < 500.0);
    let figure = format!("{resuming:.2} s against {playing:.1} s, 1/{times:.0}");
    report("resuming, beside playing on simulated slots", figure, "1/20", times >= 20.0);
}

fn cpu_seconds(process: u32) -> f64 {
    const TICKS_A_SECOND: f64 = 100.0;
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).unwrap();
    let user_and_system = stat.rsplit_once(") ").unwrap().1.split(' ').skip(11).take(2);
    user_and_system.map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>() / TICKS_A_SECOND
}

/// The coordinator is killed when it has handed out the last of 300 sections.
fn play_and_resume(entrants: usize) -> Costs {
    const SLOTS: u32 = 1000;
    let (mut contest, tables) = (Contest::begin(&round(entrants, 300, "")), entrants / 6);
    let most = simulated::work(&contest.url, SLOTS, 299 * tables);
    let peak = status_of(contest.coordinator.id(), "VmHWM");
    let coordinator_cpu = cpu_seconds(contest.coordinator.id());
    drop(contest.coordinator);

    let restarted = Instant::now();
    (contest.coordinator, contest.url) = Contest::lead(&contest.place, &contest.redis);
    let rest = simulated::work(&contest.url, SLOTS, tables);
    contest.assert_finished(tables);
    let info: redis::InfoDict = redis::cmd("INFO").query(&mut contest.redis.connect()).unwrap();
    let time = |shift: &simulated::Shift| shift.last_result - shift.first_assignment;
    Costs {
        games: 300.0 * tables as f64,
        playing: (time(&most) + time(&rest)).as_secs_f64(),
        resuming: (rest.first_assignment - restarted).as_secs_f64(),
        coordinator: 1024.0 * peak.max(status_of(contest.coordinator.id(), "VmHWM")),
        idle: 1024.0 * contest.idle,
        redis: info.get("used_memory").unwrap(),
        cpu: [coordinator_cpu, cpu_seconds(info.get("process_id").unwrap())],
    }
}
