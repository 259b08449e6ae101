//! What the sandbox costs: once for each seat, and in each turn.

use std::fs::File;
use std::time::Duration;

use serde_json::json;
use shiai_proto::BlobFolder;
use shiai_rules::Verdict;
use shiai_sandbox::{Command, Exit, Host, Limits, Precedence, Purpose, Spec, View};
use shiai_tournament::{Fixture, Hash, Runnable};
use shiai_worker::{Cancel, Isolation, Site, Slot};

use crate::instant::{Floor, Instant, one_core};
use crate::rig::{GAME, Place};
use crate::{median_pair, report, seconds, seconds_each};

fn archive(player: &Instant) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    archive.append_dir_all(".", &player.0).unwrap();
    archive.into_inner().unwrap()
}

/// The player ends at once, as its input is closed.
pub fn start_and_end() {
    shiai_sandbox::enter_scope_if_needed();
    let place = Place::new();
    let player = Instant::build(&place);
    let files = place.write("instant.tar", archive(&player));
    let mut launcher = Host::isolated(&View::default()).unwrap().launcher().unwrap();
    let mut ours = || {
        let (core, _precedence) = (one_core(), Precedence::take());
        seconds_each(100, || {
            let spec = Spec {
                command: Command::Script("player".into()),
                files: Some(File::open(&files).unwrap()),
                env: Vec::new(),
                limits: Limits { memory: 1 << 30, processes: 128, disk: 256 << 20 },
                core: core.number(),
                purpose: Purpose::Seat,
            };
            let mut sandbox = launcher.spawn(spec).unwrap();
            sandbox.stdin = None;
            sandbox.resume().unwrap();
            assert_eq!(sandbox.exit(Duration::from_secs(60)).unwrap(), Some(Exit::Status(0)));
            sandbox.kill_and_wait().unwrap();
        })
    };
    let mut bwrap = player.command("bwrap");
    bwrap.args(["--unshare-all", "--ro-bind", "/", "/", "./player"]);
    // It gets the better of one core and all.
    let mut theirs = || {
        let mut time = || seconds_each(100, || assert!(bwrap.status().unwrap().success()));
        let (roaming, _core) = (time(), one_core());
        roaming.min(time())
    };
    let [ours, theirs] = median_pair([(); 9].map(|()| [ours(), theirs()])).map(|s| s * 1000.0);
    let figure = format!("{ours:.2} ms against {theirs:.2} ms, {:.1}x faster", theirs / ours);
    report("starting and ending a sandbox, beside bwrap", figure, "2x", theirs >= 2.0 * ours);
}

/// On both sides, a turn is what a long game takes more than a short one.
pub fn turn() {
    const TURNS: [u32; 2] = [12, 1008];
    shiai_sandbox::enter_scope_if_needed();
    let place = Place::new();
    let player = Instant::build(&place);
    let (files, cache) = (archive(&player), place.path("programs"));
    let site = Site::open(View::default(), Isolation::Required, &cache).unwrap();
    let program = Hash::of(&files);
    std::fs::write(BlobFolder::at(&cache).path(program), files).unwrap();
    let mut slot = Slot::new(&site, 0);
    let mut refereed = |turns| {
        let fixture = Fixture {
            game: GAME.into(),
            setup: json!({"turns": turns}),
            programs: vec![Runnable::Built(program); 6],
            seeds: vec![0; 6],
            referee: None,
        };
        let record = slot.play(&fixture, &Default::default(), &Cancel::default()).unwrap();
        assert!(record.seats.iter().all(|seat| seat.verdict == Verdict::Ok));
    };
    let mut floors = TURNS.map(|turns| Floor::new(&player, turns));
    let each = |[short, long]: [f64; 2]| 1e6 * (long - short) / f64::from(TURNS[1] - TURNS[0]);
    let pairs = [(); 101].map(|()| {
        let ours = each(TURNS.map(|turns| seconds(|| refereed(turns))));
        let _core = one_core();
        [ours, each(floors.each_mut().map(|floor| seconds(|| floor.play())))]
    });
    let [ours, bare] = median_pair(pairs);
    let figure = format!("{ours:.1} µs against {bare:.1} µs, {:.1}x", ours / bare);
    report("a refereed turn, beside a bare round trip", figure, "5x", ours <= 5.0 * bare);
}
