//! What a whole game costs, with everything that a tournament adds to it.

use crate::instant::{Floor, Instant, TURNS, one_core};
use crate::rig::Place;
use crate::{median, medians, report, seconds, seconds_each};

const ENTRANTS: usize = 96;
const SECTIONS: u32 = 30;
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
    let mut managed = Vec::new();
    let rounds = [(); 5].map(|()| {
        managed.extend(manager.map(|manager| seconds_each(3, || manager.play(&player))));
        let (before, one, after) = (floor(), tournament(&place, 1), floor());
        [before.midpoint(after), one, tournament(&place, 2)]
    });
    let [floor, one, two] = medians(&rounds).map(|seconds| seconds * 1000.0);

    let figure = format!("{one:.1} ms against {floor:.1} ms, {:.2}x", one / floor);
    report("a game on one slot, beside bare pipes", figure, "3x", one <= 3.0 * floor);
    if managed.is_empty() {
        println!("  beside the contest's manager: NOT MEASURED, as there is no --manager");
    } else {
        let theirs = median(managed) * 1000.0;
        let figure = format!("{one:.1} ms against {theirs:.0} ms, {:.1}x faster", theirs / one);
        report("beside the contest's manager", figure, "19x", theirs >= 19.0 * one);
    }
    let [on_one, on_two] = [one, two].map(|ms| 1000.0 / ms);
    let figure = format!("{on_two:.1} games a second against {on_one:.1}, {:.2}x", one / two);
    report("two slots, beside one", figure, "1.8x", one >= 1.8 * two);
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
