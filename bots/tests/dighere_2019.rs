//! The house players of Dig Here, played in-process through the rules.

use std::io::{self, ErrorKind};
use std::time::Duration;

use serde_json::{Value, json};
use shiai_bots::{names, player, serve};
use shiai_rules::dighere_2019::DigHere;
use shiai_rules::{Context, Game, Reading, Step};

const GAME: &str = "dighere-2019";

#[derive(Default)]
struct Played {
    /// By seat: everything that it was sent.
    inputs: [Vec<u8>; 4],
    /// By seat: everything that it wrote.
    outputs: [String; 4],
    scores: Vec<i64>,
}

fn generated(board: u32) -> Value {
    let context = Context { board, seed: board.into(), ..Context::default() };
    DigHere.setup(&DigHere.settings(&json!({})).unwrap(), &context)
}

/// Plays with `seed + seat` for each seat. Panics at any fault or invalid plan.
fn play(teams: [&str; 2], setup: &Value, seed: u32, cost: Duration) -> Played {
    let mut players = [0, 1, 2, 3].map(|seat| player(GAME, teams[seat % 2], seed + seat as u32));
    let mut play = DigHere.start(setup).unwrap();
    let mut played = Played::default();
    while let Some(Step::Ask(mut ask)) = play.step() {
        let mut unread = &ask.message[..];
        let answer = players[ask.seat].as_mut().unwrap().answer(&mut unread).unwrap().unwrap();
        assert!(unread.is_empty());
        let Ok(Reading::Done { reply, .. }) = ask.reader.feed(answer.as_bytes()) else {
            panic!("{answer:?} is no reply");
        };
        assert_eq!(answer, format!("{reply}\n"));
        play.reply(&reply, cost).unwrap();
        played.inputs[ask.seat].extend(ask.message);
        played.outputs[ask.seat] += &answer;
    }
    Played { scores: play.scores().iter().map(|score| score.total()).collect(), ..played }
}

fn scores(teams: [&str; 2], setup: &Value, seed: u32) -> Vec<i64> {
    play(teams, setup, seed, Duration::ZERO).scores
}

#[test]
fn each_player_beats_the_one_before_it_on_either_side() {
    assert_eq!(names(GAME), ["idle", "random", "greedy"]);
    for pair in names(GAME).windows(2) {
        let won = |game: &u32| {
            let team = *game as usize % 2;
            let scores = scores([pair[1 - team], pair[team]], &generated(*game), 4 * game);
            scores[team] > scores[1 - team]
        };
        let wins = (0..24).filter(won).count();
        assert!(wins >= 21, "{pair:?}: the stronger won {wins} of 24");
    }
}

#[test]
fn the_seed_decides_the_game_and_the_clock_does_not() {
    for name in &names(GAME)[1..] {
        let outputs =
            |seed, ms| play([name; 2], &generated(0), seed, Duration::from_millis(ms)).outputs;
        assert_eq!(outputs(1, 0), outputs(1, 99), "{name}");
        assert_ne!(outputs(1, 0), outputs(2, 0), "{name}");
    }
}

/// A failure here means that published tournaments with house players no longer rerun alike.
#[test]
fn a_seed_gives_the_same_game_in_every_release() {
    assert_eq!(scores(["greedy", "greedy"], &generated(1), 2019), [86, 314]);
    assert_eq!(scores(["idle", "random"], &generated(1), 2019), [0, 106]);
}

#[test]
fn greedy_plugs_its_way_to_treasure_while_its_dog_is_walled_in() {
    let cell = |index: i32| json!({"x": index % 6, "y": index / 6});
    let field = json!({
        "size": 6, "steps": 15, "thinkTime": 1000,
        "agents": [cell(12), cell(5), cell(0), cell(3)],
        "holes": (0..35).filter(|index| ![0, 3, 5, 12].contains(index)).map(cell).collect::<Value>(),
        "known": [{"x": 5, "y": 5, "amount": 8}],
        "hidden": [],
    });
    // Seven cells to plug and cross, none of them next to a dog, and then the dig.
    assert_eq!(scores(["greedy", "idle"], &json!({"field": field}), 0), [8, 0]);
}

#[test]
fn greedy_scores_in_each_of_the_first_steps_of_a_drill() {
    let settings = DigHere.drill_settings(Duration::from_millis(20));
    let mut setup = DigHere.setup(&settings, &Context::default());
    for steps in 1..=4 {
        setup["steps"] = steps.into();
        assert_eq!(scores(["greedy"; 2], &setup, 0), [10 * steps; 2]);
    }
}

fn served(input: &[u8]) -> io::Result<String> {
    let mut output = Vec::new();
    serve(player(GAME, "greedy", 0).unwrap().as_mut(), input, &mut output)?;
    Ok(String::from_utf8(output).unwrap())
}

#[test]
fn serve_answers_each_whole_message_until_the_end() {
    let Played { inputs: [input, ..], outputs: [output, ..], .. } =
        play(["greedy", "random"], &generated(0), 0, Duration::ZERO);
    assert_eq!(served(&input).unwrap(), output);
    let cut = served(&input[..input.len() - 1]).unwrap();
    assert_eq!(cut.lines().count(), output.lines().count() - 1);
}

#[test]
fn text_of_another_protocol_is_an_error() {
    let lists = ["1 6 0\n", "2 0 0\n", "0\n1 0 0\n", "0\n0\n0\n0 0 1 1 2 2 3 6\n"];
    let lists = lists.map(|lists| format!("0\n6\n0\n9\n{lists}"));
    for input in ["hello\n", "4\n", "0\n33\n"].into_iter().chain(lists.iter().map(String::as_str)) {
        assert_eq!(served(input.as_bytes()).unwrap_err().kind(), ErrorKind::InvalidData, "{input}");
    }
}
