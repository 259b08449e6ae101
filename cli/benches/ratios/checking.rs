//! What it costs to check a tournament.

use crate::rig::Place;
use crate::{median, report, round, seconds};

pub fn verify() {
    const GAMES: f64 = 1600.0;
    let place = Place::new();
    place.write("round.toml", round(96, 100, ""));
    let playing = seconds(|| place.run("run round.toml --state state --slots 1").succeeded());
    place.run("export --state state --out round.zip").succeeded();
    // The rig only polls, which is too coarse for this.
    let verify = || assert!(place.command("verify round.zip").output().unwrap().status.success());
    let verifying = median((0..5).map(|_| seconds(verify)));
    let times = playing / verifying;
    let figure = format!("{verifying:.2} s against {playing:.1} s, 1/{times:.0}");
    report("verifying 1,600 games, beside playing them on one slot", figure, "1/20", times >= 20.0);
    let size = place.path("round.zip").metadata().unwrap().len() as f64 / GAMES / 1000.0;
    report("the archive", format!("{size:.2} KB a game"), "5 KB", size <= 5.0);
}
