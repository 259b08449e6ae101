//! A small tournament, and the coordinators and workers that play it.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::process::Command;
use std::sync::LazyLock;

use redis::Commands;
use redis::streams::StreamRangeReply;
use serde_json::Value;
use shiai_tournament::Event;

use super::gate::{DOORMAN, Gate};
use crate::rig::{Ended, Place, Redis, Running, get, own_address, tournament, until};

pub const SECTIONS: u64 = 7;
pub const GAMES: u64 = 3 * SECTIONS;

/// For a test that waits for a lease or a lock to run out. On a busy machine others may run out
/// too, which such a test must bear.
pub const QUICK: &str = "--failover 2";
/// For a coordinator that must keep the lead once it has it, and try for it now and then.
pub const STEADY: &str = "--failover 60";
/// For a test in which none may run out.
pub const PATIENT: &str = "--failover 3600";

static FAULT_FREE_DIGEST: LazyLock<Value> =
    LazyLock::new(|| Cup::new(0).place.fault_free_digest("cup.toml"));

/// The tournament `cup`. One game of each section waits at its worker's gate.
pub struct Cup {
    pub place: Place,
    /// The coordinators', all of which every worker and every command is given.
    pub addresses: Vec<SocketAddr>,
    /// For every process started from now on.
    pub variables: BTreeMap<&'static str, String>,
    gates: BTreeMap<String, Gate>,
}

/// A coordinator.
pub struct Node {
    pub process: Running,
    pub url: String,
    pub metrics: SocketAddr,
}

impl Node {
    pub fn leads(&self) -> bool {
        get(self.metrics, "/readyz").0 == 200
    }

    pub fn await_role(&self, role: &str) {
        until(role, || (get(self.metrics, "/readyz").1.trim() == role).then_some(()));
    }
}

impl Cup {
    pub fn new(coordinators: usize) -> Self {
        let place = Place::new();
        let file =
            tournament("cup", 17, SECTIONS as u32).replace("ack_ms = 60000", "ack_ms = 600000");
        place.write("cup.toml", file + "[[entrant]]\nname = \"doorman\"\nprogram = \"doorman\"\n");
        place.write("doorman/run.sh", DOORMAN);
        let addresses: Vec<_> = (0..coordinators).map(|_| own_address()).collect();
        let all: Vec<_> = addresses.iter().map(ToString::to_string).collect();
        let variables = [("SHIAI_COORDINATOR", all.join(","))].into();
        Self { place, addresses, variables, gates: BTreeMap::new() }
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.place.command(arguments);
        // Neither the developer's cloud account nor a proxy must ever be reached.
        for (name, _) in std::env::vars_os() {
            let upper = name.to_string_lossy().to_uppercase();
            if upper.starts_with("AWS_") || upper.ends_with("_PROXY") {
                command.env_remove(name);
            }
        }
        command.envs(&self.variables);
        command
    }

    pub fn start(&self, arguments: &str) -> Running {
        Running::start(&mut self.command(arguments))
    }

    pub fn run(&self, arguments: &str) -> Ended {
        self.start(arguments).wait()
    }

    /// Starts or restarts the coordinator with this number, which has a state folder of its own.
    pub fn coordinator(&self, number: usize, arguments: &str) -> Node {
        let (listen, metrics) = (self.addresses[number], own_address());
        let process = self.start(&format!(
            "coordinator --listen {listen} --metrics {metrics} --state state-{number} {arguments}"
        ));
        Node { url: process.url(), process, metrics }
    }

    /// Starts or restarts a worker with one slot. Its core locks are its own, since it keeps one for
    /// as long as it is held or frozen.
    pub fn worker(&mut self, name: &str, arguments: &str) -> Running {
        let (gate, locks) = (format!("gate-{name}"), self.place.path(&format!("locks-{name}")));
        self.gates.entry(name.into()).or_insert_with(|| Gate::new(&self.place, &gate));
        std::fs::create_dir_all(&locks).unwrap();
        let mut command = self.command(&format!(
            "worker --name {name} --slots 1 --cache cache-{name} --read-only {gate}:/gate {arguments}"
        ));
        Running::start(command.env("SHIAI_LOCK_DIR", locks))
    }

    /// The workers `a` and `b`.
    pub fn workers(&mut self) -> BTreeMap<String, Running> {
        ["a", "b"].map(|name| (name.into(), self.worker(name, ""))).into()
    }

    /// Repeats a command for as long as it finds no leader, or loses it.
    pub fn ask(&self, command: &str) -> Ended {
        until(command, || Some(self.run(command)).filter(|ended| ended.status != Some(1)))
    }

    pub fn status(&self) -> Value {
        self.ask("status --json").json()
    }

    pub fn progress(&self) -> Value {
        let mut status = self.status();
        let all = status["tournaments"].as_array_mut().unwrap();
        all.iter_mut().find(|one| one["name"] == "cup").expect("the cup is gone").take()
    }

    pub fn count(&self, key: &str) -> u64 {
        self.progress()[key].as_u64().unwrap()
    }

    pub fn submit(&self) {
        self.ask("submit cup.toml").succeeded();
    }

    /// Lets `sections` be played, and holds a game of the next. Returns its worker's name.
    pub fn hold_after(&self, sections: u64) -> String {
        until("a game to reach the gate", || {
            let (worker, gate) = self.gates.iter().find(|(_, gate)| gate.has_arrival())?;
            let played = self.count("sections_played");
            assert!(played < SECTIONS, "the cup is over too soon");
            if played < sections {
                gate.admit(1);
            }
            (played >= sections).then(|| worker.clone())
        })
    }

    /// Submits the cup and holds it in its third section. Returns the worker that has the game.
    pub fn play_to_the_middle(&self) -> String {
        self.submit();
        self.hold_after(2)
    }

    /// Lets the game that is held on this worker end.
    pub fn release(&self, worker: &str) {
        self.gates[worker].admit(1);
    }

    /// Opens the gates, and requires the fault-free digest with each game counted once.
    pub fn finish(&self) {
        self.gates.values().for_each(|gate| gate.admit(1000));
        until("the end of the cup", || {
            let progress = self.progress();
            assert!(
                progress["state"] == "running" || progress["state"] == "finished",
                "{progress}"
            );
            (progress["state"] == "finished").then_some(())
        });
        let standings = self.ask("standings cup --json").json();
        assert_eq!(standings["digest"], *FAULT_FREE_DIGEST);
        let games = self.ask("games cup --json").json_lines();
        assert_eq!(games.len() as u64, GAMES);
        for line in standings["standings"].as_array().unwrap() {
            let seats = games.iter().flat_map(|game| game["seats"].as_array().unwrap());
            let scores = seats.filter(|seat| seat["name"] == line["name"]);
            let total: i64 = scores.map(|seat| seat["score"].as_i64().unwrap()).sum();
            assert_eq!((&line["games"], &line["total"]), (&SECTIONS.into(), &total.into()));
        }
    }

    /// The same, and Redis's own journal and leaderboard must agree.
    pub fn finish_in(&self, redis: &Redis) {
        self.finish();
        let mut redis = redis.connect();
        let journal: StreamRangeReply = redis.xrange_all("shiai:{cup}:journal").unwrap();
        let events = journal.ids.iter().map(|entry| entry.get::<String>("event").unwrap());
        let is_result =
            |json: &String| matches!(serde_json::from_str(json), Ok(Event::Played { .. }));
        assert_eq!(events.filter(is_result).count() as u64, GAMES);

        let board: Vec<(String, i64)> =
            redis.zrange_withscores("shiai:{cup}:leaderboard", 0, -1).unwrap();
        let standings = self.ask("standings cup --json").json();
        let totals = standings["standings"].as_array().unwrap().iter().map(|line| {
            (line["name"].as_str().unwrap().to_owned(), line["total"].as_i64().unwrap())
        });
        assert_eq!(BTreeMap::from_iter(board), totals.collect());
    }
}
