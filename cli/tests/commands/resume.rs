//! `run`, stopped and given again.

use nix::sys::signal::Signal;

use crate::rig::{Ended, GENEROUS, Place, Redis, passer, tournament, until};

const RUN: &str = "run t.toml --state state --slots 1";

/// Stops the command once it has played a few more games.
fn stop(place: &Place, command: &str, signal: Signal) -> Ended {
    let before = place.path("state").exists().then(|| place.await_games("--state state", 0));
    let run = place.start(command);
    place.await_games("--state state", before.unwrap_or(0) + 3);
    run.signal(signal);
    let ended = run.wait();
    assert_eq!(place.standings("--state state")["finished"], false);
    ended
}

/// Its games take long enough to be stopped among them.
fn slow_tournament(sections: u32) -> String {
    tournament("t", 11, sections) + "[[entrant]]\nname = 'bot'\nprogram = 'bot'\n"
}

fn assert_resumes(store: &str) {
    let (place, command) = (Place::new(), format!("{RUN} {store}"));
    place.write("t.toml", slow_tournament(30));
    place.write("bot/run.sh", passer("sleep 0.2", ""));
    stop(&place, &command, Signal::SIGINT).exited(1).said("resume with: ").said(RUN);
    stop(&place, &command, Signal::SIGKILL).said("resuming with");
    let digest = place.fault_free_digest("t.toml");
    for _ in 0..2 {
        place.run(&command).succeeded().said("resuming with").printed(digest.as_str().unwrap());
        assert_eq!(place.games("--state state").len(), 60);
    }
}

#[test]
fn the_embedded_store_resumes_after_ctrl_c_and_kill_9() {
    assert_resumes("");
}

#[test]
fn redis_resumes_after_ctrl_c_and_kill_9() {
    let redis = Redis::start();
    assert_resumes(&format!("--redis {}", redis.url));
}

#[test]
fn a_change_is_named_and_nothing_is_mixed() {
    let (place, file, player) = (Place::new(), slow_tournament(1000), passer("", ""));
    place.write("t.toml", &file);
    place.write("bot/run.sh", &player);
    stop(&place, RUN, Signal::SIGINT);
    let games = place.games("--state state");

    place.write("t.toml", file.replace("seed = 2015", "seed = 7"));
    place.run(RUN).exited(2).said("changed: seed was 2015 and is now 7");
    place.write("t.toml", file.replace("name = \"t\"", "name = \"u\""));
    place.run(RUN).exited(2).said("changed: name");
    place.write("t.toml", &file);
    place.write("bot/run.sh", player.clone() + "# better\n");
    place.run(RUN).exited(2).said("changed: ").said("bot");
    place.write("bot/run.sh", &player);
    for flag in ["--no-sandbox", "--read-only bot:/opt"] {
        place.run(&format!("{RUN} {flag}")).exited(1).said("it began with the default sandbox");
    }
    assert_eq!(place.games("--state state"), games);

    // Neither a comment nor the files' times are a change.
    place.write("t.toml", file + "# a remark\n");
    stop(&place, RUN, Signal::SIGINT).said("resuming with");
}

#[test]
fn a_tournament_in_redis_is_left_alone_by_a_folder_without_its_programs() {
    let (place, redis) = (Place::new(), Redis::start());
    place.write("t.toml", slow_tournament(1000));
    place.write("bot/compile.sh", "touch built");
    place.write("bot/run.sh", passer("", ""));
    stop(&place, &format!("{RUN} --redis {}", redis.url), Signal::SIGINT);
    let before = place.standings("--state state");
    let elsewhere = format!("run t.toml --state elsewhere --redis {}", redis.url);
    place.run(&elsewhere).exited(2).said("its built programs are not here");
    assert_eq!(place.standings("--state state"), before);
}

#[test]
fn only_the_temporary_folders_of_the_dead_are_swept() {
    let place = Place::new();
    let folders = || {
        let all = std::fs::read_dir(place.path("tmp")).unwrap().map(|entry| entry.unwrap().path());
        all.filter(|folder| folder.join("shiai.json").exists()).count()
    };
    let demo = place.start("demo");
    until("the demo to start", || (folders() == 1).then_some(()));
    let game = place.game_of("house:idle", GENEROUS);
    place.run(&game).succeeded();
    assert_eq!(folders(), 1);
    drop(demo);
    // A child that is just being started still shares the lock.
    until("the sweep", || {
        place.run(&game).succeeded();
        (std::fs::read_dir(place.path("tmp")).unwrap().count() == 0).then_some(())
    });
}

#[test]
fn a_state_folder_has_one_writer() {
    let place = Place::new();
    place.write("t.toml", tournament("t", 6, 100_000));
    let first = place.start(RUN);
    place.await_games("--state state", 1);
    place.run(RUN).exited(1).said("another shiai is using state");
    first.signal(Signal::SIGINT);
    first.wait().said("interrupted");
}
