//! What a whole game costs, with everything that a tournament adds to it.

use crate::instant::{Floor, Instant, TURNS, one_core};
use crate::rig::Place;
use crate::{median_pair, report, seconds, seconds_each};

const ENTRANTS: usize = 96;
const SECTIONS: u32 = 25;
const GAMES: usize = ENTRANTS / 6 * SECTIONS as usize;

/// The command line of the contest's own manager.
#[derive(Clone)]
pub struct Manager(Vec<String>);

impl Manager {
    pub fn parse(line: &str) -> Result<Self, String> {
        let words = shlex::split(line).filter(|words| !words.is_empty());
        words.map(Self).ok_or_else(|| "it is not a command".into())
    }

    fn play(&self, player: &Instant) {
        let mut command = player.command(&self.0[0]);
        command.args(&self.0[1..]).args([["-a", "sh run.sh", "-p", "", "-u", ""]; 6].concat());
        let output = command.output().unwrap();
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && log.contains("\"scores\""), "no game: {output:?}");
        assert!(!log.contains("Timed out") && !log.contains("Disqualified"), "{log}");
    }
}

pub fn compare(manager: Option<&Manager>) {
    let place = Place::new();
    let player = Instant::build(&place);
    place.write("round.toml", player.round(ENTRANTS, SECTIONS, ""));
    let mut bare = Floor::new(&player, TURNS);
    let mut floor = || {
        let _core = one_core();
        seconds_each(60, || bare.play())
    };
    let (mut with_floor, mut with_manager, mut with_two) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..9 {
        let managed = manager.map(|manager| seconds_each(2, || manager.play(&player)));
        let (before, one, after) = (floor(), tournament(&place, 1), floor());
        with_floor.push([one, before.midpoint(after)]);
        with_manager.extend(managed.map(|managed| [one, managed]));
        with_two.push([one, tournament(&place, 2)]);
    }
    let in_ms = |pairs| median_pair(pairs).map(|seconds| seconds * 1000.0);

    let [one, floor] = in_ms(with_floor);
    let figure = format!("{one:.1} ms against {floor:.1} ms, {:.2}x", one / floor);
    report("a game on one slot, beside bare pipes", figure, "3x", one <= 3.0 * floor);
    if manager.is_some() {
        let [one, theirs] = in_ms(with_manager);
        let figure = format!("{one:.1} ms against {theirs:.0} ms, {:.1}x faster", theirs / one);
        report("beside the contest's manager", figure, "19x", theirs >= 19.0 * one);
    } else {
        println!("  beside the contest's manager: NOT MEASURED, as there is no --manager");
    }
    let [one, two] = median_pair(with_two).map(f64::recip);
    let figure = format!("{two:.1} games a second against {one:.1}, {:.2}x", two / one);
    report("two slots, beside one", figure, "1.8x", two >= 1.8 * one);
}

/// The seconds a game, from the start of `shiai run` to its end.
fn tournament(place: &Place, slots: usize) -> f64 {
    let time =
        seconds(|| place.run(&format!("run round.toml --state state --slots {slots}")).succeeded());
    let games = place.games("--state state");
    let mut seats = games.iter().flat_map(|game| game["seats"].as_array().unwrap());
    assert!(games.len() == GAMES && seats.all(|seat| seat["verdict"] == "ok"));
    std::fs::remove_dir_all(place.path("state")).unwrap();
    time / GAMES as f64
}
